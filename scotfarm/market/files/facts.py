"""What a file states about a figure's unit, base and place, which one series must keep to."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from scotfarm.market.files.measures import CHAINED, CURRENCIES, INDEX, Description, words
from scotfarm.market.files.names import beside_unit
from scotfarm.market.files.periods import without_status

Facts = Mapping[str, str]  # Such as the unit, by the words that a message calls it

UNIT, CURRENCY, BASE, BASIS, KIND = "unit", "currency", "base", "basis", "kind of index"
WORDING, WEIGHT = "description", "weight"
LEVEL, ON_LAST_YEAR, OTHER_CHAIN = "a level", "previous year=100", "chained"

_YEARS = r"(?:19|20)\d\d(?:[ /](?:19|20)?\d\d\b)?"
_WITHIN = r"(?:\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|q[1-4])[a-z]* )?"
_BASE = re.compile(
    rf"({_WITHIN}{_YEARS})\)? ?= ?1(?:00)?\b"
    rf"|\b(?:base(?: year| period)?|constant):? \(?({_YEARS})"
    rf"|\b100 in ({_YEARS})|\b(?:in|at|real) ({_YEARS}) (?:prices|terms)|^({_YEARS}) prices$"
    rf"|^i(\d\d)$|^index,? \(?({_YEARS})\)?$"
)
_NOMINAL = re.compile(r"\bnominal\b|\b(?:current|cash) (?:prices|terms)\b")
_REAL = re.compile(
    rf"\breal\b(?! fat)|\bdeflated\b|\bconstant (?:prices|{_YEARS})|\b(?:in|at) {_YEARS} prices"
)
_WEIGHT = re.compile(r"\b(?:(live(?: ?weight)?|lwt?)|dead ?weight|dwt?|carcas[se])\b")
_SPELLINGS = {
    r"gbp|\bpounds?(?: sterling)?\b": "£",
    r"\beur(?:os?)?\b": "€",
    r"\busd\b|\bus ?\$|\b(?:us )?dollars?\b": "$",
    r"\bpence\b": "p",
    r"\bppl\b": "p/l",
    r" per ": "/",
    r"/ ?(?:mt|metric ton)": "/t",
}
_EARLIER = re.compile(r"(?:previous|preceding|prior) (?:year|period|month)|year (?:before|earlier)")
_LAST_YEAR = re.compile(r"\b(?:years?|yr|py|[ty] 1)\b")
_WITHIN_A_YEAR = re.compile(r"month|quarter|prices")


@cache
def facts(said: Description) -> Facts:
    """What the file states of a figure: its unit, currency, base, basis and so on.

    The nearest statement of each fact holds: a row's own before a heading's or a title's.
    """
    own = [_spelt(text) for text in (said.unit, said.label, said.element, *said.others)]
    near = [*own, *map(_spelt, (said.group, said.heading, *said.above))]
    every = [*near, *map(_spelt, said.titles)]
    found = {
        UNIT: _first(map(_unit, near)),
        CURRENCY: _first(map(_currency, near)),
        BASE: _first(map(_base, every)),
        BASIS: _first(map(_basis, every)),
        WEIGHT: _first(map(_weight, near)),
        KIND: _first(map(_kind, every)) or LEVEL,
        WORDING: beside_unit(said.label),
    }
    found |= {name: _plain(value) for name, value in said.dimensions}
    return {name: value for name, value in found.items() if value}


def differing(one: Facts, other: Facts) -> str | None:
    """The first fact that both state, and state differently."""
    return next((n for n in one if other.get(n, one[n]) != one[n]), None)


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")


@cache
def _spelt(text: str) -> str:
    text = words(text)
    for long, short in _SPELLINGS.items():
        text = re.sub(long, short, text)
    return text


def _plain(value: str) -> str:
    value = without_status(value)
    return re.sub(r"\bprices\b", "price", _spelt(value)) if re.search(r"\w", value) else ""


def _unit(text: str) -> str:
    if found := re.search(r"([£€$]|\bp) ?/ ?([\d,]*) ?([a-z])", text):
        return f"{found[1]}/{found[2].replace(',', '')}{found[3].replace('k', 'kg')}"
    return "index" if INDEX.search(text) else ""


def _currency(text: str) -> str:
    found = re.search(rf"\b(?:nz|au?|ca?)\$|[£€$]|\b(?:{CURRENCIES})\b|\b[pc](?= ?/)|^p$", text)
    return found[0] if found else ""


def _base(text: str) -> str:
    text = re.sub(r".*\brebased(?: to| on|:) (\S+ ?= ?100).*", r"\1", text)
    bases = ["".join(groups) for groups in _BASE.findall(text)]
    bases = [f"20{base}" if len(base) == 2 else base.replace(" ", "-") for base in bases]
    if re.search(r"rebased|(?<!chain )linked|spliced|rescaled|converted", text):
        return ""  # It names an old base too.
    return " and ".join(dict.fromkeys(bases))


def _basis(text: str) -> str:
    nominal, real = bool(_NOMINAL.search(text)), bool(_REAL.search(text))
    if re.search(r"\bnot\b", text) or nominal == real:
        return ""
    return "nominal" if nominal else "real"


def _weight(text: str) -> str:
    found = _WEIGHT.search(text)
    return "" if not found else "liveweight" if found[1] else "deadweight"


def _kind(text: str) -> str:
    if found := CHAINED.search(text):
        yearly = _LAST_YEAR.search(found[0]) and not _WITHIN_A_YEAR.search(found[0])
        return ON_LAST_YEAR if yearly else OTHER_CHAIN
    if _base(text) or _unit(text) not in ("", "index"):
        return LEVEL
    on_earlier = INDEX.search(text) and _EARLIER.search(text)
    return OTHER_CHAIN if on_earlier or re.search(r"\bchain(?:ed| base| linked| ind)", text) else ""
