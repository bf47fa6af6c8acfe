"""The command that compares market engines."""

from typing import Any

import typer

from scotfarm.cli import options
from scotfarm.cli.options import NoReport, reads_farms

commands = typer.Typer()


@commands.command()
@reads_farms
def engines(
    settings: dict[str, Any],
    farms: options.Farms,
    scenarios: options.Scenarios = None,
    out: options.Out = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    overwrite: options.Overwrite = False,
    no_report: NoReport = False,
) -> None:
    """Run each scenario under every market engine, and show the range."""
    from scotfarm.api.markets import compare_engines
    from scotfarm.cli.terminal.console import progress_bar, say
    from scotfarm.cli.terminal.markets import show_engines
    from scotfarm.cli.terminal.runs import show_run
    from scotfarm.store.lock import default_folder

    with progress_bar() as progress:
        result = compare_engines(
            farms,
            scenarios or (),
            settings=settings,
            out=out or default_folder(f"{farms.stem}-engines", overwrite),
            overwrite=overwrite,
            workers=workers,
            progress=progress,
            report=not no_report,
            scheduler=scheduler,
        )
    show_engines(result)
    show_run(result)
    if result.folder and not no_report:
        say(f"The report is {result.folder / 'report.html'}")
    raise typer.Exit(options.SOME_UNSOLVED if len(result.problems) else 0)
