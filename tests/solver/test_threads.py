"""HiGHS shares one pool of threads with whatever else uses it in the same process."""

import subprocess
import sys

import pytest

from tests.support.farms import ROOT

SCRIPT = """
import highspy, numpy, pulp, scipy.optimize
import scotfarm
from scotfarm.solver.master_problem import best_mix
from tests.support.farms import frame

FARMS = frame({"oats_ha": 10, "ewes": 50, "grass_ha": 20})
SETTINGS = {"years": 3, "window": [2, 3], "prices.source": "flat"}

def theirs(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.maximize(highs.addVariable(0, 4))
    assert highs.getObjectiveValue() == 4, f"A solve with {threads} threads failed."
    assert scipy.optimize.linprog([-1], bounds=(0, 4)).fun == -4

def run():
    summary = scotfarm.run(FARMS, settings=SETTINGS).summary
    assert list(summary["status"]) == ["optimal"], summary["status"][0]
    return summary.to_csv()

def in_pulp(solver=None):
    return scotfarm.pulp_farm(FARMS, "f0", settings=SETTINGS).solve(solver).round(2).to_csv()

def threaded_pulp():
    return in_pulp(pulp.HiGHS(msg=False, threads=6))

def land_market():
    offers = [numpy.array([[0.0, 0], [5, 1]]), numpy.array([[0.0, 0], [-3, -1]])]
    return best_mix(offers, [1, 1])[0].tolist()

ours = (run, in_pulp, threaded_pulp, land_market)
alone = [solve() for solve in ours]
for threads, solve, expected in zip((2, 3, 4, 5), ours, alone):
    theirs(threads)
    assert solve() == expected
theirs(2)
"""


@pytest.mark.slow
@pytest.mark.lowest_versions
def test_our_solves_and_threaded_ones_can_follow_each_other_in_either_order():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
