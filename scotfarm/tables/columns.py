"""A small table with known columns, in which any bad cell is an error."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from scotfarm.errors import InputError, misspelt
from scotfarm.tables.numbers import CAUSES, Mark, read_numbers
from scotfarm.tables.read import TableSource, read_table
from scotfarm.tables.table import Reading
from scotfarm.tables.text import parse_year, plain_name

Namer = Callable[[str], str]


class Columns:
    """A small table whose columns are found by name, in any case or spacing.

    With `others`, it may have more columns than the `known` ones. A header that looks like a
    misspelt known column is refused, unless that is one of the `remarks`.
    """

    def __init__(
        self,
        source: TableSource,
        known: Sequence[str],
        *,
        required: Sequence[str] = (),
        others: bool = False,
        remarks: Sequence[str] = (),
        name: Namer = plain_name,
    ) -> None:
        self.table = read_table(source, lambda row: sum(name(c) in known for c in row), Reading())
        self.file, self.size = self.table.name, len(self.table.rows)
        self.headers: dict[str, str] = {}
        for header in self.table.columns:
            column = name(header)
            if column in self.headers:
                raise InputError(
                    f"{self.file}: '{self.headers[column]}' and '{header}' are the same."
                )
            meant = [each for each in misspelt(column, known) if each not in remarks]
            if column not in known and (meant or not others):
                hint = f"Did you mean '{meant[0]}'?" if meant else f"It takes {', '.join(known)}."
                raise InputError(f"{self.file}: unknown column '{header}'. {hint}")
            self.headers[column] = header
        for column in required:
            if column not in self.headers:
                raise InputError(f"{self.file}: needs a column '{column}'.")
        for row, fault in self.table.faults.items():
            raise InputError(f"{self.file}, row {row}: {fault}.")
        if not self.size:
            raise InputError(f"{self.file}: has no rows.")

    def __contains__(self, column: str) -> bool:
        return column in self.headers

    def error(self, column: str, index: int, cause: str) -> InputError:
        """The error for one cell, which names its file, row and column."""
        cause += "" if cause.endswith((".", "?")) else "."
        if column not in self:
            return InputError(f"{self.file}, row {self.table.rows[index]}: {column} {cause}")
        header = self.headers[column]
        cell = self.table.cell(header, index)
        place = self.table.place(header, index)
        return InputError(f"{place}: " + (f"'{cell}' {cause}" if cell else cause))

    def text(self, column: str) -> list[str]:
        """A column's cells, which are empty if there is no such column."""
        if column not in self:
            return [""] * self.size
        return list(self.table.columns[self.headers[column]].to_pylist())

    def numbers(self, *columns: str, gaps: bool = False) -> NDArray[np.float64]:
        """An array with a row for each column, of numbers that are zero or more.

        With `gaps`, a missing figure is NaN. Without, it is an error.
        """
        given = {self.headers[column]: "£" for column in columns if column in self}
        found = read_numbers(self.table, given)
        values = np.full((len(columns), self.size), np.nan)
        for row, column in zip(values, columns, strict=True):
            if column in self:
                own = found[self.headers[column]]
                for index in np.flatnonzero(own.marks > (Mark.WITHHELD if gaps else 0)).tolist():
                    raise self.error(column, index, CAUSES[Mark(own.marks[index])])
                for index in np.flatnonzero(own.values < 0).tolist():
                    raise self.error(column, index, "is negative")
                row[:] = own.values
        return values

    def years(self, column: str = "year", *, gaps: bool = False) -> list[int | None]:
        """A column of years. With `gaps`, an empty cell is None and not an error."""
        years: list[int | None] = []
        for index, cell in enumerate(self.text(column)):
            try:
                years.append(parse_year(cell) if cell or not gaps else None)
            except ValueError as error:
                raise self.error(column, index, str(error)) from None
        return years
