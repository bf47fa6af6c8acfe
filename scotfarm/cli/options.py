"""The flags that several commands share, and the exit codes."""

from pathlib import Path
from typing import Annotated, Any

import typer

from scotfarm.errors import InputError

FAILED, BAD_INPUT, SOME_UNSOLVED = 1, 2, 3

Farms = Annotated[Path, typer.Argument(metavar="FARMS", help="A table with one row a farm.")]
FarmId = Annotated[str, typer.Argument(metavar="FARM_ID", help="The farm's farm_id.")]
Scenario = Annotated[str, typer.Option("--scenario", "-s", metavar="NAME|FILE", help="A scenario.")]
Scenarios = Annotated[
    list[str] | None,
    typer.Option("--scenario", "-s", metavar="NAME|FILE", help="A scenario. Repeat for more."),
]
Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="A setting for every scenario and the baseline."
    ),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The farm workbook's sheet.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The farm file's encoding.")]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="Its decimal mark.")]
Mapping = Annotated[str | None, typer.Option(metavar="FILE", help="How its columns become ours.")]
Keep = Annotated[
    list[str] | None, typer.Option(metavar="HEADER", help="A column that only passes through.")
]
Only = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Read only the rows that match.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder; by default, a new one in runs.")
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the results that are there.")]


Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Processes; by default, to suit the job.")
]


def settings_from(
    assignments: list[str] | None, only: list[str] | None = None, **reading: Any
) -> dict[str, Any]:
    """The flags for reading a farm file are short for settings under `farms`."""
    from scotfarm.scenario.load import parse_assignments

    settings = parse_assignments(assignments or [])
    settings |= {f"farms.{name}": value for name, value in reading.items() if value}
    for choice in only or ():
        column, equals, value = (part.strip() for part in choice.partition("="))
        if not (column and equals):
            raise InputError(f"--only {choice}: expected COLUMN=VALUE.")
        settings[f"farms.only.{column}"] = value
    return settings
