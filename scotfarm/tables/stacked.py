"""A header on two rows, in which some columns are named above and the others below."""

from dataclasses import replace
from itertools import zip_longest

import pyarrow.compute as pc

from scotfarm.tables.grid import Grid
from scotfarm.tables.numbers import has_entry
from scotfarm.tables.table import Recogniser, with_cells


def join_header(grid: Grid, top: int, recognise: Recogniser) -> tuple[Grid, int]:
    """The grid with every name in the header's lower row, and that row. `top` is either one."""
    if top + 2 < len(grid.lengths) and _names_below(grid, top, recognise):
        top += 1
    elif not (0 < top < len(grid.lengths) and _names_above(grid, top, recognise)):
        return grid, top
    columns, lengths = list(grid.columns), grid.lengths.copy()
    for column, (upper, lower) in enumerate(_pairs(grid, top - 1)):
        name = f"{upper} {lower}".strip()
        if upper and (not lower or recognise([name]) > recognise([lower])):
            columns[column] = with_cells(columns[column], {top - 1: "", top: name})
            lengths[top] = max(lengths[top], column + 1)
    return replace(grid, columns=columns, lengths=lengths), top


def _pairs(grid: Grid, upper: int) -> list[tuple[str, str]]:
    return list(zip_longest(grid.row(upper), grid.row(upper + 1), fillvalue=""))


def _names_below(grid: Grid, top: int, recognise: Recogniser) -> bool:
    """Whether the next row names columns, which the header leaves blank or only groups."""
    pairs = [pair for pair in _pairs(grid, top) if any(pair)]
    if not pairs or pairs[0][1] or has_entry([lower for _, lower in pairs]):
        return False
    over_names = [upper for upper, lower in pairs if lower and recognise([lower])]
    return len(over_names) > 1 or any(not recognise([upper]) for upper in over_names)


def _names_above(grid: Grid, top: int, recognise: Recogniser) -> bool:
    """Whether the row before has the known name of a column that the header leaves blank."""
    pairs = _pairs(grid, top - 1)
    above = [upper for upper, _ in pairs if upper]
    if len(above) < 2 or has_entry(above):  # It is a title.
        return False
    return any(
        recognise([upper]) and pc.any(pc.not_equal(cells.slice(top + 1), "")).as_py()
        for (upper, lower), cells in zip(pairs, grid.columns, strict=False)
        if upper and not lower
    )
