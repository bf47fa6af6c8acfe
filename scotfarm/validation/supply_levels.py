"""Solves for each farm's herds and areas as their own prices move away from the record's."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.errors import RecordError
from scotfarm.farm.job import Job, Scenario
from scotfarm.farm.planning import Planner
from scotfarm.farm.record_year import Unsolved
from scotfarm.farm.solve import window_means
from scotfarm.scenario.load import Changes
from scotfarm.survey.records import Record
from scotfarm.validation.sample import Sample

# Each quantity, with its price and the figures that add up to it
SUPPLIES = {
    "dairy_cows": ("milk", ("dairy_cows",)),
    "suckler_cows": ("beef", ("suckler_cows",)),
    "finishing_cattle": ("beef", ("beef_yearlings", "beef_two_year_olds")),
    "ewes": ("sheep", ("ewes",)),
    "wheat": ("wheat", ("winter_wheat_ha",)),
    "barley": ("barley", ("winter_barley_ha", "spring_barley_ha")),
    "oats": ("oats", ("oats_ha",)),
    "oilseed_rape": ("oilseed_rape", ("oilseed_rape_ha",)),
    "potatoes": ("potatoes", ("potatoes_ha",)),
}


def supply_levels(
    sample: Sample,
    baseline: Changes,
    names: Sequence[str],
    changes: Sequence[float],
    among: Mask | None = None,
) -> Array:
    """The window means by record, quantity and price change. They are NaN where not solved."""
    items = dict.fromkeys(SUPPLIES[name][0] for name in names)
    scenarios = {_name(i, c): {f"prices.scale.{i}": 1 + c} for i in items for c in changes if c}
    found = np.full((len(sample.usable), len(names), len(changes)), np.nan)
    for flat, of_year in sample.in_own_years(baseline):
        if (chosen := of_year if among is None else of_year & among).any():
            job = sample.job(flat, scenarios)
            found[chosen] = list(sample.each(partial(_one, job, names, changes), job, chosen))
    return found


def _name(item: str, change: float) -> str:
    return f"{item} {change:+g}"


def _one(job: Job, names: Sequence[str], changes: Sequence[float], record: Record) -> Array:
    planner = Planner(job, record, shadow_prices=False)
    scenarios = {each.name: each for each in job.scenarios}
    columns = [[job.figures.position[figure] for figure in SUPPLIES[name][1]] for name in names]

    def totals(figures: Array) -> Array:
        return np.array([figures[own].sum() for own in columns])

    def solved(scenario: Scenario) -> Array:
        total = np.zeros(len(names))
        for cohort, preferences in planner.parts(scenario):
            planned = planner.plan(scenario, preferences)
            annual = planned.horizon.annual(planned.objective, planned.solution.plan)
            total += cohort.share * totals(window_means(scenario, annual))
            # The last price's plan is a better start than the baseline's, and the order is fixed.
            planned.horizon.start = None
        return total

    with suppress(RecordError, Unsolved):
        found = np.repeat(solved(job.baseline)[:, None], len(changes), axis=1)
        items = np.array([SUPPLIES[name][0] for name in names])
        # No farm takes up what it lacks, so those prices need no solve.
        has = totals(planner.record_year(job.baseline).annual[0]) > 0
        outwards = sorted(filter(None, changes), key=lambda change: (change > 0, abs(change)))
        for item in dict.fromkeys(items[has].tolist()):
            for change in outwards:
                own = items == item
                found[own, changes.index(change)] = solved(scenarios[_name(item, change)])[own]
        return found
    return np.full((len(names), len(changes)), np.nan)
