"""A sheet or text file as rows of cells, and the search for the table among them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.tables.captions import Spans, find_headings
from scotfarm.tables.headings import over_columns, under_header
from scotfarm.tables.limits import check_limit, check_size
from scotfarm.tables.numbers import has_entry
from scotfarm.tables.table import Recogniser, Strings, Table, cell_text, mask, trimmed
from scotfarm.tables.text import plain_name

HEADER_ROWS = 200  # How far down a header is looked for

_CHUNK = 500  # Rows
_MOST_NOTES = 100
_NOTE = re.compile(r"(sources?|notes?|footnotes?|key)\b|[#*\u00a9\u2020]|[(\[]\w{1,6}[)\]] ", re.I)
_CITATION = re.compile(r"(sources?|notes?|footnotes?|key) ?\d*\s*(:|$)|\u00a9|\W+$", re.I)


@dataclass(frozen=True)
class Grid:
    """All the cells of a sheet or text file as text, before its header is found."""

    columns: list[Strings]  # Short rows are padded with empty cells.
    lengths: NDArray[np.int64]  # Of each row, as it was
    stored_as_number: list[Mask] | None = None
    spans: Spans = field(default_factory=dict)

    def row(self, index: int) -> list[str]:
        """The cells of one row, counted from 0."""
        return [cells[index].as_py() for cells in self.columns[: self.lengths[index]]]


def make_grid(name: str, rows: Iterable[Sequence[object]], typed: bool) -> Grid:
    """The grid of some rows, built in chunks so that few cells are Python objects at once."""
    rows, parts, numbers, lengths = iter(rows), [], [], list[int]()
    cells = 0
    while chunk := list(islice(rows, _CHUNK)):
        lengths += map(len, chunk)
        flat = list(chain.from_iterable(chunk))
        cells += len(flat)
        check_limit(name, "rows", len(lengths) - HEADER_ROWS)
        check_limit(name, "columns", max(map(len, chunk)))
        check_limit(name, "cells", cells)
        if typed:
            numbers.append(np.array([type(cell) in (float, int) for cell in flat], dtype=bool))
            flat = [cell_text(cell) for cell in flat]
        parts.append(trimmed(pa.array(flat, pa.large_string())))
    widths = np.array(lengths, np.int64)
    check_limit(name, "cells", len(widths) * int(widths.max(initial=0)))
    joined = pa.concat_arrays([*parts, pa.array([""], pa.large_string())])
    stored = np.concatenate([*numbers, [False]])
    starts = np.cumsum(widths) - widths
    columns, masks = [], []
    for column in range(widths.max(initial=0)):
        at = np.where(column < widths, starts + column, cells)
        columns.append(joined.take(at))
        masks += [stored[at]] if typed else []
    return Grid(columns, widths, masks or None)


def find_header(rows: Iterable[Sequence[str]], recognise: Recogniser) -> tuple[int, int]:
    """The score and index of the row with the most known headers; failing that, the fullest."""
    best = (-1, 0, 0, 0)
    for index, row in enumerate(islice(rows, HEADER_ROWS)):
        cells = [cell for cell in map(str.strip, row) if cell]
        score = (
            recognise(list({cell.lower(): cell for cell in cells}.values()))
            if len(cells) > 1 or (cells and not row[0].strip())  # The corner may be empty.
            else 0
        )
        # One known word is no more than chance.
        best = max(best, (score, 0, -index, score) if score > 1 else (0, len(cells), -index, score))
    return best[3], -best[2]


def top_rows(grid: Grid) -> list[list[str]]:
    """The first rows of a grid, among which its header is looked for."""
    columns = [cells.slice(0, HEADER_ROWS).to_pylist() for cells in grid.columns]
    rows = zip(zip(*columns, strict=True), grid.lengths, strict=False)
    return [list(row[:length]) for row, length in rows]


def cut_table(grid: Grid, top: int, blank: Table) -> Table:
    """The table under the header in row `top`, without empty rows and the notes below it."""
    name = blank.name
    filled = np.zeros(len(grid.lengths), dtype=np.int64)
    for cells in grid.columns:
        filled += mask(pc.not_equal(cells, ""))
    body = np.flatnonzero(filled)
    body = body[body > top]
    headers = grid.row(top) if len(body) else []
    headers, body = under_header(name, headers, grid.columns, body, first_row=1)
    below = _notes_below(grid, body, filled, headers)
    notes = [
        Notice("table.row_is_note", f"row {row + 1} is taken as a note: '{_opening(grid, row)}'")
        for row in below
    ]
    body = body[: len(body) - len(below)]
    if not len(body):
        raise InputError(f"{name}: needs a header and at least one row.")
    check_size(name, len(body), len(headers))
    upper = [grid.row(row) for row in range(top)]
    over = over_columns(upper, len(headers))
    if blank.reading.rename:
        headers = blank.reading.rename(headers, over)
    check_headers(name, headers)

    columns, numbers, above, placed = {}, {}, {}, {}
    unbroken = body[-1] - body[0] + 1 == len(body)
    for index, header in enumerate(headers):
        cells = grid.columns[index]
        cells = cells.slice(body[0], len(body)) if unbroken else cells.take(body)
        if not header and pc.any(pc.not_equal(cells, "")).as_py():
            header = f"column {index + 1}"
            notes.append(Notice("table.column_without_header", f"{header} has no header"))
        if header:
            columns[header], above[header], placed[index] = cells, over[index], header
            if grid.stored_as_number is not None:
                numbers[header] = grid.stored_as_number[index][body]
    table = replace(blank, columns=columns, rows=body + 1, stored_as_number=numbers)
    titles = tuple((row + 1, cell) for row, cells in enumerate(upper) for cell in cells if cell)
    footnotes = tuple((row + 1, " ".join(filter(None, grid.row(row)))) for row in below)
    headings = tuple(find_headings(upper, placed, grid.spans))
    table = replace(table, above=above, footnotes=footnotes, headings=headings)
    faults = _faults(grid, body, headers)
    return replace(table, faults=faults, notes=(*blank.notes, *notes), titles=titles)


def check_headers(name: str, headers: Sequence[str]) -> None:
    """Refuses headers that differ only in their case or spacing."""
    for key, count in Counter(map(plain_name, filter(None, headers))).items():
        if count > 1:
            raise InputError(f"{name}: column '{key}' appears {count} times.")


def _opening(grid: Grid, row: int) -> str:
    return " ".join(filter(None, grid.row(row)))[:40]


def _notes_below(
    grid: Grid, body: NDArray[np.intp], filled: NDArray[np.int64], headers: list[str]
) -> list[int]:
    """The last rows, as long as they are words and not records. One with a figure is a record."""
    below: list[int] = []
    columns = sum(map(bool, headers))
    for row in body[::-1][:_MOST_NOTES].tolist():
        cells = [cell for cell in grid.row(row) if cell]
        marked = bool(_NOTE.match(cells[0])) and " " in " ".join(cells)
        # A comma in a sentence can leave a year in a cell of its own.
        sentence = marked and len(cells[0].split()) > 2 and grid.lengths[row] != len(headers)
        if has_entry(cells[1:]) and not (sentence or _CITATION.match(cells[0])):
            break
        prose = len(cells) <= max(columns / 2, 1) and (" " in cells[0] or marked)
        alone = len(cells) == 1 and (marked or not filled[row - 1] or bool(_NOTE.match(cells[0])))
        cited = marked and " " in cells[0] and (len(cells) < columns or ":" in cells[0])
        if columns < 2 or not (alone or cited or prose):
            break
        below.insert(0, row)
    return below


def _faults(grid: Grid, body: NDArray[np.intp], headers: list[str]) -> dict[int, str]:
    """The rows that have too many or too few cells.

    A stray or missing separator shifts every later cell into the wrong column.
    """
    lengths = grid.lengths[body]
    allowed = [len(headers)]
    # Some programs end every row, or only the header, with a separator.
    usual = int(np.bincount(lengths).argmax())
    if usual < len(headers):
        allowed += [usual] * (not any(headers[usual:]))
    elif len(body) > 1 and (lengths == usual).all():
        beyond = (cells.take(body) for cells in grid.columns[len(headers) : usual])
        allowed += [usual] * (not any(pc.any(pc.not_equal(cells, "")).as_py() for cells in beyond))
    wrong = ~np.isin(lengths, allowed)
    return {
        row + 1: f"has {length} cells, but the header has {len(headers)}"
        for row, length in zip(body[wrong].tolist(), lengths[wrong].tolist(), strict=True)
    }
