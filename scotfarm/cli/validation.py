"""The command that checks the model against evidence."""

from typing import Annotated, Any

import typer

from scotfarm.cli.options import (
    SOME_UNSOLVED,
    Farms,
    Out,
    Overwrite,
    Workers,
    reads_farms,
)

commands = typer.Typer()


@commands.command()
@reads_farms
def validate(
    settings: dict[str, Any],
    farms: Farms,
    skip: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TEST", help="Leave out response, hindcast, brexit or sensitivity. Repeatable."
        ),
    ] = None,
    all_assumptions: Annotated[
        bool, typer.Option("--all-assumptions", help="Try every assumed parameter. It is slow.")
    ] = False,
    out: Out = None,
    workers: Workers = None,
    overwrite: Overwrite = False,
) -> None:
    """Test how well the model fits and predicts, with and without calibration."""
    from scotfarm.api import validation
    from scotfarm.batch.results import problem_lines
    from scotfarm.cli.terminal.console import progress_bar, say, show_list
    from scotfarm.store.lock import default_folder

    folder = out or default_folder(f"{farms.stem}-validation", overwrite)
    with progress_bar() as progress:
        result = validation.validate(
            farms,
            settings=settings,
            skip=skip or (),
            all_assumptions=all_assumptions,
            out=folder,
            overwrite=overwrite,
            workers=workers,
            progress=progress,
        )
    show_list("Warning", result.warnings)
    show_list("Problem", problem_lines(result.problems), "problems.csv")
    for finding in result.findings:
        say(f"{finding}\n")
    say(f"The page is {folder / 'report.html'}")
    raise typer.Exit(SOME_UNSOLVED if len(result.problems) else 0)
