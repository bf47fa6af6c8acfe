"""Tells a price file's remarks from its columns that say what a figure is, and finds breaks."""

import re
from collections.abc import Mapping, Sequence

from scotfarm.market.files.facts import BASE, BASIS, KIND, LEVEL, UNIT, WEIGHT, facts
from scotfarm.market.files.headers import ELEMENTS, UNITS, is_code, is_place, role, states_base
from scotfarm.market.files.measures import Description, has_unit, is_only_a_measure, words
from scotfarm.market.files.names import Names, is_grade
from scotfarm.market.files.periods import without_status
from scotfarm.tables.text import plain_name

_OF_THE_SERIES = re.compile(
    r"(^|_)(type|kind|grade|class|variety|breed|spec\w*|market|contract|system|sector|series|origin"
    r"|destination|place|port|buyer|seller|basis|base|terms|units?|currency|ccy)(_|$)"
)
# A place that is not listed is still named in the warning that its column brings.
_COUNTRY = re.compile(
    r"(?:the |northern |republic of )?(?:ireland|france|germany|netherlands|belgium|denmark|poland"
    r"|spain|italy|austria|sweden|finland|norway|ukraine|russia|europe(?:an union)?|eu ?\d*|world"
    r"|usa?|united states|canada|brazil|argentina|australia|new zealand|nz|china|india)"
)
_BREAK = re.compile(
    r"\bbreaks? in\b|\bseries break|^break$|\bre ?based\b|\bnew base\b|\bdiscontinuit"
    r"|\bnot (?:\w+ )?comparable|\b(?:base|definition|unit)(?: year)? (?:change|differ)"
    r"|\bchange (?:of|in) (?:the )?(?:base|definition|unit)"
)


def may_be_free_text(header: str, cells: Sequence[str], names: Names) -> bool:
    """Whether neither a column's header nor any of its cells says what a figure is."""
    name = plain_name(header)
    if name in (*UNITS, *ELEMENTS) or _OF_THE_SERIES.search(name):
        return False
    if any(test(header) for test in (role, is_place, is_code, states_base)):
        return False
    return not any(_defines(without_status(cell), names) for cell in set(cells))


def _defines(cell: str, names: Names) -> bool:
    """Whether a cell could be a unit, a base, or the name of another series."""
    stated = facts(Description("", others=(cell,)))
    return bool(cell) and (
        stated[KIND] != LEVEL
        or any(fact in stated for fact in (UNIT, BASE, BASIS, WEIGHT))
        or any(test(cell) for test in (has_unit, is_only_a_measure, is_grade, names.match))
        or bool(_COUNTRY.fullmatch(words(cell)) or re.search(r"\bvat\b", words(cell)))
    )


def varies_only_by_period(
    text: Mapping[str, Sequence[str]], header: str, series: Sequence[str], time: Sequence[str]
) -> bool:
    """Whether a column changes within a series, and never tells two figures of one period apart."""
    cells = list(map(without_status, text[header]))

    def varies_within(headers: Sequence[str]) -> bool:
        keys = [tuple(text[each][index] for each in headers) for index in range(len(cells))]
        return len(set(zip(keys, cells, strict=True))) > len(set(keys))

    return varies_within(series) and not varies_within([*series, *time])


def tells_of_break(text: str, header: str = "") -> bool:
    """Whether a remark says that a series may be broken. Statistics offices flag that with a b."""
    flagged = re.search(r"flag|obs_status", plain_name(header)) and re.fullmatch(
        r"b[defpu]{0,3}", text.lower()
    )
    return bool(flagged or _BREAK.search(words(text)))
