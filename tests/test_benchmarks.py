"""The benchmarks are seldom run, so these check that they still fit the code that they measure."""

from collections import Counter
from importlib import import_module
from pkgutil import walk_packages

import pytest
from pytest import approx

import benchmarks
import scotfarm
from benchmarks.speed import profile, rivals, sameness
from tests.support.random_farms import random_farms


@pytest.mark.parametrize(
    "name", [each.name for each in walk_packages(benchmarks.__path__, "benchmarks.")]
)
def test_each_imports_and_says_what_it_measures(name):
    assert import_module(name).__doc__


def test_a_run_goes_through_every_call_that_the_profile_times(monkeypatch):
    calls = [call for stage in profile._STAGES.values() for call in stage]
    alone = {f"{owner.__name__}.{name}": [(owner, name)] for owner, name in calls}
    monkeypatch.setattr(profile, "_STAGES", alone)
    seconds = Counter()
    with profile.profiled(seconds):
        rivals.ours(random_farms(2, seed=5), rivals.price_scenarios(1))
    assert alone.keys() - seconds.keys() == set()


@pytest.mark.slow
@pytest.mark.parametrize("rival", [rivals.in_pulp, rivals.cold_highs])
def test_a_rival_solves_the_same_lp(rival):
    farm = scotfarm.synthetic(8, seed=1).head(1)
    assert rival(farm, {})[0] == approx(rivals.ours(farm, {})[0], rel=1e-6)


def test_the_cold_side_is_solved_cold(monkeypatch, tmp_path, capsys):
    prepared, cold = [], sameness._cold
    monkeypatch.setattr(sameness, "_cold", lambda *given: prepared.append(cold(*given)))
    monkeypatch.setattr(sameness, "SAMPLE", random_farms(1, seed=5))
    monkeypatch.setattr(sameness, "ROOT", tmp_path)  # It has no scenarios but the baseline.
    sameness.cold()
    gap = capsys.readouterr().out.splitlines()[2].split("|")[2]
    assert prepared and float(gap) < 1e-6
