"""Commands for farm files and single farms."""

import os
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

import scotfarm
from scotfarm.cli.options import (
    BAD_INPUT,
    SOME_UNSOLVED,
    Assignments,
    FarmId,
    Farms,
    Overwrite,
    Scenario,
    Scenarios,
    reads_farms,
    settings_from,
)

commands = typer.Typer()


@commands.command()
@reads_farms
def check(
    settings: dict[str, Any],
    farms: Farms,
    scenarios: Scenarios = None,
    fit: Annotated[
        bool | None, typer.Option(help="Fit the accounts too; by default, for up to 1,000 farms.")
    ] = None,
    draft: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Only start a mapping file for its columns.")
    ] = None,
) -> None:
    """Show how a farm file is read, what will be assumed, and every problem."""
    from scotfarm.cli.terminal.farms import show_check

    if draft:
        scotfarm.draft_mapping(farms, draft, settings=settings)
        typer.echo(f"Wrote {draft}. Edit it, and then add --mapping {draft}")
        return
    result = scotfarm.check(farms, scenarios or (), settings=settings, fit=fit)
    show_check(result)
    if len(result.problems):
        raise typer.Exit(SOME_UNSOLVED if (result.farms["status"] == "ok").any() else BAD_INPUT)


@commands.command()
@reads_farms
def export(
    settings: dict[str, Any],
    farms: Farms,
    farm_id: FarmId,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A name that ends in .lp or .mps.")],
    scenario: Scenario = "baseline",
) -> None:
    """Write one farm's LP to a file, with readable names."""
    from scotfarm.cli.terminal.console import show_list

    replaces = os.path.lexists(out)
    warnings = scotfarm.export(farms, farm_id, out, scenario=scenario, settings=settings)
    show_list("Warning", warnings)
    typer.echo(f"Wrote {out}")
    if replaces:
        typer.echo(f"Warning: {out} was already there, and has been replaced.", err=True)


@commands.command()
def feed(
    animals: Annotated[
        list[str] | None, typer.Argument(metavar="[CLASS]...", help="By default, all stock.")
    ] = None,
    scenario: Scenario = "baseline",
    assignments: Assignments = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print every column, as CSV.")] = False,
    year: Annotated[
        int | None, typer.Option(help="The year for shocks; by default, when most in force.")
    ] = None,
) -> None:
    """Print the feed needs of one head, by class and month."""
    from scotfarm.cli.terminal.console import show_list
    from scotfarm.cli.terminal.farms import show_feed

    settings = settings_from(assignments)
    table = scotfarm.feed(animals or (), scenario=scenario, settings=settings, year=year)
    show_list("Note", table.attrs["warnings"])
    if csv:
        typer.echo(table.round(4).to_csv(index=False, lineterminator="\n"), nl=False)
    else:
        show_feed(table)


@commands.command()
def synth(
    out: Annotated[Path, typer.Option(metavar="FILE", help="A name that ends in .csv.")],
    farms: Annotated[int, typer.Option(metavar="N", help="How many.")] = 400,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same farms.")] = 1,
    overwrite: Overwrite = False,
) -> None:
    """Make up a weighted sample of Scottish farms for 2024-25."""
    scotfarm.synthetic(farms, seed, out, overwrite=overwrite)
    typer.echo(f"Wrote {farms:,} synthetic farms to {out}")


@commands.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")] = Path()) -> None:
    """Copy the example farms, indices and scenarios into a folder."""
    from scotfarm.bundled import unlike_examples

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        written = scotfarm.init(folder)
    for path in written:
        typer.echo(f"Wrote {path}")
    for path in (unlike := unlike_examples(folder)):
        typer.echo(f"Kept {path}, which differs from the example.")
    for warning in caught:
        typer.echo(f"Warning: {warning.message}", err=True)
    if not written:
        held = "a file of each example's name" if unlike else "every example"
        typer.echo(f"{folder} already has {held}; nothing was changed.")
    typer.echo(f"In {folder.resolve()}, try:\n  scotfarm run farms/scotland-2014-15.csv -s no-bps")
