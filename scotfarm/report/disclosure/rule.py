"""The rule that no figure rests on too few sample farms."""

from collections.abc import Sequence

from scotfarm.report.document.model import Cell, Symbol

NOISE = 1e-3  # In pounds, head, hectares or tonnes: less than this is only the solver's.


def suppressed(cells: Sequence[Cell], allowed: Sequence[bool]) -> list[Cell]:
    return [
        cell if safe else Symbol.CONFIDENTIAL for cell, safe in zip(cells, allowed, strict=True)
    ]
