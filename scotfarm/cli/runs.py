"""Commands that make a run, or read one."""

from pathlib import Path
from typing import Annotated, Any

import typer

import scotfarm
from scotfarm.cli.options import (
    SOME_UNSOLVED,
    FarmId,
    Farms,
    NoReport,
    Out,
    Overwrite,
    Scenarios,
    Scheduler,
    Workers,
    reads_farms,
)

commands = typer.Typer()


@commands.command()
@reads_farms
def run(
    settings: dict[str, Any],
    farms: Farms,
    scenarios: Scenarios = None,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
    no_report: NoReport = False,
) -> None:
    """Solve every farm in the baseline and each scenario."""
    from scotfarm.cli.terminal.console import progress_bar, say
    from scotfarm.cli.terminal.runs import show_run
    from scotfarm.store.lock import default_folder

    with progress_bar() as progress:
        result = scotfarm.run(
            farms,
            scenarios or (),
            settings=settings,
            out=out or default_folder(farms.stem, overwrite),
            overwrite=overwrite,
            workers=workers,
            progress=progress,
            report=not no_report,
            scheduler=scheduler,
        )
    show_run(result)
    if result.folder and not no_report:
        say(f"The report is {result.folder / 'report.html'}")
    raise typer.Exit(SOME_UNSOLVED if len(result.problems) else 0)


@commands.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")],
    baseline: Annotated[
        str, typer.Option(metavar="NAME", help="The scenario to compare with.")
    ] = "baseline",
    by: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Group by this too. Repeat for more.")
    ] = None,
    least_farms: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Suppress smaller groups than this.")
    ] = None,
) -> None:
    """Write a stored run's report again, without solving."""
    written = scotfarm.write_report(folder, baseline=baseline, by=by or (), least_farms=least_farms)
    for path in written:
        typer.echo(f"Wrote {path}")


@commands.command()
def explain(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")], farm_id: FarmId
) -> None:
    """Show one farm's plan, accounts and limits from a run."""
    from scotfarm.cli.terminal.explanation import show_explanation

    show_explanation(scotfarm.explain(folder, farm_id))
