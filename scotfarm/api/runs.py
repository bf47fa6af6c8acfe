"""Making a run, and reading one."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from scotfarm.api import PathLike
from scotfarm.api.arguments import ONE_NAME, checked
from scotfarm.batch.job import plan_job
from scotfarm.batch.passes import Effort, Progress
from scotfarm.batch.run import run_job
from scotfarm.errors import InputError
from scotfarm.report.farm.explain import Explanation, explain_farm
from scotfarm.report.run.compare import compare_figures, compare_summary
from scotfarm.scenario.load import BASELINE, Changes, Scenarios
from scotfarm.store.claim import locked
from scotfarm.store.folder import read_info
from scotfarm.store.run import RUN, Run, open_run
from scotfarm.tables.read import TableSource


@checked()
def run(
    farms: TableSource,
    scenarios: Scenarios = (),
    *,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
    report: bool = True,
    scheduler: str | None = None,
) -> Run:
    """Solve every farm in the baseline and in each scenario.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        scenarios: Names or TOML files, or a mapping from each name to its changes.
        settings: Changes for every scenario, the baseline too.
        out: A run folder to write. With none, nothing is written.
        overwrite: Whether to replace a run that is already in `out`.
        workers: Processes to use. None chooses by the size of the job.
        progress: Called as farms are solved, with the number done and the number in all.
        report: Whether to write report.html and report.xlsx in `out` too.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.

    Raises:
        InputError: The call or a file cannot be used, or every record was rejected. A bad record
            among good ones is not an error: it has blank results, and a row in `problems`.
        Interrupted: Workers kept dying, or the folder could not be written. The same call goes on
            from where it stopped, as it does after any other interruption.
    """
    job, survey = plan_job(farms, scenarios, settings)
    effort, folder = Effort(workers, scheduler, progress), None if out is None else Path(out)
    return run_job(job, survey, effort, folder, overwrite, _report if report else None)


@checked()
def write_report(
    run: Run | PathLike,
    *,
    baseline: str = BASELINE,
    by: str | Iterable[str] = (),
    least_farms: int | None = None,
) -> list[Path]:
    """Write report.html and report.xlsx in a run's folder, without solving, and return their paths.

    Args:
        run: A run folder, or a run that has one.
        baseline: The scenario that the others are compared with.
        by: Columns of the summary to group by, besides farm type, region, risk group and size.
        least_farms: The fewest sample farms that a figure may rest on; by default, the run's.
    """
    folder = run.folder if isinstance(run, Run) else Path(run)
    if folder is None:
        raise InputError("The run has no folder to hold a report. Give `out` when you make it.")
    read_info(folder, RUN)
    with locked(folder):
        return _report(folder, baseline, [by] if isinstance(by, str) else list(by), least_farms)


def _report(
    folder: Path, baseline: str = BASELINE, by: Sequence[str] = (), least_farms: int | None = None
) -> list[Path]:
    from scotfarm.report.run.write import report_on, write_files  # Only a report needs these.

    return write_files(report_on(folder, baseline, by, least_farms), folder)


@checked()
def read_run(folder: PathLike) -> Run:
    """Open a run folder written by this release or an earlier one."""
    return open_run(Path(folder))


@checked(by=ONE_NAME)
def compare(
    run: Run | PathLike,
    *,
    by: str | None = "farm_type",
    figure: str | Iterable[str] = "net_margin_gbp",
) -> pd.DataFrame:
    """The weighted mean of a figure in the baseline, and its change, by scenario and group.

    Only farms solved in both are counted. With `by=None`, all farms are one group. A list of
    figures gives the rows for each in turn, with its name in the column `figure`.
    """
    if isinstance(figure, str):
        return compare_summary(_opened(run).summary, by, figure)
    return compare_figures(_opened(run).summary, by, list(figure))


@checked()
def explain(run: Run | PathLike, farm_id: str) -> Explanation:
    """One farm's plan, accounts, shadow prices and completed record."""
    return explain_farm(_opened(run), str(farm_id))


def _opened(run: Run | PathLike) -> Run:
    return run if isinstance(run, Run) else read_run(run)
