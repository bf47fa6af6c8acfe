"""Years, quarters, months and dates, as publishers write them."""

import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache

from scotfarm.data import MONTHS
from scotfarm.tables.text import parse_year

# These say how sure a figure is, and not what it is.
_STATUS = (
    r"prov(?:isional)?|prel(?:im(?:inary)?)?|est(?:imat(?:es?|ed))?|proj(?:ect(?:ions?|ed))?"
    r"|forecast(?:s|ed)?|f'?cast|fcst|fc|rev(?:ised)?|actuals?|act|outturns?|outlook|final"
    r"|observed|histor(?:y|ic|ical)|past|future|expected|predicted|budget|plan(?:ned)?|assumed"
)
_STATUS_WORD = re.compile(rf"(?<![a-z])(?:{_STATUS})(?![a-z])\.?", re.I)
_MARK = re.compile(
    r"[(\[](?:[a-z]{1,2}|\d{1,2}|note ?\w{1,2}|[a-z](?:, ?[a-z])+)?\.?[)\]]"
    r"|[*\u2020\u2021#^\u00b9\u00b2\u00b3\u2070-\u2079\u02b0-\u02b8\u1d2c-\u1dbf]+"
    r"|(?<=\d)[ _/-]?[a-gpr]\.?$| [efpr]$| \d/$|(?<=\d{4}) \d\)$"
    r"|^(?:[efpxy]|[cfm]y|yr|(?:calendar |crop |harvest |marketing )?year)[ _]?(?=\d{4})"
)
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NAME = "(?:" + "|".join(f"{month[:3]}(?:{month[3:]})?" for month in MONTHS) + r"|sept)\.?"
_PART = rf"{_NAME}(?: ?(?:-|to|/) ?{_NAME})?|(?:q|qtr ?|quarter )[1-4]|[1-4]q|[hs][12]|m\d\d?"
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_WHOLE_YEAR = re.compile(r"(?:annual|year(?:ly)?|all months)?(?: ?(?:value|average|mean))?")
_DATES = tuple(
    re.compile(form)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<part>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<part>\d\d)(?P<day>[0-3]\d)?",
        rf"(?P<year>\d{{4}})(?:[-/ _]*(?P<part>{_PART}|\d\d)|[-/](?P<month>\d))",
        rf"(?P<year>\d{{4}})[-/ ]?(?P<part>{_NAME})[-/ ](?P<day>\d\d?)",
        r"(?P<year>\d{4})[- ]?w(?P<day>\d\d)",
        r"(?P<day>\d\d?)[-/. ](?P<part>\d\d?)[-/., ]+(?P<year>\d{4}|\d\d)",
        rf"(?:(?P<day>\d\d?)[-/. ])?(?P<part>{_PART})[-/.,' _]*(?P<year>\d{{4}}|\d\d)",
        rf"(?P<part>{_NAME}) (?P<day>\d\d?),? (?P<year>\d{{4}})",
        r"(?P<part>\d\d?)[-/., ]+(?P<year>\d{4})",
    )
)


@dataclass(frozen=True)
class TimeSpan:
    """A year, or the part of it that begins in `month` and lasts for `months`."""

    year: int
    month: int = 1
    months: int = 12
    day: int = 0  # Of a date, which counts as its month
    remark: str = ""  # What stood in brackets beside it, such as a unit


def without_status(text: str) -> str:
    """The text without words such as 'provisional' and 'forecast'."""
    return " ".join(_STATUS_WORD.sub(" ", text).split())


@cache
def read_period(text: str, monthly: bool = False) -> TimeSpan | None:
    """The period in a cell, whatever its marks. If `monthly`, 2011-12 is December 2011."""
    text = re.sub(r"[\u2010-\u2014]", "-", text.lower().removeprefix("'"))
    text = re.sub(r"[ t]\d\d?:\d\d.*", "", text)
    if not re.search(r"\d\d", text):
        return None
    bare = _MARK.sub("", without_status(text)).strip(" ,:_-")
    remarks = [each for each in _BRACKET.findall(bare) if not re.fullmatch(r"yr\d+|\W*", each)]
    bare = _MARK.sub("", _BRACKET.sub("", bare).strip()).strip(" ,:_-")
    year, part = _farming_year(bare), _date(bare)
    period = (part or year) if monthly else (year or part)
    return period and replace(period, remark=", ".join(remarks))


def _farming_year(text: str) -> TimeSpan | None:
    try:
        return TimeSpan(parse_year(text))
    except ValueError:
        return None


def _date(text: str) -> TimeSpan | None:
    match = next(filter(None, (form.fullmatch(text) for form in _DATES)), None)
    if not match:
        return None
    found = match.groupdict()
    year, day = int(found["year"]), int(found.get("day") or 0)
    if len(found["year"]) == 2:
        year += 2000 if year < 70 else 1900
    # A week stands in the month in which it begins.
    part = found.get("part") or found.get("month") or str(min((day - 1) * 7 * 12 // 365 + 1, 12))
    if part.isdigit() and int(part) > 12 >= day > 0:  # The month came first.
        part, day = str(day), int(part)
    period = part_of(TimeSpan(year), part) if 1900 <= year < 2200 else None
    return period and replace(period, day=day)


def serial_date(text: str) -> TimeSpan | None:
    """A date that a spreadsheet has saved as its count of days, such as 45658."""
    if not re.fullmatch(r"[2-7]\d{4}", text):
        return None
    day = date(1899, 12, 30) + timedelta(int(text))
    return TimeSpan(day.year, day.month, 1, day.day)


def part_of(year: TimeSpan, text: str, unit: str = "m") -> TimeSpan | None:
    """The month, quarter or half that a cell names. A bare number is a month, or the `unit`."""
    text = re.sub(r"[\u2010-\u2014]", "-", without_status(text).lower()).strip(" *()")
    text = _ROMAN.get(text, text) if unit == "q" else text
    text = unit + text if text.isdigit() else text
    if _WHOLE_YEAR.fullmatch(text):
        return year
    if not re.fullmatch(_PART, text):
        return None
    if digits := re.search(r"\d+", text):
        months = 1 if text[0] == "m" else 6 if text[0] in "hs" else 3
        first = (int(digits[0]) - 1) * months + 1
    else:
        short = [month[:3] for month in MONTHS]
        named = [short.index(name[:3]) + 1 for name in re.findall(_NAME, text)]
        first, months = named[0], (named[-1] - named[0]) % 12 + 1
    return replace(year, month=first, months=months) if 1 <= first <= 12 else None


def is_part(text: str) -> bool:
    """Whether the text names a month, a quarter or a half, with no year."""
    return bool(re.fullmatch(_PART, text.lower()))


def are_months(texts: list[str]) -> bool:
    """Whether some of these periods can only be months, so that 2011-12 among them is one too."""
    dashed = (text for text in set(texts) if re.fullmatch(r"\d{4}[-/](0[1-9]|1[0-2])", text))
    return any(not _farming_year(text) for text in dashed)
