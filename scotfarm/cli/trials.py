"""Commands that run many trials of a scenario."""

import warnings
from decimal import Decimal as Exact
from pathlib import Path
from typing import Annotated, Any

import typer

from scotfarm.cli.options import (
    SOME_UNSOLVED,
    Farms,
    Out,
    Overwrite,
    Scenarios,
    Scheduler,
    Workers,
    reads_farms,
)
from scotfarm.errors import InputError

commands = typer.Typer()

Seed = Annotated[
    int, typer.Option(min=0, metavar="S", help="The same seed gives the same results.")
]

_MOST_STEPS = 10_000


@commands.command()
@reads_farms
def sweep(
    settings: dict[str, Any],
    farms: Farms,
    scenario: Scenarios = None,
    grid: Annotated[
        list[str] | None,
        typer.Option(
            metavar="INPUT=VALUES", help="Values for the scenario: 0,50,200 or 0,25,...,200."
        ),
    ] = None,
    draws: Annotated[
        int, typer.Option(min=0, metavar="N", help="Monte Carlo draws of prices and yields.")
    ] = 0,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="INPUT=RANGE", help="Draw this too: LOW:HIGH or LOW:LIKELIEST:HIGH."),
    ] = None,
    hold: Annotated[
        list[str] | None, typer.Option(metavar="prices|yields", help="Do not draw these.")
    ] = None,
    seed: Seed = 0,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
) -> None:
    """Solve a scenario over a grid of values, or over random draws."""
    from scotfarm.api.trials import sweep as run_sweep
    from scotfarm.cli.terminal.console import progress_bar
    from scotfarm.cli.terminal.trials import show_sweep
    from scotfarm.store.lock import default_folder

    with progress_bar() as progress:
        result = run_sweep(
            farms,
            scenario or (),
            grid=_inputs("--grid", grid, ","),
            draws=draws,
            vary=_inputs("--vary", vary, ":"),
            hold=hold or (),
            seed=seed,
            settings=settings,
            out=out or default_folder(f"{farms.stem}-sweep", overwrite),
            overwrite=overwrite,
            workers=workers,
            progress=progress,
            scheduler=scheduler,
        )
    show_sweep(result)
    raise typer.Exit(SOME_UNSOLVED if result.info["counted_farms"] < result.info["farms"] else 0)


@commands.command()
@reads_farms
def emulate(
    settings: dict[str, Any],
    farms: Farms,
    scenario: Scenarios = None,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="INPUT=LOW:HIGH", help="An input. Repeat for more.")
    ] = None,
    runs: Annotated[
        int | None, typer.Option(metavar="N", help="Runs to fit on; by default, 20 for each input.")
    ] = None,
    held_out: Annotated[int, typer.Option(metavar="N", help="Further runs, to test on.")] = 50,
    seed: Seed = 0,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
) -> None:
    """Fit an emulator, which predicts untried scenarios without solving."""
    from scotfarm.api.trials import emulate as run_emulate
    from scotfarm.cli.terminal.console import progress_bar
    from scotfarm.cli.terminal.trials import show_emulator
    from scotfarm.store.lock import default_folder

    with progress_bar() as progress:
        result = run_emulate(
            farms,
            scenario or (),
            vary=_inputs("--vary", vary, ":"),
            runs=runs,
            held_out=held_out,
            seed=seed,
            settings=settings,
            out=out or default_folder(f"{farms.stem}-emulator", overwrite),
            overwrite=overwrite,
            workers=workers,
            progress=progress,
            scheduler=scheduler,
        )
    show_emulator(result)
    raise typer.Exit(SOME_UNSOLVED if result.info["counted_farms"] < result.info["farms"] else 0)


@commands.command()
def predict(
    folder: Annotated[Path, typer.Argument(metavar="EMULATOR", help="A folder from `emulate`.")],
    at: Annotated[
        list[str] | None, typer.Option(metavar="INPUT=VALUE", help="Repeat for every input.")
    ] = None,
) -> None:
    """Predict a scenario with a stored emulator."""
    from scotfarm.api.trials import read_emulator
    from scotfarm.cli.terminal.trials import show_predictions

    emulator = read_emulator(folder)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        found = emulator.predict(_inputs("--at", at, ","))
    show_predictions(emulator, found, [str(each.message) for each in caught])


def _inputs(flag: str, given: list[str] | None, separator: str) -> dict[str, list[float]]:
    inputs: dict[str, list[float]] = {}
    for each in given or ():
        key, _, text = (part.strip() for part in each.partition("="))
        if key in inputs:
            raise InputError(f"{flag} {key}: is given twice.")
        try:
            inputs[key] = _values([part.strip() for part in text.split(separator)])
        except (ValueError, ArithmeticError):
            form = "LOW:HIGH" if separator == ":" else "1,2,5, or even steps as in 0,25,...,200"
            raise InputError(f"{flag} {each}: expected INPUT={form}.") from None
    return inputs


def _values(parts: list[str]) -> list[float]:
    """The numbers in a list, with any "..." filled in. Steps of 0.1 land exactly on their end."""
    if len(parts) != 4 or parts[2] != "...":
        return [float(part) for part in parts]
    first, second, last = (Exact(parts[at]) for at in (0, 1, 3))
    steps = (last - first) / (second - first)
    if steps % 1 or not 1 <= steps <= _MOST_STEPS:
        raise ValueError
    return [float(first + step * (second - first)) for step in range(int(steps) + 1)]
