"""The command that compares market engines."""

from typing import Annotated

import typer

from scotfarm.cli import options

commands = typer.Typer()


@commands.command()
def engines(
    farms: options.Farms,
    scenarios: options.Scenarios = None,
    assignments: options.Assignments = None,
    out: options.Out = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    overwrite: options.Overwrite = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write only the tables.")] = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    mapping: options.Mapping = None,
    keep: options.Keep = None,
    only: options.Only = None,
) -> None:
    """Run each scenario under every market engine, and show the range."""
    from scotfarm.api.markets import compare_engines
    from scotfarm.cli.terminal.console import progress_bar, say
    from scotfarm.cli.terminal.markets import show_engines
    from scotfarm.cli.terminal.runs import show_run
    from scotfarm.store.lock import default_folder

    settings = options.settings_from(
        assignments,
        only,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        mapping=mapping,
        keep=keep,
    )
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
