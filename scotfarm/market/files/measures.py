"""Tells a price from a quantity or a percentage, by the words and units around it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from scotfarm.tables.text import plain_name

PERCENTAGE, QUANTITY, OTHER = "a percentage or a change", "a quantity", "not marked as a price"

_MONEY = r"(?:[£€$]|\b(?:gbp|eur|euros?|usd|lcu|slc|pence|pounds?|dollars?|cents?)\b)"
_UNIT_PRICE = re.compile(rf"{_MONEY}|\b(?:ppl|ppkg|p ?/|p per\b)")
_INDEX = re.compile(r"\bind(?:ex|ices)\b|= ?1(?:00)?\b")
_PRICE = re.compile(r"\bprices?\b|\bdeflator\b|^pp$")
_PERCENTAGE = re.compile(
    r"%|\b(?:per ?cent(?:age)?|pct|changes?|growth|inflation|differences?|deviations?|shares?"
    r"|yoy|y/y|year on year)\b"
)
# These only look like a percentage.
_HARMLESS = re.compile(
    r"[\d.,]+ ?% ?(?:butterfat|fat|protein|moisture|n)\b|= ?100 ?%"
    r"|\b(?:climate|no|policy) change\b|\binflation adjusted\b|\badjusted for inflation\b"
)
_QUANTITY = re.compile(
    r"\b(?:production|consumption|imports?|exports?|areas?|yields?|stocks|slaughter(?:ings?)?|use"
    r"|volumes?|quantity|quantities|supply|demand|deliveries|herds?|flocks?|numbers?|weights?"
    r"|balance sheets?)\b"
    rf"|{_MONEY} ?\(?(?:'?000s?|k|m|mn|bn|thousands?|millions?|billions?)\b"
    rf"|(?<![/\w])(?<!per )(?:'?000|1000|thousands?|millions?|billions?) {_MONEY}"
)
# Money, but not what a farm is paid for a unit of its product.
_OTHER = re.compile(
    r"\b(?:margins?|receipts|revenues?|returns|subsid(?:y|ies)|payments?|premiums?|consumer|retail"
    r"|anchor)\b|(?:/ ?|\bper )(?:ha|hectare|acre)\b"
)
_AMOUNT = re.compile(
    r"(?<![a-z])(?:[km]?t|tonnes?|tons?|kg|[mh]?l|litres?|liters?|head|hd|[km]?ha|hectares?|acres?"
    r"|bu|bushels?|thousands?|millions?|billions?)\b|(?<![\d.])1?[,' ]?000(?!\d)"
)
_NOMINAL = re.compile(r"\bnominal\b|\b(?:current|cash) (?:prices|terms)\b")
_BASIS = re.compile(r"(?:(?:real|nominal|terms|annual|average|mean|level|value) ?)*")


@dataclass(frozen=True)
class Description:
    """All that a file says of what a figure is."""

    label: str
    unit: str = ""
    element: str = ""  # From a column such as Variable
    others: tuple[str, ...] = ()  # The rest of its row, and its column's header
    heading: str = ""  # The last one above it that says what is measured
    among_quantities: bool = False

    @property
    def texts(self) -> tuple[str, ...]:
        return (self.label, self.unit, self.element, *self.others)


@cache
def _words(text: str) -> str:
    return _HARMLESS.sub(" ", plain_name(text).replace("_", " ").replace("\u2019", "'"))


def _has(pattern: re.Pattern[str], texts: Sequence[str]) -> bool:
    return any(pattern.search(_words(text)) for text in texts)


def names_price(*texts: str) -> bool:
    return any(_has(pattern, texts) for pattern in (_PRICE, _UNIT_PRICE, _INDEX))


@cache
def measure(text: str) -> str | None:
    """What the text says that a figure is, if that is not a price."""
    for pattern, kind in ((_PERCENTAGE, PERCENTAGE), (_QUANTITY, QUANTITY), (_OTHER, OTHER)):
        if _has(pattern, [text]):
            return kind
    # The tonne in 'Price (£/t)' is what the price is of.
    priced = _has(_PRICE, [text]) or _has(_UNIT_PRICE, [text])
    return QUANTITY if _has(_AMOUNT, [text]) and not priced else None


def heading_measure(text: str) -> str | None:
    """Output is a quantity only as a heading: in Defra's index it is a type of price."""
    return measure(text) or (QUANTITY if _words(text).endswith("output") else None)


@cache
def doubt(said: Description) -> str | None:
    """Why a figure is not taken for a price, if it is not."""
    for text in said.texts:
        if kind := measure(text):
            return f"'{text}' is {kind}"
    # There are too many other units and elements to list, so these must say that they are prices.
    for text in (said.unit, said.element):
        if not (names_price(text) or _BASIS.fullmatch(_words(text))):
            return f"'{text}' is {OTHER}"
    kind = heading_measure(said.heading)
    if _has(_UNIT_PRICE, said.texts) and kind != PERCENTAGE:
        return None
    if kind and not (kind == QUANTITY and _has(_PRICE, said.texts)):
        return f"the heading '{said.heading}' is {kind}"
    if said.among_quantities and not names_price(*said.texts):
        return f"it is among quantities, and {OTHER}"
    return None


def is_nominal(said: Description) -> bool:
    return _has(_NOMINAL, (*said.texts, said.heading))


@cache
def price_unit(said: Description) -> str:
    """Its currency and what that buys, in one spelling; 'index'; or nothing if it is not given."""
    spellings = {"gbp": "£", "eur": "€", "usd": "$", "pence": "p", "ppl": "p/l", " per ": "/"}
    for text in (said.unit, said.label, said.element):
        words = _words(text)
        for long, short in spellings.items():
            words = words.replace(long, short)
        if found := re.search(r"([£€$]|\bp) ?/ ?([\d,]*) ?([a-z])", words):
            return f"{found[1]}/{found[2].replace(',', '')}{found[3].replace('k', 'kg')}"
        if _INDEX.search(words):
            return "index"
    return ""
