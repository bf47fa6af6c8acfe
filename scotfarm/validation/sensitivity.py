"""Finds the assumed parameters that move the headline results most, taking one at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from math import isfinite

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.batch.passes import Resources
from scotfarm.bundled import shipped_scenarios
from scotfarm.errors import InputError
from scotfarm.farm.job import Job
from scotfarm.farm.solve import farm_means
from scotfarm.survey.complete import model_values
from scotfarm.validation.evidence import METHODS, rule, table
from scotfarm.validation.sample import Sample, solved

SCENARIOS = ("wto", "carbon-100")  # Ending a fixed payment has the same effect whatever is assumed.
# The results are the baseline's income and emissions, and then each scenario's change in income.
_FIGURES = ("net_margin_gbp", "ghg_t_co2e")


@dataclass(frozen=True)
class Effect:
    """How far one step in a parameter moves each headline result."""

    parameter: str
    value: float
    tried: float
    shifts: Array  # For each result
    whole: bool  # Whether every farm was solved


@dataclass(frozen=True)
class Sensitivity:
    """The headline results, and the effect on them of each parameter that was tried."""

    sample: Sample
    usual: dict[str, Array]  # For each method, by record and result
    effects: dict[str, list[Effect]]  # For each method, the largest first
    untried: list[str]  # Those that are zero or unlimited, which a share cannot move


def assumed() -> list[str]:
    """The names of all the parameters that are assumptions."""
    return [row["name"] for row in data.table("parameters") if row["source"] == "assumption"]


def leading() -> list[str]:
    """The parameters that came first when all were tried on the shipped records."""
    return [row["parameter"] for row in table("leading_assumptions")]


def stepped(name: str, value: float) -> float:
    """A parameter's value a step up, or a step down from the top of its range.

    Zero and no limit stay as they are.
    """
    if not isfinite(value):
        return value
    parameter = data.parameters()[name]
    step = value * rule("sensitivity.step")
    if parameter.unit in ("month", "months"):  # A share of a date means nothing.
        step = 1 if parameter.unit == "month" else max(round(step), 1)
    if value < parameter.most:
        return min(value + step, parameter.most)
    return max(value - step, parameter.least)


def shift(sample: Sample, usual: Array, moved: Array) -> Array:
    """The mean absolute change over the mean absolute value, so gains and losses cannot cancel."""
    change, size = (sample.mean(np.abs(each), solved(moved)) for each in (moved - usual, usual))
    return np.asarray(change / np.where(size == 0, 1.0, size))


def sensitivity(sample: Sample, names: Iterable[str]) -> Sensitivity:
    """Moves each of these parameters by one step, and ranks their effects."""
    values = model_values(sample.settings)
    steps = {name: stepped(name, values[name]) for name in names}
    tries = {name: value for name, value in steps.items() if value != values[name]}
    scenarios = {name: {"extends": str(shipped_scenarios()[name])} for name in SCENARIOS}
    paths = {each.name: each.paths for each in sample.job({}, scenarios).scenarios}
    jobs = {m: sample.job({"calibration.method": m}, scenarios, paths) for m in METHODS}
    usual = {method: _results(sample, job) for method, job in jobs.items()}
    for each in usual.values():
        sample.require(each, "the headline scenarios")

    def effect(method: str, name: str) -> Effect:
        changes = {"calibration.method": method, f"assumptions.{name}": tries[name]}
        try:
            moved = _results(sample, sample.job(changes, scenarios, paths))
        except InputError:  # The value is at odds with another parameter.
            moved = usual[method] * np.nan
        whole = not np.isnan(moved[sample.compared]).any()
        return Effect(name, values[name], tries[name], shift(sample, usual[method], moved), whole)

    def ranked(method: str, names: list[str]) -> list[Effect]:
        effects = []
        for done, name in enumerate(names, 1):
            effects.append(effect(method, name))
            if sample.resources.progress:
                sample.resources.progress(done, len(names))
        return sorted(effects, key=lambda each: -round(float(np.nan_to_num(each.shifts).max()), 6))

    # Calibrated runs are slower, so they try only the leaders and what calibration alone uses.
    own = [name for name in tries if name.startswith("calibration.")]
    free = ranked("none", [name for name in tries if name not in own])
    leaders = [each.parameter for each in free[: int(rule("sensitivity.leaders"))]]
    effects = {"none": free, "pmp": ranked("pmp", leaders + own)}
    return Sensitivity(sample, usual, effects, [name for name in steps if name not in tries])


def _results(sample: Sample, job: Job) -> Array:
    # There are too few records to repay a worker, and progress is counted in parameters.
    found = sample.passes.results(
        partial(farm_means, job, _FIGURES), job, sample.survey, Resources()
    )
    means = np.array([values for values, _ in found])
    return np.hstack([means[:, 0], means[:, 1:, 0] - means[:, :1, 0]])
