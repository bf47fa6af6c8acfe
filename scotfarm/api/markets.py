"""The market with no farms, and its engines side by side."""

from dataclasses import replace
from pathlib import Path

from scotfarm.api import PathLike
from scotfarm.api.arguments import checked
from scotfarm.api.runs import _report
from scotfarm.batch.engines import plan_comparison
from scotfarm.batch.passes import Effort, Progress
from scotfarm.batch.projection import MARKET, Projection, project_scenarios
from scotfarm.batch.run import run_job
from scotfarm.scenario.load import Changes, Scenarios, read_scenarios
from scotfarm.store.claim import claimed
from scotfarm.store.folder import whole, write_folder
from scotfarm.store.run import Run
from scotfarm.tables.read import TableSource


@checked()
def project(
    scenarios: Scenarios = (),
    *,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> Projection:
    """Solve the market model in the baseline and in each scenario. Arguments are as for `run`."""
    folder = None if out is None else Path(out)
    with claimed(folder, MARKET, overwrite):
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
    """Run each scenario under every market engine, as `wto (capri)` and so on. See `run`.

    `info["engines"]` has, by scenario and engine, its `name` in the run or why it was `refused`.
    """
    job, survey = plan_comparison(farms, scenarios, settings)
    effort, folder = Effort(workers, scheduler, progress), None if out is None else Path(out)
    return run_job(job, survey, effort, folder, overwrite, _report if report else None)
