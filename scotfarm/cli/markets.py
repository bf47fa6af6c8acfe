"""Commands for the market, with no farms."""

from pathlib import Path
from typing import Annotated

import typer

import scotfarm
from scotfarm.cli.options import Assignments, Overwrite, Scenarios, settings_from

commands = typer.Typer()


@commands.command()
def market(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    scenarios: Scenarios = None,
    assignments: Assignments = None,
    overwrite: Overwrite = False,
) -> None:
    """Project UK prices and balances in the baseline and each scenario."""
    from scotfarm.cli.terminal.markets import show_projection

    settings = settings_from(assignments)
    show_projection(
        scotfarm.project(scenarios or (), settings=settings, out=out, overwrite=overwrite)
    )
