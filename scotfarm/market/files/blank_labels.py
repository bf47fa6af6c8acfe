"""Fills in the labels that a pivot table writes only on the first row of each group."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise


def carry_labels_down(
    labels: Mapping[str, list[str]], needed: Sequence[str], is_data: Callable[[int], bool]
) -> list[int]:
    """Give blank labels the text above them, in place, and return the rows that were changed.

    `labels` holds the columns that say what a row is, from left to right, and `needed` names
    those that no row can do without. Nothing is changed unless the blanks have one likely meaning.
    A column that repeats its labels elsewhere has gaps and not groups, and a row that would
    repeat another is more likely a total.
    """
    if not any(header in needed and _written_once(cells) for header, cells in labels.items()):
        return []
    grouped = list(map(_written_once, labels.values()))
    rows = list(zip(*labels.values(), strict=True))
    changed = []
    for index in range(1, len(rows)):
        row = _continued(rows[index], rows[index - 1], grouped)
        if row != rows[index] and is_data(index) and is_data(index - 1):
            rows[index] = row
            changed.append(index)
    copies = Counter(rows)
    if any(copies[rows[index]] > 1 for index in changed):
        return []
    for column, cells in zip(labels.values(), zip(*rows, strict=True), strict=True):
        column[:] = cells
    return changed


def _written_once(cells: Sequence[str]) -> bool:
    return not all(cells) and not any(cell and cell == below for cell, below in pairwise(cells))


def _continued(
    row: tuple[str, ...], above: tuple[str, ...], grouped: Sequence[bool]
) -> tuple[str, ...]:
    """A row with the labels of the row above, as far as the first label that is its own."""
    for at, cell in enumerate(row):
        if cell != above[at] and (cell or not grouped[at]):
            return above[:at] + row[at:]
    return row
