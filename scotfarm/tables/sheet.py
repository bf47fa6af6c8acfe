"""One sheet of a workbook, with its merged cells and its hidden rows and columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from scotfarm.notices import Notice
from scotfarm.tables.grid import Grid, make_grid
from scotfarm.tables.limits import check_limit
from scotfarm.tables.numbers import has_entry, has_figure
from scotfarm.tables.table import Table, mask, with_cells
from scotfarm.words import first_few


class MergedRange(NamedTuple):
    """A range of cells that are merged into one. Rows and columns count from 0."""

    rows: range
    columns: range

    def __str__(self) -> str:
        corners = (cell_name(self.rows[end], self.columns[end]) for end in (0, -1))
        return ":".join(corners)


@dataclass
class Sheet:
    """One sheet's cells, with those that are merged or hidden. Rows and columns count from 0."""

    cells: list[list[Any]] = field(default_factory=list)
    # Where each row and column of `cells` lies, if empty ones were left out to save memory
    rows: Sequence[int] | None = None
    columns: Sequence[int] | None = None
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # By place in `cells`
    merged: list[MergedRange] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    hidden: bool = False
    # By column and sign, such as %, the last row whose number format shows that sign
    signs: dict[tuple[int, str], int] = field(default_factory=dict)

    def grid(self, name: str) -> Grid:
        """The sheet as a grid, with every cell in its own place and each error as text."""
        cells = self.cells
        if self.errors:
            width = max(len(cells[0]) if cells else 0, *(column + 1 for _, column in self.errors))
            cells = cells + [[]] * (max(self.errors)[0] + 1 - len(cells))
            cells = [row + [""] * (width - len(row)) for row in cells]
            for (row, column), error in self.errors.items():
                cells[row][column] = error
        grid = make_grid(name, cells, typed=True)
        if (self.rows or self.columns) and grid.columns:
            grid = _spread(grid, self.rows, self.columns)
        spans = {(b.rows[0], b.columns[0]): len(b.columns) for b in self.merged if b.columns[1:]}
        return replace(grid, spans=spans)


def cell_name(row: int, column: int) -> str:
    """A cell's name in a spreadsheet, such as B3. Rows and columns count from 0."""
    return f"{_letters(column)}{row + 1}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)


def _spread(grid: Grid, rows: Sequence[int] | None, columns: Sequence[int] | None) -> Grid:
    """The grid with its empty rows and columns put back."""
    height, width = len(grid.lengths), len(grid.columns)
    rows, columns = (rows or range(height))[:height], (columns or range(width))[:width]
    source = np.full(rows[-1] + 1, height)
    source[list(rows)] = np.arange(height)
    gap = pa.array([""], pa.large_string())
    cells = [gap.take(np.zeros_like(source))] * (columns[-1] + 1)
    stored = [np.zeros(len(source), dtype=bool)] * len(cells)
    for column, own, numbers in zip(
        columns, grid.columns, grid.stored_as_number or (), strict=True
    ):
        cells[column] = pa.concat_arrays([own, gap]).take(source)
        stored[column] = np.append(numbers, False)[source]
    return Grid(cells, np.where(source < height, len(cells), 0), stored)


def fill_merged(
    grid: Grid, top: int, merged: Iterable[MergedRange], name: str
) -> tuple[Grid, list[Notice]]:
    """Gives a merged cell's value to each record that it covers, with any warnings."""
    height, width = len(grid.lengths), len(grid.columns)
    blocks = [b for b in merged if top < b.rows[0] < height and b.columns[0] < width]
    if not blocks:
        return grid, []
    check_limit(
        name, "cells", sum(len(b.rows) * len(b.columns) for b in blocks if b.rows[-1] < height)
    )
    filled = sum(mask(pc.not_equal(cells, "")).astype(np.int32) for cells in grid.columns)
    headers, counts = grid.row(top), np.asarray(filled)
    values: dict[int, dict[int, tuple[int, int]]] = {}  # By column and row, the cell to copy
    across = []
    for block in blocks:
        row, column = block.rows[0], block.columns[0]
        cell = grid.columns[column][row].as_py()
        # A row with nothing of its own is only the lower half of a tall record.
        rows = (row + np.flatnonzero(counts[row : block.rows.stop])).tolist()
        others = [each for each in block.columns[1:] if each < len(headers) and headers[each]]
        if not (others and counts[row] > 1 and has_entry([cell])):
            others = []
        elif cell != "0" and has_figure(grid.columns[column].slice(row, 1)):
            across.append(block)
            others = []
        for each in (column, *others) if cell else ():
            values.setdefault(each, {}).update(dict.fromkeys(rows, (row, column)))
    down = [b for b in blocks if counts[b.rows[0] + 1 : b.rows.stop].any()]
    notes = [
        Notice(
            "table.merged_down",
            f"each of these merged cells is read in every row that it covers: {first_few(down)}",
        )
    ] * bool(down)
    notes += [
        Notice(
            "table.merged_across",
            "each of these merged cells has one figure under several headers, and is read under "
            f"the first only: {first_few(across)}",
        )
    ] * bool(across)
    return _copied(grid, values), notes


def _copied(grid: Grid, values: dict[int, dict[int, tuple[int, int]]]) -> Grid:
    columns, stored = list(grid.columns), list(grid.stored_as_number or ())
    was_stored = list(stored)
    for column, sources in values.items():
        texts = {row: grid.columns[c][r].as_py() for row, (r, c) in sources.items()}
        columns[column] = with_cells(columns[column], texts)
        stored[column] = stored[column].copy()
        stored[column][list(sources)] = [was_stored[c][r] for r, c in sources.values()]
    return replace(grid, columns=columns, stored_as_number=stored)


def hidden_parts(sheet: Sheet, headers: Sequence[str], table: Table) -> Iterator[Notice]:
    """A warning for each part of the table that a person who opens the workbook does not see."""
    if sheet.hidden:
        yield Notice("table.hidden_sheet", "the sheet is hidden, and was read")
    hidden = np.zeros(table.rows[-1], dtype=bool)
    for rows in sheet.hidden_rows:
        hidden[rows.start : rows.stop] = True
    columns = [
        f"'{header}'"
        for columns in sheet.hidden_columns
        for header in headers[columns.start : columns.stop]
        if header
    ]
    for what, found in (("row", table.rows[hidden[table.rows - 1]].tolist()), ("column", columns)):
        if found:
            many = len(found) > 1
            were = "s are hidden, and were" if many else " is hidden, and was"
            words = f"{len(found):,} {what}{were} read: {what}{'s' * many} {first_few(found)}"
            yield Notice("table.hidden_cells", words)
