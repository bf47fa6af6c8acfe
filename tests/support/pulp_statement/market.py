"""The regional land market as one LP for all its farms, from docs/land.md."""

from collections import defaultdict

from pulp import lpSum, value

from tests.support.pulp_statement import lp
from tests.support.pulp_statement.horizon import Horizon


def solve_market(cases):
    """The weighted total of the objectives, and the rents by region and class of land."""
    problem = lp.new_problem("market")
    # Weights of about 1 keep the solver's tolerances in pounds and hectares.
    unit = max(case.record.weight for case in cases)
    objectives, gained = [], defaultdict(list)
    for case in cases:
        for groups, share in case.farmers.items():
            horizon = Horizon(problem, case, *groups, label=f"farmer{len(objectives)}")
            weight = case.record.weight * share / unit
            objectives.append(horizon.objective * weight)
            for kind, area in horizon.leases.gained.items():
                gained[case.record.text.get("region", ""), kind].append(area * weight)
    for n, areas in enumerate(gained.values()):
        problem += lpSum(areas) == 0, f"balance_{n}"
    total = lpSum(objectives)
    lp.maximise(problem, total)

    gains, lease_years = lp.gains(problem), cases[0].settings.years - 1
    rents = {key: gains[f"balance_{n}"] / lease_years for n, key in enumerate(gained)}
    return value(total) * unit, rents
