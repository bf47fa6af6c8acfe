"""Setting the model against evidence."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from scotfarm.api import PathLike
from scotfarm.api.arguments import checked
from scotfarm.batch.fingerprint import job_fingerprint
from scotfarm.batch.passes import Progress, Resources
from scotfarm.batch.run import CHANGED, describe
from scotfarm.display import notebook_html
from scotfarm.notices import texts
from scotfarm.report.files import rendered
from scotfarm.report.validation.contents import document, findings_of
from scotfarm.scenario.load import BASELINE, Changes
from scotfarm.store.folder import REPORTS, Kind, whole, write_folder
from scotfarm.store.lock import locked_for_job, other_jobs
from scotfarm.tables.read import TableSource
from scotfarm.validation.run import run_tests, tests_to_run
from scotfarm.validation.sample import Sample

VALIDATION = Kind("validation", ("fit.csv", "problems.csv", *REPORTS))


@dataclass(frozen=True, repr=False, eq=False)
class Validation:
    """How well the model fits a farm file and predicts, from `validate`.

    Attributes:
        findings: What each test found, in words.
        fit: Each farm's record beside its plans in the base year, with and without calibration.
        problems: Each rejected record or unsolved farm, with the place and the cause.
        warnings: Any warnings about the inputs.
        folder: The folder that holds the results, or None if nothing was written.
    """

    findings: list[str]
    fit: pd.DataFrame
    problems: pd.DataFrame
    warnings: list[str]
    folder: Path | None

    def __repr__(self) -> str:
        return f"<Validation with {len(self.findings)} findings; {len(self.problems)} problems>"

    def _repr_html_(self) -> str:
        return notebook_html(self, "What the tests found", pd.DataFrame({"finding": self.findings}))


@checked()
def validate(
    farms: TableSource,
    *,
    settings: Changes | None = None,
    skip: str | Iterable[str] = (),
    all_assumptions: bool = False,
    out: PathLike | None = None,
    overwrite: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
) -> Validation:
    """Test the model on a farm file, with and without calibration.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        settings: How to read the file, and what the model is. Prices, policy, years and calibration
            are set by the tests.
        skip: Any of "response", "hindcast", "brexit" and "sensitivity".
        all_assumptions: Whether to try every assumed parameter, and not just the leading ones.
        out: A folder for the tables and the report. With none, nothing is written.
        overwrite: Whether to replace results that are already in `out`.
        workers: The number of processes to use. None chooses by the size of the job.
        progress: Called as in `run`. Its count starts again with each pass over the farms.

    Returns:
        The findings in words, and each farm's fit in the base year.

    Raises:
        InputError: The call or a file cannot be used, or every record was rejected.
        Interrupted: Workers kept dying, or the folder could not be written. The same call goes on
            from where it stopped.
    """
    tests = tests_to_run([skip] if isinstance(skip, str) else skip, all_assumptions)
    sample = Sample.read(farms, settings, Resources(workers, None, progress))
    folder, warnings = None if out is None else Path(out), list(sample.survey.warnings)
    job = sample.job({"prices.source": "flat"}, {})
    fingerprint = job_fingerprint(job, sample.survey, VALIDATION.name, tests, all_assumptions)
    with locked_for_job(folder, VALIDATION, overwrite, fingerprint) as parts:
        sample.passes.folder = parts.folder
        tested = run_tests(sample, tests, all_assumptions)
        warnings += [CHANGED] * other_jobs(parts)
        info: dict[str, object] = {"tests": ["fit", *tests], "all_assumptions": all_assumptions}
        info |= {"resumed_solves": sample.passes.resumed, "fingerprint": fingerprint}
        info |= describe({BASELINE: sample.settings}, sample.hashes, warnings)
        page = document(tested, info)
        fit, problems = tested.fit.by_farm(sample.survey.labels("farm_id")), tested.problems()
        if folder:
            tables = {"fit.csv": whole(fit), "problems.csv": whole(problems)}
            write_folder(folder, VALIDATION, tables | rendered(page), info)
    return Validation(findings_of(page), fit, problems, texts(warnings), folder)
