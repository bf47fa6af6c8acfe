"""The phrases in which a title, heading or note states a unit, and the figures that each covers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_ZEROS = r"(?<![\d,.])['\u2018\u2019]?000['\u2019]?s?(?!\d|,\d)"
_THOUSAND = rf"(?:{_ZEROS}|thousands?|(?:(?<=\bin )|(?<=[(£€])|^)1[, ]?000s?)"
_CURRENCY = r"(?:[£€]|(?<![a-z])(?:gbp|eur|euros?|pounds)(?![a-z]))"
_IN = r"(?:^|\b(?:in|are|as) |[(\[:;,=-] ?)"  # What comes before a unit that is being declared
_END = r"(?= ?(?:$|[)\].;,]|and\b|unless\b|except\b))"
_PER = r" ?(?:\bper |/ ?)"
_HECTARES = r"\bha\b|hectare"
_POUNDS, _EURO = r"£|\bgbp\b|pounds|sterling", r"€|\bk?eur\b|\beuros?\b"
_ALL = r"\b(?:figures|results|money|amounts|values|accounts)(?: is| are)?,?"
_MONEY = r"(?:costs|overheads|expenses|outputs?|incomes?|subsidies)"
_ALL_MONEY = rf"^(?:notes?: )?(?:all )?{_MONEY}(?:(?:,| and) {_MONEY})*(?: is| are)?,?"

# These name a unit without saying that the table is in it.
_ASIDES = re.compile(
    r"\b(?:nearest|from) (?:[£€] ?)?(?:acres|euros?|thousands?|millions?|['\u2019]?[\d,]+|k\b)"
    r"(?: pounds)?|\beuro[ -](?:area|zone|funded)\b"
    r"|(?<![\d/-])(?!(?:19|20)\d\d )[1-9][\d,.]* ?(?:(?:acres?|gallons|kg)\b|%)"
    r"|[£€] ?(?!1,?000s?(?:$|[)\]]))[1-9][\d,.]*(?: ?(?:[km]\b|million|thousand))?"
    r"|(?-i:\b(?!In\b|Areas?\b|Land\b|Crops?\b|Farms\b|Data\b)[A-Z][a-z]+ Acres\b)",
    re.I,
)


@dataclass(frozen=True)
class Phrase:
    """A way of stating a unit in words, and the kinds of figure that it is about."""

    covers: str  # Kinds of figure
    pattern: str
    in_header: str = ""  # The same unit as a header states it
    ours: str = ""  # The model's own unit, which the same sentence may name too
    scale: bool = False  # If so, a header that says only £ or ha does not contradict it.


def _money_in(word: str) -> str:
    return rf"{_CURRENCY}[ (,]*(?:in )?{word}(?![a-z])|(?<![a-z]){word} ?(?:of )?{_CURRENCY}"


_PHRASES = (
    Phrase(
        "area", rf"(?<!per )(?<!/)\bacres\b|{_IN}(?:acre|ac|acreages?){_END}", "acre", _HECTARES
    ),
    Phrase(
        "area",
        rf"{_IN}(?:sq(?:uare|\.)? ?(?:k?m|kilomet\w+|met\w+|miles?)|k?m[2²]|decares)\b",
        ours=_HECTARES,
    ),
    Phrase("per_area", rf"{_PER}(?:acre|ac)\b", "acre", _HECTARES),
    Phrase("per_area", rf"\b(?:dt|q|quintals?|cwt|bushels?){_PER}(?:{_HECTARES})", "q", "tonnes"),
    Phrase("money", _money_in(f"(?:{_THOUSAND}|k)") + r"|\bk(?:eur|gbp)\b", "000|k", scale=True),
    Phrase("money", _money_in("(?:millions?|mn?)"), "million|m", scale=True),
    Phrase("area", rf"{_THOUSAND} ?(?:of )?(?:{_HECTARES})", "000|k", scale=True),
    Phrase("head", rf"{_THOUSAND} ?(?:of )?(?:head|animals)", "000|k", scale=True),
    Phrase(
        "area money head", rf"{_IN}(?:{_THOUSAND}|millions?){_END}", "000|k|million|m", scale=True
    ),
    Phrase(
        "money price",
        rf"{_IN}(?:(?:{_THOUSAND}|millions?|k) ?(?:of )?)?(?:{_EURO})|(?:{_EURO})$",
        "eur",
        _POUNDS,
    ),
    Phrase("money price", rf"{_IN}(?:{_POUNDS})", "gbp", _EURO),
    Phrase(
        "money price",
        rf"{_IN}(?:(?:us|nz) ?)?(?:\$|(?:usd|dkk|sek|nok|pln|czk|huf|bgn|chf|nzd|aud|cad|dollars"
        r"|kron[eo]r|zloty|francs|(?:national|local|another) currenc\w+)\b)",
        ours=f"{_POUNDS}|{_EURO}",
    ),
    Phrase("money", rf"(?:^|{_ALL} in )pence{_END}", "p"),
    Phrase(
        "money",
        rf"(?:{_CURRENCY}|^|[(,]|{_ALL}|{_ALL_MONEY}(?={_PER}\w+{_END}))"
        rf"{_PER}(?:{_HECTARES}|acre|cow|ewe|g?lu\b|livestock unit)",
        "gbp_(?:ha|acre|cow|ewe|lu)",
        rf"{_PER}farm",
        scale=True,
    ),
    Phrase(
        "money",
        rf"(?:{_ALL}|{_ALL_MONEY}|{_CURRENCY})"
        rf"(?: monthly| weekly| quarterly|{_PER}(?:month|week|quarter)){_END}",
        "month|week|quarter",
        scale=True,
    ),
    Phrase("money", rf"{_ALL_MONEY} (?:in |as )?(?:a )?(?:%|per ?cent)", "%|percent|pct"),
    Phrase(
        "head", rf"\b(?:numbers|head|stock)(?: is| are)? in (?:hundreds|tens){_END}", scale=True
    ),
    Phrase("area money head", rf"^changes? (?:on|from) (?:the )?(?:previous|last) year{_END}"),
    Phrase("head", rf"{_IN}(?:(?:grazing )?livestock units|g?lus?|lsu){_END}", "lu", r"\bhead\b"),
    Phrase(
        "area money head",
        rf"(?:^|{_ALL} (?:in |as )?)(?:%|per ?cent(?:ages?)?)(?:{_END}| of\b| change)",
        "%|percent|pct",
    ),
    Phrase("milk", r"\bgallons\b", "gallons", "litres"),
    Phrase(
        "milk", rf"\bmilk(?: yields?)?(?: is| are)? in (?:kg|kilo)|\bkg{_PER}cow", "kg", "litres"
    ),
)


def without_asides(text: str) -> str:
    """The text without such phrases as 'over 50 acres', 'to the nearest £000' and 'Green Acres'."""
    return _ASIDES.sub("~", " ".join(text.replace("_", " ").split()))


def phrases_in(text: str) -> Iterator[Phrase]:
    """The phrases in a text that state a unit."""
    text = without_asides(text)
    return (phrase for phrase in _PHRASES if re.search(phrase.pattern, text, re.I))
