"""The command that ranks cropping plans."""

from pathlib import Path
from typing import Annotated

import typer

from scotfarm.cli.options import Overwrite, settings_from

commands = typer.Typer()


@commands.command()
def risk(
    plans: Annotated[
        Path | None,
        typer.Argument(
            metavar="[PLANS]",
            help="A table with columns plan and <crop>_ha; by default, seven usual plans.",
        ),
    ] = None,
    history: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Yields and prices by year; by default, Scotland's."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting, such as risk.detrend=false."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for the results; by default, one in runs."),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Rank cropping plans by their risk, and draw the efficient frontier."""
    from scotfarm.api.risk import rank_plans
    from scotfarm.cli.terminal.plans import show_ranking
    from scotfarm.store.lock import default_folder

    settings = settings_from(assignments) | ({"risk.history": history} if history else {})
    folder = out or default_folder("risk", overwrite)
    show_ranking(rank_plans(plans, settings=settings, out=folder, overwrite=overwrite))
