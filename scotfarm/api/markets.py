"""The market with no farms, and its engines side by side."""

from dataclasses import replace
from pathlib import Path

from scotfarm.api import PathLike
from scotfarm.api.arguments import checked
from scotfarm.api.results import Run, add_report
from scotfarm.batch.engines import plan_comparison
from scotfarm.batch.passes import Progress, Resources
from scotfarm.batch.projection import MARKET, Projection, project_scenarios
from scotfarm.batch.run import run_job
from scotfarm.scenario.load import Changes, Scenarios, read_scenarios
from scotfarm.store.folder import whole, write_folder
from scotfarm.store.lock import locked_for_job
from scotfarm.tables.read import TableSource


@checked()
def project(
    scenarios: Scenarios = (),
    *,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> Projection:
    """Solve the market model in the baseline and in each scenario, with no farms.

    Args:
        scenarios: Names or TOML files, or a mapping from each name to its changes.
        settings: Changes for every scenario, the baseline too.
        out: A folder for the tables. With none, nothing is written.
        overwrite: Whether to replace results that are already in `out`.

    Returns:
        The prices and balances in each scenario.

    Raises:
        InputError: The call or a file cannot be used.
        Interrupted: The folder could not be written.
    """
    folder = None if out is None else Path(out)
    with locked_for_job(folder, MARKET, overwrite):
        result = project_scenarios(*read_scenarios(scenarios, settings))
        if folder:
            tables = {name: whole(getattr(result, Path(name).stem)) for name in MARKET.files}
            write_folder(folder, MARKET, tables, result.info)
    return replace(result, folder=folder)


@checked()
def compare_engines(
    farms: TableSource,
    scenarios: Scenarios,
    *,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
    report: bool = True,
    scheduler: str | None = None,
) -> Run:
    """Run each scenario under every market engine, as `wto (capri)` and so on.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        scenarios: Names or TOML files, or a mapping from each name to its changes.
        settings: Changes for every scenario, the baseline too.
        out: A run folder to write. With none, nothing is written.
        overwrite: Whether to replace results that are already in `out`.
        workers: The number of processes to use. None chooses by the size of the job.
        progress: Called as farms are solved, with the number done and the number in all.
        report: Whether to write report.html and report.xlsx in `out` too.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.

    Returns:
        The run. Its `info["engines"]` has, by scenario and engine, the `name` in the run or why the
        engine `refused` it.

    Raises:
        InputError: The call or a file cannot be used, or every record was rejected.
        Interrupted: Workers kept dying, or the folder could not be written. The same call goes on
            from where it stopped.
    """
    job, survey = plan_comparison(farms, scenarios, settings)
    resources, folder = Resources(workers, scheduler, progress), None if out is None else Path(out)
    return Run(run_job(job, survey, resources, folder, overwrite, add_report if report else None))
