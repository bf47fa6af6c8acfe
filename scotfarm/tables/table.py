"""A table as it was read: columns of text, with the row that each cell came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from scotfarm.arrays import Mask
from scotfarm.notices import Notice

Strings = Any  # pyarrow.Array of strings, with no nulls
Recogniser = Callable[[Sequence[str]], int]  # How many of a row's cells are headers that we know
Titles = tuple[tuple[int, str], ...]  # Cells, each after the number of its row
Renamer = Callable[[Sequence[str], Sequence[Titles]], list[str]]  # From headers and their headings

_SPACE = " \t\r\n\u00a0\u202f\u2009\u200b\ufeff"


@dataclass(frozen=True)
class Reading:
    """A user's options for reading a file: its sheet, its encoding and its decimal mark."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    prefix: str | None = None  # What begins each option's flag, or None if the file has no options
    rename: Renamer | None = None  # A reader's own way to tell apart headers that are the same

    def flag(self, name: str, value: str) -> str:
        """An option as a user would type it, or nothing if this file has no options."""
        if self.prefix is None:
            return ""
        return f"{self.prefix}{name}{' ' if self.prefix == '--' else '='}{value}"


@dataclass(frozen=True)
class Caption:
    """Words outside the table: a title, a heading, a note, a sheet's name or a variable's label."""

    place: str  # Such as 'row 1'
    text: str
    headers: tuple[str, ...] = ()  # For a heading, the columns directly under it
    bounded: bool = False  # Whether it is known to be about those columns and no others

    @property
    def quoted(self) -> str:
        """Its place and its words, as a message gives them."""
        return f"{self.place} says '{self.text[:200]}'"


@dataclass(frozen=True)
class Table:
    """A table's columns of text by header, with what was found around them."""

    name: str
    sha256: str
    columns: dict[str, Strings]
    rows: NDArray[np.int64]  # As a spreadsheet numbers them
    reading: Reading
    stored_as_number: dict[str, Mask] = field(default_factory=dict)  # In formats that have types
    usually_point: bool = False  # Whether 1.234 is a decimal if nothing says otherwise
    faults: dict[int, str] = field(default_factory=dict)  # By row number
    notes: tuple[Notice, ...] = ()  # What was ignored or assumed
    titles: Titles = ()  # The cells above the header
    above: dict[str, Titles] = field(default_factory=dict)  # The titles over each column
    footnotes: Titles = ()
    sheet: str = ""
    headings: tuple[Caption, ...] = ()  # Those titles, or variable labels, that head some columns

    def take(self, keep: Mask) -> "Table":
        """The table with only the rows to `keep`."""
        return replace(
            self,
            columns={
                header: cells.filter(pa.array(keep)) for header, cells in self.columns.items()
            },
            rows=self.rows[keep],
            stored_as_number={header: own[keep] for header, own in self.stored_as_number.items()},
        )

    def renamed(self, names: Mapping[str, str]) -> "Table":
        """The table with a new name for some of its headers."""

        def new(header: str) -> str:
            return names.get(header, header)

        return replace(
            self,
            columns={new(header): cells for header, cells in self.columns.items()},
            stored_as_number={new(header): own for header, own in self.stored_as_number.items()},
            above={new(header): own for header, own in self.above.items()},
            headings=tuple(replace(c, headers=tuple(map(new, c.headers))) for c in self.headings),
        )

    def cell(self, header: str, index: int) -> str:
        """The text of one cell."""
        return str(self.columns[header][index].as_py())

    def place(self, header: str, index: int) -> str:
        """The file, row and column of one cell, for a message."""
        return f"{self.name}, row {self.rows[index]}, column '{header}'"


def trimmed(cells: Strings) -> Strings:
    """The cells without spaces of any kind at either end."""
    return pc.utf8_trim(cells, _SPACE)


def mask(flags: Any) -> Mask:
    """An Arrow array of flags as a NumPy one."""
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def either(where: Mask, cells: Strings, others: Strings | None = None) -> Strings:
    """The `cells` where the mask is true, and elsewhere the `others`, or nulls.

    Before pyarrow 24, its own `if_else` corrupts text that is a slice of a longer array.
    """
    at = np.arange(len(cells))
    if others is None:
        return cells.take(pa.array(at, mask=~where))
    return pa.concat_arrays([cells, others]).take(np.where(where, at, at + len(cells)))


def with_cells(cells: Strings, changes: Mapping[int, str]) -> Strings:
    """A copy of the column with new text at the given places."""
    at = np.arange(len(cells))
    at[list(changes)] = len(cells) + np.arange(len(changes))
    return pa.concat_arrays([cells, pa.array(list(changes.values()), cells.type)]).take(at)


def by_value(cells: Strings) -> tuple[list[str], NDArray[np.int32]]:
    """The distinct cells, and which of them each cell is, so that each is looked at only once."""
    coded = cells.dictionary_encode()
    return coded.dictionary.to_pylist(), coded.indices.to_numpy()


def cell_text(value: object) -> str:
    """A typed cell as text. A whole number has no decimals, as it may be an identifier."""
    if isinstance(value, float):
        return "" if value != value else repr(value).removesuffix(".0")
    return "" if value is None else str(value)
