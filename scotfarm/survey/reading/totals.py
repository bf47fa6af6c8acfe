"""Finds the rows that add up or average the others."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from scotfarm import data
from scotfarm.arrays import Mask
from scotfarm.tables.table import Strings, by_value, mask

_MEAN = r"(?:averages?|avg|means?|medians?)"
_TOTAL = r"(?:grand|sub)?totals?"
_AROUND = (
    r"(?:grand|sub|weighted|unweighted|simple|sample|survey|national|scotland|scottish|uk|all"
    r"|overall|of|for|the|per[ _]farm|farms|farm[ _]types?|types|holdings|regions|sizes)"
)
_GAP = r"[^\pL\d]"
_LEAD = r"[^\pL\d=@]"  # Text that looks like a formula is still only text.


def _alone(word: str) -> str:
    """The pattern of a word with only such others as 'grand' or 'farms', a code and brackets."""
    rest = rf"(?:{_GAP}+(?:{_AROUND}|{_TOTAL}|{_MEAN}|\d+{_GAP}+farms))*"
    return rf"^(?:\(\w+\))?{_LEAD}*(?:{_AROUND}{_GAP}+)*{word}{rest}{_GAP}*(?:[(\[].*)?$"


_SUMS = rf"{_alone(f'(?:{_TOTAL}|sum)')}|{_GAP}{_TOTAL}{_GAP}*$"
_MEANS = _alone(rf"(?:{_MEAN}|all|overall)")
_DOUBTFUL = (
    rf"\b(?:{_TOTAL}|{_MEAN})\b|^all\b.*\bfarms$|^sum of "
    r"|^(?:min|max|minimum|maximum|count|st(?:andar)?d?\.? ?dev\w*)$"
)
# Each pattern above needs one of these.
_ANY_WORD = "total|sum|average|avg|mean|median|all|min|max|count|dev"


def _like(cells: Strings, pattern: str) -> Mask:
    """Whether each cell matches a pattern.

    A pattern takes longer to compile than a farm does to solve, and most columns need none.
    """
    may = mask(pc.match_substring_regex(cells, _ANY_WORD, ignore_case=True))
    return mask(pc.match_substring_regex(cells, pattern, ignore_case=True)) if may.any() else may


def total_rows(
    ids: Strings | None, types: Strings | None, groups: Iterable[Strings], among: Mask
) -> Mask:
    """Whether each row is a total or an average of the others.

    A label that every row has is no total of the rest, but the level of the whole table.
    """
    totals = np.zeros(len(among), dtype=bool)
    marks = []
    if ids is not None:
        totals |= _like(ids, _SUMS)
        marks.append(_like(ids, _MEANS))
    if types is not None:
        distinct, which = by_value(types)
        marks.append(np.array([data.published_type(t) == "all_types" for t in distinct])[which])
    for cells in groups:
        coded = cells.dictionary_encode()
        overall = _like(coded.dictionary, rf"{_SUMS}|{_MEANS}|^(?:\(\w+\) )?{_TOTAL}\b")
        marks.append(overall[coded.indices.to_numpy()])
    for marked in marks:
        if (among & ~totals & ~marked).any():
            totals |= marked
    return totals & among


def says_total(cells: Strings) -> Mask:
    """Whether each cell says 'Total', in a column where that may be a grade and not a sum."""
    total = mask(pc.is_in(cells, pa.array(["Total", "TOTAL", "total"], cells.type)))
    return total & ~total.all()


def all_averages(ids: Strings) -> bool:
    """Whether every row is named as an average, as 'Dairy average' is."""
    return bool(_like(ids, rf"\b{_MEAN}\b").all())


def possible_totals(ids: Strings) -> Mask:
    """Whether each row has a name that could be a farm's or a total's.

    'Dairy average' may be a farm or not. If all the rows are so named, they are the farms.
    """
    doubtful = _like(ids, _DOUBTFUL)
    return doubtful & ~doubtful.all()
