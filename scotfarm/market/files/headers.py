"""What the headers of a price file mean, and which row holds them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from scotfarm.errors import InputError
from scotfarm.market.files.names import Names
from scotfarm.market.files.periods import is_part, read_period
from scotfarm.tables.read import read_table
from scotfarm.tables.table import Reading, Table, Titles
from scotfarm.tables.text import plain_name

_ROLES = {
    "scenario": re.compile(r"scenario(_name)?"),
    "period": re.compile(
        r"((calendar|crop|harvest|marketing|financial)_)?year|years|yr|date|months?|quarter|qtr"
        r"|(time_|reference_)?period|time|ref_date|year_month"
    ),
    "name": re.compile(r"item|driver|category|commodity|product|series(_name)?|name"),
    "value": re.compile(r"index|value|price|index_value|price_index|level|obs(ervation)?_value"),
}
UNITS = ("unit", "units", "unit_of_measure", "unit_measure", "uom", "unit_label")
ELEMENTS = (
    *("variable", "measure", "element", "indicator", "attribute", "metric"),
    *("statistic", "statistic_label"),
)
_REMARK = re.compile(
    r"note|source|comment|remark|flag|status|method|update|release|(^|_)publi[sc]|revis|author|quality"
    r"|conf_|decimals|^(row_?)?(id|key)$|^cdid$|^year_basis$|^freq|^time_freq|^dataflow$"
)
_PLACE = re.compile(
    r"(^|_)(reporter|partner|countr(y|ies)"
    r"|regions?|area|geo\w*|location|nation|territory|state|county)(_|$)"
)


@cache
def role(header: str) -> str | None:
    """What a column holds, by its header: "scenario", "period", "name", "value" or None."""
    name = plain_name(header.partition("(")[0])
    return next((each for each, names in _ROLES.items() if names.fullmatch(name)), None)


@cache
def is_remark(header: str) -> bool:
    """Whether a column is about a figure's source or standing, and not about what it is."""
    return bool(_REMARK.search(plain_name(header)))


@cache
def is_code(header: str) -> bool:
    """Whether a header is that of a publisher's codes."""
    return bool(re.search(r"code|^tlist|^c\d+v\d+$", header.lower()))


@cache
def is_place(header: str) -> bool:
    """Whether a header is that of countries or regions."""
    return bool(_PLACE.search(plain_name(header)))


@cache
def states_base(header: str) -> bool:
    """Whether a column's numbers give the base or the scale of the figures."""
    return bool(
        re.fullmatch(
            r"(index_|price_)?base(_year|_period)?|(reference|price)_year|(unit_)?mult(iplier)?|scale",
            plain_name(header),
        )
    )


def open_table(source: str, reading: Reading, names: Names) -> Table:
    """Read a table, taking as its header the row that has years or names a column of them.

    Failing that, the header is the row of names, since the years' own header is often left out.
    """
    reading, scores = replace(reading, rename=_told_apart), [0]

    def by_periods(cells: Sequence[str]) -> int:
        roles = set(filter(None, map(role, cells)))
        years = [period.year for period in map(read_period, cells) if period]
        ordered = sorted(years) in (years, years[::-1])
        # Years may start again under a second heading, but then they run one by one.
        if len(years) > 1 and max(years) - min(years) < (10 if ordered else 1) * len(years):
            score = 2 + len(roles)  # Prices can look like years, so a later row must not win.
        elif sum(map(is_part, cells)) > 1:
            score = 3 + len(roles)  # It wins over a row of years above it.
        else:
            score = len(roles) + 1 + any(map(names.match, cells)) if "period" in roles else 0
        scores.append(score)
        return score

    def by_names(cells: Sequence[str]) -> int:
        if not all(re.search(r"[^\W\d]{2}", cell) or read_period(cell) for cell in cells):
            return 0
        dated = any(map(read_period, cells))
        return 2 if dated else 2 + min(sum(bool(names.match(cell)) for cell in cells), 2)

    try:
        table = read_table(source, by_periods, reading)
        if max(scores) > 1:
            return table
    except InputError:
        if max(scores) > 1:
            raise
    return read_table(source, by_names, reading)


def _told_apart(headers: Sequence[str], over: Sequence[Titles]) -> list[str]:
    """Headers with what tells them apart: the year over a month, or the heading over a twin."""
    counts = Counter(map(plain_name, headers))
    renamed = []
    for header, above in zip(headers, over, strict=True):
        heading = above[-1][1] if above else ""
        if is_part(header) and (year := read_period(heading)):
            header = f"{year.year} {header}"
        elif header and counts[plain_name(header)] > 1:
            if header.isupper() and headers.count(header) == 1:
                header = f"{header} code"  # As in COMMODITY, Commodity
            elif heading:
                header = f"{header} ({heading})"
        renamed.append(header)
    return renamed
