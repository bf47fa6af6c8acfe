"""The tables that describe countries: ours, and any in a user's folder."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf, isfinite
from pathlib import Path

from scotfarm import data
from scotfarm.errors import InputError, printable, suggest
from scotfarm.files import is_folder
from scotfarm.tables.numbers import Mark, read_numbers
from scotfarm.tables.read import read_table
from scotfarm.tables.table import Reading, Table

# Each table's columns of text, and of numbers
_COLUMNS = {
    "countries": (("country", "template"), ("joined", "left")),
    "base_year": (("country", "product", "variable", "unit"), ("value",)),
    "economies": (("country",), ("year", "population", "gdp")),
    "coefficients": (("country", "name"), ("value",)),
}
_REQUIRED = ("countries", "base_year")


@dataclass(frozen=True)
class InputRow:
    """One row of a table of countries' data, which knows its place for error messages."""

    place: str
    cells: tuple[tuple[str, str], ...]  # Not a dict, so that a model can be cached by its rows

    def __getitem__(self, column: str) -> str:
        return dict(self.cells)[column]

    def fault(self, column: str, cause: str) -> InputError:
        """The error for a cell of this row."""
        return InputError(printable(f"{self.place}, column '{column}': {cause}"))

    def choice(self, column: str, choices: Collection[str]) -> str:
        """A cell's text, which must be one of the choices."""
        if (text := self[column]) not in choices:
            hint = suggest(text, choices) or f" The choices are {', '.join(choices)}."
            raise self.fault(column, f"'{text}' is not known here.{hint}")
        return text

    def number(self, column: str, least: float = 0.0, most: float = inf) -> float:
        """A cell's number, which must be within the limits."""
        try:
            value = float(self[column])
        except ValueError:
            raise self.fault(column, f"'{self[column]}' is not a number.") from None
        if not (least <= value <= most and isfinite(value)):
            limits = f"at least {least:g}" if most == inf else f"from {least:g} to {most:g}"
            raise self.fault(column, f"must be {limits}, not {value:g}.")
        return value

    def year(self, column: str) -> int:
        """A cell's number, which must be a whole year."""
        if not (year := self.number(column, 1900, 2200)).is_integer():
            raise self.fault(column, f"{year:g} is not a whole year.")
        return int(year)


@cache
def shipped(name: str) -> tuple[InputRow, ...]:
    """The rows of one of the bundled tables."""
    return tuple(
        InputRow(f"{name}.csv, row {number}", tuple(cells.items()))
        for number, cells in enumerate(data.table(f"agmemod/{name}"), start=2)
    )


@dataclass(frozen=True)
class Additions:
    """What a user adds to each of our tables."""

    countries: tuple[InputRow, ...] = ()
    base_year: tuple[InputRow, ...] = ()
    economies: tuple[InputRow, ...] = ()
    coefficients: tuple[InputRow, ...] = ()
    hashes: tuple[tuple[str, str], ...] = ()  # By file


def read_folder(folder: str) -> Additions:
    """Read the folder that market.agmemod.countries names."""
    if not is_folder(Path(folder)):
        raise InputError(f"market.agmemod.countries: there is no folder '{printable(folder)}'.")
    paths = {name: Path(folder, f"{name}.csv") for name in _COLUMNS}
    for path in Path(folder).glob("*.csv"):
        if path not in paths.values():
            raise InputError(
                f"{path}: is not one of {', '.join(each.name for each in paths.values())}."
            )
    wanted = {name: path for name, path in paths.items() if name in _REQUIRED or path.exists()}
    tables = {name: _open(path, *_COLUMNS[name]) for name, path in wanted.items()}
    return Additions(
        **{name: _rows(table, *_COLUMNS[name]) for name, table in tables.items()},
        hashes=tuple((table.name, table.sha256) for table in tables.values()),
    )


def _open(path: Path, texts: Sequence[str], numbers: Sequence[str]) -> Table:
    wanted = (*texts, *numbers)
    return read_table(path, lambda cells: sum(cell in wanted for cell in cells), Reading())


def _rows(table: Table, texts: Sequence[str], numbers: Sequence[str]) -> tuple[InputRow, ...]:
    path, wanted = table.name, (*texts, *numbers)
    if missing := [column for column in wanted if column not in table.columns]:
        raise InputError(f"{path}: has no column '{missing[0]}'.")
    for number, fault in table.faults.items():
        raise InputError(f"{path}, row {number}: {fault}")
    figures = read_numbers(table, dict.fromkeys(numbers, ""))

    def cell(column: str, index: int) -> str:
        if column in figures and figures[column].marks[index] == Mark.NUMBER:
            return repr(float(figures[column].values[index]))
        return table.cell(column, index).strip()

    return tuple(
        InputRow(f"{path}, row {number}", tuple((column, cell(column, index)) for column in wanted))
        for index, number in enumerate(table.rows)
    )
