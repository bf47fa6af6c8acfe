"""Measures how far farms move from their records when nothing changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from scotfarm import data
from scotfarm.arrays import Array, Mask
from scotfarm.data import stock
from scotfarm.farm.job import Job
from scotfarm.farm.solve import solve_farm, window_means
from scotfarm.survey.records import Problem, Record
from scotfarm.validation.evidence import METHODS, rule
from scotfarm.validation.passes import Faults
from scotfarm.validation.sample import Sample

MARGINS = ("gross_margin_gbp", "net_margin_gbp")
_OTHERS = ("arable_ha", "grass_ha", "idle_ha", *MARGINS, "labour_hours", "hired_hours")


def sums() -> dict[str, tuple[str, ...]]:
    """The figures that are the sum of some of a run's columns, each with those columns."""
    return {
        "other_cattle": stock.other_cattle(),
        "concentrate_t_dm": ("feed_concentrate_t_dm",),
        "forage_bought_t_dm": ("silage_bought_t_dm", "feed_maize_silage_t_dm"),
    }


@dataclass(frozen=True)
class BaseYearFit:
    """Each farm's record beside its plan at flat prices, with and without calibration."""

    values: dict[str, Array]  # By figure; for each record, year 1 and then each method's mean
    tested: tuple[str, ...]  # Breeding herds and crop areas
    year: int  # Of the money
    problems: list[tuple[int, str, Problem]]  # With the record's index, and the method

    def at_record(self, method: str) -> Mask:
        """Whether a farm keeps every breeding herd and crop. One with no plan does not."""
        return np.asarray(np.all([self.near(name, method) for name in self.tested], axis=0))

    def near(self, figure: str, method: str) -> Mask:
        """Whether each farm's plan for one figure is within the tolerance of its record."""
        record, mean = self.values[figure][:, [0, 1 + METHODS.index(method)]].T
        allowed = np.maximum(rule("fit.share") * record, rule("fit.units"))
        return np.asarray(np.abs(mean - record) <= allowed)

    def by_farm(self, farm_ids: Sequence[str]) -> pd.DataFrame:
        """A table of each herd and crop that a farm has, in its record or its plan."""
        rows = [
            pd.DataFrame(
                {
                    "farm_id": farm_ids,
                    "method": method,
                    "figure": name,
                    "record": self.values[name][:, 0],
                    "window_mean": self.values[name][:, at],
                    "at_record": self.near(name, method).astype(int),
                }
            )[(self.values[name] > 0).any(axis=1)]
            for at, method in enumerate(METHODS, 1)
            for name in self.tested
        ]
        return pd.concat(rows).sort_index(kind="stable").reset_index(drop=True)


def base_year_fit(sample: Sample) -> BaseYearFit:
    """Solves every farm at the flat prices of its own year, with and without calibration."""
    crops = (f"{crop}_ha" for crop in (*data.standard_crops(), *sample.survey.own_crops))
    tested = (*(each.animal for each in stock.at_stage("breeding")), *crops)
    names = (*tested, *sums(), *_OTHERS)
    values = np.full((len(sample.usable), 1 + len(METHODS), len(names)), np.nan)
    problems = [(at, "", each) for at, found in sample.survey.problems.items() for each in found]
    for flat, among in sample.in_own_years({}):
        job = sample.job(flat, {"pmp": {"calibration.method": "pmp"}})
        solved = sample.each_with_faults(partial(_one, job, names), job, among)
        for at, (own, faults) in zip(np.flatnonzero(among).tolist(), solved, strict=True):
            values[at] = own
            problems += [(at, method, fault) for method, fault in faults]
    sample.require(values, "the base year")

    by_name, last = dict(zip(names, values.transpose(2, 0, 1), strict=True)), sample.last_year
    to_last = np.array([data.price_change("deflator", y, last) for y in sample.years.tolist()])
    by_name |= {name: by_name[name] * to_last[:, None] for name in MARGINS}
    return BaseYearFit(by_name, tested, last, problems)


def _one(job: Job, names: Sequence[str], record: Record) -> tuple[Array, Faults]:
    columns = [[job.figures.position[n] for n in sums().get(name, [name])] for name in names]
    values, faults = np.full((1 + len(METHODS), len(job.figures.names)), np.nan), []
    outcomes = solve_farm(job, record).outcomes.values()
    for at, (method, outcome) in enumerate(zip(METHODS, outcomes, strict=True), 1):
        faults += [(method, problem) for problem in outcome.problems]
        if outcome.annual is not None:
            values[0], values[at] = outcome.annual[0], window_means(job.baseline, outcome.annual)
    if all(outcome.rejected for outcome in outcomes):  # No method is to blame.
        faults = [("", problem) for method, problem in faults if method == METHODS[0]]
    return np.stack([values[:, own].sum(axis=1) for own in columns], axis=1), faults
