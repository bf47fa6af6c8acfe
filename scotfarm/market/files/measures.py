"""Tells a price from a quantity or a percentage, by the words and units around it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from scotfarm.tables.text import plain_name

PERCENTAGE, QUANTITY, OTHER = "a percentage or a change", "a quantity", "not marked as a price"

CURRENCIES = "lcu|slc|dkk|sek|nok|pln|czk|huf|chf|nzd|aud|cad|brl|cny|jpy"
_MONEY = (
    rf"(?:[£€$]|\b(?:gbp|eur|euros?|usd|{CURRENCIES}|pence|pounds?|dollars?|cents?|currency)\b)"
)
_UNIT_PRICE = re.compile(rf"{_MONEY}|\b(?:ppl|ppkg|[pc] ?/|p per\b)")
INDEX = re.compile(r"\bind(?:ex|ices)\b|= ?1(?:00)?\b|\bbase(?: year)?:? \d{4}|^i\d\d\b")
_EARLIER = r"(?:prev(?:ious|\.)?|preceding|prior|last|corresponding|same)"
CHAINED = re.compile(
    rf"(?:\b{_EARLIER} ?(?:year|yr|period|month|quarter)[a-z' ]{{0,40}}|\b[ty] 1|\bpy"
    r"|\b(?:year|month|quarter) (?:before|earlier|ago))\)? ?(?:=|\bas\b|\bis\b) ?1(?:00)?\b"
    rf"|\b100 ?= ?{_EARLIER} \w+|\b{_EARLIER} year'?s? prices"
    r"|\b(?:base:?|ratios? to|relatives? to|index on) (?:the )?"
    rf"(?:{_EARLIER} \w+|year (?:before|earlier))|\blink (?:factors?|relatives?)"
)
# With no other unit before it, this says what a price is of.
_PER_UNIT = re.compile(r"(?:^|\(|, )per (?:tonne|kg|litre)\)?$")
_PRICE = re.compile(r"\bprices?\b|\bdeflator\b|^pp$")
_PERCENTAGE = re.compile(
    r"%|\b(?:per ?cent(?:age)?|pct|pch|changes?|growth|inflation|differences?|deviations?|shares?"
    r"|yoy|y/y|year on year)\b"
)
# These only look like a percentage.
_HARMLESS = re.compile(
    r"[\d.,]+ ?% ?(?:butterfat|fat|protein|moisture|n)\b|= ?100 ?%"
    r"|\b(?:climate|no|policy) change\b"
    r"|\bweighted by [a-z ]+"
    r"|\bfor (?:human )?consumption\b|(?:(?<=live)|(?<=dead)|(?<=carcas[se])) weight\b"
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
_SOLD_BY = "t|tonne|kg|l|litre|head"
_BASIS = re.compile(
    r"(?:(?:real|nominal|terms|annual|average|mean|level|value|per (?:tonne|kg|litre)) ?)*"
)
_BY_PRODUCT = re.compile(r"straw|seed|powder|meal|wool|stores?|cull")
# A remark or a footnote that is about the figures themselves
OF_THE_FIGURES = re.compile(
    r"\b(?:all )?(?:figures|values|data) (?:are|in)\b|^units?:"
    r"|^(?:annual )?(?:%|per ?cent\w*)(?: change.*)?$|^(?:thousand|million|'000) \w+$"
)
# A title is a sentence, and may speak of anything, so fewer words in it count.
_ASIDE = re.compile(
    r"^(?:sources?|notes?)\b(?!.*\b(?:figures|values|data) (?:are|in)\b).*"
    r"|.*(?:\u00a9|https?:).*|\d[\d.]* ?(?:%|per ?cent)"
    r"|\b(?:deflated|under|after|assuming|if|with|(?<=prices )and|excluding|weighted)\b[^,;:(]*"
    r"|(?:\w+ ){0,3}(?:scenario|ban|shock|tariffs?)\b|\b(?:current|constant|\d{4}) prices\b"
    r"|\bcosts? of production\b|\bmeans of (?:agricultural )?production\b|\beuro area\b"
)
# These say how a total is valued, so they do not make it a price.
_VALUED_AT = re.compile(r"(?:current|constant|\d{4}|\bat (?:market|basic|producer)) prices")
_UNADJUSTED = re.compile(
    r"\b(?:not |un)(?:adjusted for inflation|inflation.adjusted|deflated|in real terms)"
    r"|money.of.the.day|\bat outturn prices",
    re.I,
)
_TITLE_PERCENTAGE = re.compile(
    r"%|\b(?:per ?cent(?:age)?|pct|yoy|y/y|year on year|(?:annual|yearly|price) (?:changes?|growth"
    r"|inflation)|(?:changes?|growth|deviations?|differences?) (?:on|from|over|rates?)"
    r"|rates? of (?:change|growth|inflation)|inflation rates?)\b|^(?:changes?|growth|inflation)$"
    r"|^(?:changes?|growth) in\b"
)
_TITLE_TOTAL = re.compile(
    rf"{_MONEY} ?\(?(?:'?000s?|m|mn|bn|thousands?|millions?|billions?)\b"
    rf"|(?<![/\w])(?<!per )(?:thousands?|millions?|billions?) {_MONEY}"
)
_TITLE_QUANTITY = re.compile(
    r"\b(?:production|consumption|imports|exports|areas?|yields?|stocks|slaughter(?:ings)?|volumes?"
    r"|quantit(?:y|ies)|deliveries|numbers|balance sheets?|supply and use|tonnes|kt|head|hectares"
    r"|litres|thousands?|millions?|self sufficiency)\b|'000"
    r"|\bvalue of\b|\b(?:agricultural|gross|total|farm) output\b(?!.*ind)"
)


@dataclass(frozen=True)
class Description:
    """All that a file says of what a figure is."""

    label: str
    unit: str = ""
    element: str = ""  # From a column such as Variable
    others: tuple[str, ...] = ()  # The rest of its row, and its column's header
    heading: str = ""  # The last one above it that says what is measured
    among_quantities: bool = False
    group: str = ""  # The heading just above it, whatever that says
    above: tuple[str, ...] = ()  # The headings over its column, nearest first
    titles: tuple[str, ...] = ()  # Those of the whole table, and the sheet's name
    dimensions: tuple[tuple[str, str], ...] = ()  # Such as its country, each after where it is
    series_break: str = ""  # A remark in its row that tells of a break in the series

    @property
    def texts(self) -> tuple[str, ...]:
        """The texts that belong to the figure's own row and column."""
        return (self.label, self.unit, self.element, *self.others)

    def with_column(self, column: "Description") -> "Description":
        """A row's description, with what is said of one of its columns."""
        return replace(
            self,
            label=self.label or column.label,
            unit=self.unit or column.unit,
            others=(*self.others, *column.others, *([column.unit] if self.unit else [])),
            above=self.above + column.above,
            dimensions=self.dimensions + column.dimensions,
        )


@cache
def words(text: str) -> str:
    """The text in lower case, without the phrases that only look like a measure."""
    text = _UNADJUSTED.sub("nominal", text)
    text = re.sub(r"inflation.adjusted|adjusted for inflation", "real", text, flags=re.I)
    return _HARMLESS.sub(" ", plain_name(text).replace("_", " ").replace("\u2019", "'"))


def _has(pattern: re.Pattern[str], texts: Sequence[str]) -> bool:
    return any(pattern.search(words(text)) for text in texts)


def names_price(*texts: str) -> bool:
    """Whether any of these texts speaks of a price, a unit of money or an index."""
    return any(_has(pattern, texts) for pattern in (_PRICE, _UNIT_PRICE, INDEX, CHAINED))


def has_unit(text: str) -> bool:
    """Whether a text names a unit of quantity, or says that figures are in some currency."""
    return _has(_AMOUNT, [text]) or bool(re.search(rf"\bin {_MONEY}", words(text)))


def is_only_a_measure(text: str) -> bool:
    """Whether a text such as 'Exports' or 'EUR' names what is measured, and says nothing more."""
    rest = words(text)
    for pattern in (_PERCENTAGE, _QUANTITY, _OTHER, _UNIT_PRICE, _PRICE):
        rest = pattern.sub("", rest)
    return rest != words(text) and not re.search(r"\w", rest)


def is_price_unit(text: str) -> bool:
    """Whether a text is only the unit of a price, such as 'p/litre' or 'in euros per tonne'."""
    unit = rf"(?:prices? )?(?:in )?(?:{_MONEY}|p)(?: ?(?:/|per) ?(?:100 ?)?(?:{_SOLD_BY}))?"
    return words(text) != "p" and bool(re.fullmatch(unit, words(text)))


@cache
def measure(text: str) -> str | None:
    """What the text says that a figure is, if that is not a price."""
    for pattern, kind in ((_PERCENTAGE, PERCENTAGE), (_QUANTITY, QUANTITY), (_OTHER, OTHER)):
        if _has(pattern, [text]):
            return kind
    # The tonne in 'Price (£/t)' is what the price is of.
    priced = any(_has(pattern, [text]) for pattern in (_PRICE, _UNIT_PRICE, CHAINED))
    return QUANTITY if _AMOUNT.search(_PER_UNIT.sub("", words(text))) and not priced else None


def heading_measure(text: str) -> str | None:
    """What a heading says that the figures under it are, if they are not prices.

    Output is a quantity only as a heading: in Defra's index it is a type of price.
    """
    return measure(text) or (QUANTITY if words(text).endswith("output") else None)


@cache
def title_measure(titles: tuple[str, ...]) -> tuple[str, str] | None:
    """The first title that says the figures are not prices, and what it says that they are."""
    priced = any(
        _PRICE.search(text) or (_UNIT_PRICE.search(text) and not _TITLE_TOTAL.search(text))
        for title in titles
        for text in [_VALUED_AT.sub("", words(title))]
    )
    for title in titles:
        text = _ASIDE.sub(" ", words(title)).strip()
        if _TITLE_PERCENTAGE.search(text) and not CHAINED.search(words(title)):
            return title, PERCENTAGE
        # A title that is only a unit, such as 'Thousand tonnes', holds whatever the others say.
        unit = not re.search(r"[a-z]", re.sub(r"units?|\bin\b|\bof\b", "", _AMOUNT.sub("", text)))
        if _TITLE_TOTAL.search(text) or (_TITLE_QUANTITY.search(text) and not priced):
            return title, QUANTITY
        if unit and re.search(r"thousand|million|000", text) and _AMOUNT.search(text):
            return title, QUANTITY
        if _OTHER.search(text) and not (priced and re.search(r"\band\b", words(title))):
            return title, OTHER
    return None


def non_price_headings(said: Description) -> Iterator[tuple[str, str]]:
    """The headings and titles that say a figure is not a price, each with what it is instead."""
    if kind := heading_measure(said.heading):
        yield f"the heading '{said.heading}'", kind
    for text in said.above:
        if words(text) == "output":
            yield f"the heading '{text}'", QUANTITY
        elif found := title_measure((text,)):
            yield f"the heading '{text}'", found[1]
    nearer = [text for text in (said.heading, *said.above) if not heading_measure(text)]
    if (found := title_measure(said.titles)) and not (
        found[1] == QUANTITY and _has(_PRICE, nearer)
    ):
        yield f"the title or sheet '{found[0]}'", found[1]


@cache
def why_not_a_price(said: Description) -> str | None:
    """Why a figure is not taken for a price, if it is not."""
    for text in said.texts:
        if kind := measure(text):
            return f"'{text}' is {kind}"
    for text in said.others:
        if _BY_PRODUCT.fullmatch(words(text)) and words(text)[:4] not in words(said.label):
            return f"'{text}' is another product"
    # There are too many other units and elements to list, so these must say that they are prices.
    for text in (said.unit, said.element):
        if not (names_price(text) or _BASIS.fullmatch(words(text))):
            return f"'{text}' is {OTHER}"
    in_money = _has(_UNIT_PRICE, said.texts)
    for where, kind in non_price_headings(said):
        # A shop's price is in money too, so a unit does not make it the farm's.
        own = in_money and not re.search(r"retail|consumer", where, re.I)
        if kind == PERCENTAGE or not (own or (kind == QUANTITY and _has(_PRICE, said.texts))):
            return f"{where} is {kind}"
    if said.among_quantities and not names_price(*said.texts):
        return f"it is among quantities, and {OTHER}"
    return None
