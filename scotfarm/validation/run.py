"""Runs every test of the model on one farm file."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import pandas as pd

from scotfarm.batch.results import problem_lines, problem_table
from scotfarm.errors import InputError, suggest
from scotfarm.survey.records import Problem
from scotfarm.validation.brexit import Brexit, brexit
from scotfarm.validation.evidence import rule
from scotfarm.validation.fit import BaseYearFit, base_year_fit
from scotfarm.validation.hindcast import Hindcast, hindcast
from scotfarm.validation.response import Supply, supply_responses
from scotfarm.validation.sample import Sample
from scotfarm.validation.sensitivity import Sensitivity, assumed, leading, sensitivity

OPTIONAL = ("response", "hindcast", "brexit", "sensitivity")
_PROBLEMS_SHOWN = 10


@dataclass(frozen=True)
class ValidationResults:
    """The results of each test. A test that was skipped is None."""

    sample: Sample
    fit: BaseYearFit
    response: list[Supply] | None = None
    hindcast: Hindcast | None = None
    brexit: Brexit | None = None
    sensitivity: Sensitivity | None = None

    def problems(self) -> pd.DataFrame:
        """Every record that is left out, and why. `scenario` names the calibration method."""
        found = list(self.fit.problems)
        told = {index for index, _, _ in found}
        found += [
            (index, "", Problem("", "", f"has no plan in {test}"))
            for index, test in self.sample.failed.items()
            if index not in told
        ]
        found.sort(key=lambda each: each[0])
        table: pd.DataFrame = problem_table(self.sample.survey, found).to_pandas()
        return table


def tests_to_run(skip: Iterable[str], all_assumptions: bool) -> list[str]:
    """The optional tests that are not skipped. An unknown name is refused."""
    skipped = list(skip)
    for name in skipped:
        if name not in OPTIONAL:
            raise InputError(
                f"There is no test '{name}' to skip.{suggest(name, OPTIONAL)} "
                f"Those that can be skipped are {', '.join(OPTIONAL)}."
            )
    if all_assumptions and "sensitivity" in skipped:
        raise InputError("--all-assumptions is part of the sensitivity test, which is skipped.")
    return [name for name in OPTIONAL if name not in skipped]


def run_tests(
    sample: Sample, tests: Collection[str], all_assumptions: bool = False
) -> ValidationResults:
    """Runs the base-year fit, and then each of the optional `tests`."""
    fit = base_year_fit(sample)
    if not sample.compared.any():
        lines = problem_lines(ValidationResults(sample, fit).problems().head(_PROBLEMS_SHOWN))
        raise InputError("\n".join(["No record can be used.", *lines]))
    of_2014 = sample if sample.is_scotland_2014 else sample.scottish
    # A parameter can move just one record, so each must be safe to show by itself.
    averages = sample.sample_farms.min() >= sample.settings.report.least_farms
    small = averages and len(sample.usable) <= rule("sensitivity.most_records")
    few, names = sample if small else sample.scottish, assumed() if all_assumptions else leading()
    return ValidationResults(
        sample,
        fit,
        supply_responses(sample) if "response" in tests else None,
        hindcast(of_2014) if "hindcast" in tests else None,
        brexit(of_2014) if "brexit" in tests else None,
        sensitivity(few, names) if "sensitivity" in tests else None,
    )
