"""Recognises rows that are the averages of groups, so that they are not reported as farms."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pyarrow as pa

from scotfarm.notices import GROUP_AVERAGES, Notice
from scotfarm.survey.reading.layout import Rule, averages_warning
from scotfarm.survey.reading.totals import all_averages
from scotfarm.tables.captions import captions_of
from scotfarm.tables.table import Strings, Table, by_value

_COUNT = r"(\d{1,3}(?:[, .]\d{3})+|\d+)"
_RANGE = re.compile(
    rf"(?:from |between )?{_COUNT} ?(?:[-\u2010-\u2014]|to|and) ?(?:<=?|under )? ?{_COUNT}"
    rf"|(?:>=?|\u2265|over|at least|more than) ?{_COUNT}|{_COUNT} ?(?:\+|or more|and over)",
    re.I,
)
_FEWER = re.compile(rf"(?:<=?|\u2264|under|(?:less|fewer) than) ?{_COUNT}", re.I)
_AVERAGED = re.compile(
    r"\bgroup (?:averages?|means)\b|\b(?:averages?|means?)(?: \w+)? "
    r"(?:per (?:farm|holding|business)|by (?:farm |size |type|region))|\bper[ -]farm averages\b"
    r"|\bper average (?:farm|holding|business)",
    re.I,
)


def lower_ends(cells: Strings) -> Strings | None:
    """Sample sizes, with the fewest farms that each range allows. None if there is no range."""
    distinct, which = by_value(cells)
    least = [_lower_end(cell) for cell in distinct]
    return None if least == distinct else pa.array(least, cells.type).take(which)


def _lower_end(cell: str) -> str:
    words = " ".join(cell.split())
    if found := _RANGE.fullmatch(words):
        return str(max(int(re.sub(r"\D", "", next(filter(None, found.groups())))), 1))
    return "1" if _FEWER.fullmatch(words) else cell


def without_ranges(table: Table, rule: Rule | None) -> tuple[Table, bool]:
    """The table with a number for each range of sample sizes, and whether it had any."""
    found = {header: lower_ends(table.columns[header]) for header in (rule.sum if rule else ())}
    least = {header: cells for header, cells in found.items() if cells is not None}
    return replace(table, columns=table.columns | least), bool(least)


def signs_of_averages(
    table: Table, ids: Strings, ranges: bool, said: Iterable[Notice]
) -> list[Notice]:
    """A warning, if rows that have no sample size above one are still shown to be averages."""
    signs = [
        caption.quoted
        for caption in captions_of(table)
        if not caption.headers and _AVERAGED.search(caption.text)
    ]
    signs += ["its sample sizes are ranges"] * ranges
    signs += ["every farm_id names an average"] * all_averages(ids)
    if not signs or any(warning.code == GROUP_AVERAGES for warning in said):
        return []
    return [averages_warning(signs[0], "; give each one's sample size as sample_farms")]
