"""What a document holds. All of its text is plain text, and a chart has no data of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from enum import Enum
from math import isfinite
from typing import Literal


class Symbol(Enum):
    """A symbol that stands for a number, in the shorthand of UK official statistics."""

    CONFIDENTIAL = "[c]"
    UNKNOWN = "[x]"
    NOT_APPLICABLE = "[z]"


MEANINGS = {
    Symbol.CONFIDENTIAL: (
        "suppressed, as it rests on too few farms or would give such a figure away"
    ),
    Symbol.UNKNOWN: "not known",
    Symbol.NOT_APPLICABLE: "does not apply",
}

Cell = str | float | Symbol

_ANY_SIZE = Context(prec=400, rounding=ROUND_HALF_UP)  # Halves go up, as in a spreadsheet.


@dataclass(frozen=True, eq=False)
class TableColumn:
    """A column's heading, and how its numbers are written."""

    title: str
    unit: str | None = None  # None for text. Under "%", a cell of 0.25 reads 25%.
    decimals: int = 0
    _: KW_ONLY
    signed: bool = False  # A change, which shows its plus sign
    over: str = ""  # A heading that it shares with its neighbours

    @property
    def name(self) -> str:
        """The title, after any heading that the column shares."""
        return f"{self.over}: {self.title}" if self.over else self.title


@dataclass(frozen=True)
class Row:
    """One row of a table, with a cell for each column."""

    cells: Sequence[Cell]  # The first names the row.
    _: KW_ONLY
    under: str = ""  # A heading that it shares with its neighbours
    strong: bool = False
    signed: bool = False  # Every number in it is a change.


@dataclass(frozen=True)
class Chart:
    """A chart of some of a table's columns, drawn by the function `kind` in charts.js.

    `columns` are, for each kind:
        bars: the value.
        sides: the share to the left, and the share to the right.
        spread: the mean, and then the 10th, 25th, 50th, 75th and 90th percentiles.
        waterfall: the step, and the running total.
        lines: one for each line, against the numbers in the table's first column.
        points: the value across, the value up, and perhaps one that is 1 on a frontier.
        band: a line as in `lines`, and perhaps the low and high ends of a band around it.
        ranges: the middle, and the low and high ends, for each row.
    """

    kind: Literal["bars", "sides", "spread", "waterfall", "lines", "points", "band", "ranges"]
    title: str
    columns: Sequence[TableColumn]
    _: KW_ONLY
    first_row: int = 0
    neutral: bool = False  # Bars in one colour, where a fall is not a loss
    window: tuple[int, int] | None = None  # A stretch of the horizontal axis to shade


@dataclass(frozen=True, eq=False)
class ReportTable:
    """A table with its notes, and any charts that are drawn from it."""

    title: str
    columns: Sequence[TableColumn]
    rows: Sequence[Row]
    _: KW_ONLY
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    folded: bool = False  # Closed on the page until it is asked for

    def __post_init__(self) -> None:
        if any(len(row.cells) != len(self.columns) for row in self.rows):
            raise ValueError(f"{self.title}: a row does not fit the columns")

    @property
    def footnotes(self) -> list[str]:
        """The notes, and then a key to any symbols in the table."""
        used = {known_or_symbol(cell) for row in self.rows for cell in row.cells}
        key = "; ".join(f"{mark.value} {MEANINGS[mark]}" for mark in Symbol if mark in used)
        return [*self.notes, *([f"{key}."] if key else [])]


@dataclass(frozen=True)
class Text:
    """A paragraph, or one point in a list."""

    words: str
    style: Literal["plain", "lead", "point", "warning"] = "plain"


@dataclass(frozen=True)
class ReportSection:
    """A titled part of a document, which may hold further sections."""

    title: str
    blocks: Sequence["Text | ReportTable | ReportSection"]

    def tables(self) -> Iterator[ReportTable]:
        """Every table in the section and its parts, in order."""
        for block in self.blocks:
            if isinstance(block, ReportSection):
                yield from block.tables()
            elif isinstance(block, ReportTable):
                yield block


Block = Text | ReportTable | ReportSection


@dataclass(frozen=True)
class Document:
    """A whole report: its title, its opening paragraphs and its sections."""

    title: str
    opening: Sequence[Text]
    sections: Sequence[ReportSection]

    def captions(self) -> dict[ReportTable, str]:
        """Each table's number and title, by which it is found in either file."""
        return {
            table: f"Table {chapter}.{number}. {table.title}"
            for chapter, section in enumerate(self.sections, 1)
            for number, table in enumerate(section.tables(), 1)
        }


def known_or_symbol(cell: Cell) -> Cell:
    """The cell, or the symbol for "not known" if it is not a finite number."""
    return cell if isinstance(cell, str | Symbol) or isfinite(cell) else Symbol.UNKNOWN


def rounded(value: float, column: TableColumn) -> Decimal:
    """The number that a reader sees."""
    exact = Decimal(f"{value:.15g}").scaleb(2 if column.unit == "%" else 0)
    return exact.quantize(Decimal(1).scaleb(-column.decimals), context=_ANY_SIZE)


def shown(cell: Cell, column: TableColumn, signed: bool = False) -> str:
    """A cell as the page writes it."""
    cell = known_or_symbol(cell)
    if isinstance(cell, str | Symbol):
        return cell if isinstance(cell, str) else cell.value
    if column.unit is None:
        return f"{cell:g}"  # A number that names its row, such as a year
    number = rounded(cell, column)
    sign = "\N{MINUS SIGN}" if number < 0 else "+" * (number > 0 and (signed or column.signed))
    return f"{sign}{abs(number):,f}{'%' * (column.unit == '%')}"
