"""Finds which product a publisher's name for a series means."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations

from scotfarm.market.files.measures import CHAINED, words
from scotfarm.market.files.periods import without_status
from scotfarm.tables.text import plain_name


def _set(text: str) -> frozenset[str]:
    return frozenset(word.removesuffix("s") for word in text.split())


# Words that describe a price without changing which price it is.
_FILLER = {"price", "prices", "index", "producer", "farm", "gate", "farmgate", "market", "uk"}
_FILLER |= {"average", "reference", "real", "nominal", "ppl"}
_JOINING = _set("and of the or")
# A grade, a place or a stage of sale leaves the product what it is.
_GRADES = _set(
    "all total annual monthly mean weighted standard overall finished prime clean fat fresh raw"
    " whole liquid manufacturing conventional organic milling breadmaking bread malting feeding"
    " soft common hard red winter spring ware main maincrop crop early grain deadweight liveweight"
    " live dead dw lw dwt lwt carcase carcass spot delivered ex contract future wholesale output"
    " input domestic scotland scottish gb british england english wales united kingdom great"
    " britain net quality new season sqq compound straight nitrogen nitrogenous rate hourly weekly"
    " minimum agricultural cost"
)
_OPENS_A_QUALIFIER = _set("for with in at from per excluding excl including incl without ex")
_ASIDE = _set("excluding excl including incl without except")  # What follows is not the product.
# Any of these beside a product's name makes it another product.
_OTHER_PRODUCTS = _set(
    "powder powdered dried dry skim skimmed smp wmp condensed evaporated replacer quota cream"
    " butter cheese whey yoghurt pasteurised straw hay silage wholecrop seed seeding meal cake oil"
    " flour bran germ gluten starch malt flake rolled middling durum frozen processed chip crisp"
    " sweet wool hide skin offal tallow mince steak store cull breeding goat buffalo camel pig"
    " poultry horse pet fish soya soy almond maize rye drink product"
)
_ANIMALS = _set("sheep ewe lamb cattle beef dairy cow calve calf")
_PRODUCE = _set("milk wheat barley oat potato potatoe rapeseed feed fertiliser")
_OF_A_UNIT = _set(
    "per in at p pence pound gbp eur euro usd us dollar t mt tonne kg l litre head dw lw deadweight"
    " liveweight base year constant current terms"
)
_WITH_A_UNIT = r"[(\[,][^()\[\]]*[\d£€$/=%][^()\[\]]*[)\]]?"
_FEEDS = ("feed", "concentrate")
_NOT_PRODUCTS = ("milk_cows", "wheatfeed", "oatfeed")  # Though they have a product's words
_MOST_WORDS = 5  # That are tried in every order


def is_grade(text: str) -> bool:
    """Whether a text has only words for a grade, a place or a form of a product."""
    own = _set(words(text)) - _JOINING
    return bool(own) and own <= _GRADES | _OTHER_PRODUCTS | {word.rstrip("s") for word in _FILLER}


@dataclass(frozen=True)
class NameMatch:
    """A known name, and the words of a label that go beyond it."""

    name: str
    qualifier: str = ""


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain_name(text.replace("&", " and ").replace("'", "")))


@cache
def series_name(label: str) -> str:
    """A label's plain name: 'Beef price (p/kg)' is beef, and 'Cattle (clean)' is cattle_clean."""
    label = re.sub(r"^\w*\d\w* ?[:-] ?(?=[^\W\d])|^\d[\d.]* (?=[^\W\d])", "", label)  # A code
    label = re.sub(rf"{_WITH_A_UNIT}|\S*[£€$/]\S*", " ", label)
    label = re.sub(r"[(\[][a-z][)\]]", " ", without_status(label))  # A footnote's letter
    return "_".join(word for word in _words(label) if word not in _FILLER)


@cache
def beside_unit(label: str) -> str:
    """The words that share a bracket with a unit, as Ireland does in 'Milk (Ireland, €/l)'."""
    text = " ".join(re.findall(_WITH_A_UNIT, label))
    text = CHAINED.sub(" ", words(without_status(text)))
    text = re.sub(r"[^\s,(]*[£€$/][^\s,]*|=\s*\d+|\d{3,}(?: \d\d\b)?", " ", text)
    stems = _stems(word for word in _words(text) if word not in _FILLER)
    return " ".join(stem for stem in stems if stem not in _OF_A_UNIT)


def names_other_product(label: str) -> bool:
    """Whether a label is plainly that of a product which is not the farm's, such as straw."""
    return series_name(label) in _NOT_PRODUCTS or not _OTHER_PRODUCTS.isdisjoint(
        _stems(_words(label))
    )


def _stems(given: Iterable[str]) -> list[str]:
    return [word.removesuffix("s") for word in given if word not in _JOINING]


def _spelling(stems: Iterable[str]) -> str:
    """The words joined without any 's', since joining two words hides the first one's plural."""
    return "".join(stems).replace("z", "").replace("s", "")


class Names:
    """The names that a reader knows. With `qualified`, a name may have further words."""

    def __init__(self, known: Iterable[str], qualified: bool = False) -> None:
        self.known, self._qualified = tuple(known), qualified
        self._spellings = {_spelling(_stems(n.split("_"))): n for n in reversed(self.known)}
        self.match = cache(self._match)

    def _whole(self, stems: list[str]) -> str | None:
        """The name that has these words, in any order or spacing. A ratio keeps its order."""
        fixed = len(stems) > _MOST_WORDS or "per" in stems
        orders = [tuple(stems)] if fixed else permutations(stems)
        return next(filter(None, (self._spellings.get(_spelling(each)) for each in orders)), None)

    def _match(self, label: str) -> NameMatch | None:
        name = series_name(label)
        stems = _stems(name.split("_"))
        if not name or name in _NOT_PRODUCTS or len(stems) > 4 * _MOST_WORDS:
            return None
        beside = beside_unit(label) if self._qualified else ""
        if whole := (name if name in self.known else self._whole(stems)):
            slip = whole != name and "_" not in whole + name  # As in 'oat'
            return None if slip or self._is_other(whole, label, stems) else NameMatch(whole, beside)
        if not self._qualified:
            return None
        spans = sorted(combinations(range(len(stems) + 1), 2), key=lambda s: s[0] - s[1])
        for start, end in spans:
            if whole := self._whole(stems[start:end]):
                before, after = stems[:start], stems[end:]
                if whole == "dairy" or self._is_other(whole, label, stems[start:end]):
                    return None
                if _GRADES.issuperset(before) and _qualifies(label, after):
                    return NameMatch(whole, " ".join([*before, *after, beside]).strip())
        return None

    def _is_other(self, name: str, label: str, own: list[str]) -> bool:
        """Whether the label's further words name another product, as in 'Milk (powder, £/t)'."""
        others = _OTHER_PRODUCTS | _PRODUCE
        if any(feed in name for feed in _FEEDS):
            others -= {"feed", "milk"}
        elif "milk" in name:
            others |= {"sheep", "ewe"}
        elif not name.startswith("vet"):
            others |= _ANIMALS if _ANIMALS.isdisjoint(own) else set()
        for word in _stems(_words(label)):
            if word in _ASIDE:
                break
            if word in others and word not in own and word not in name:
                # Grain for feed is still grain, and dry matter is only a way to weigh it.
                grain = word == "feed" and any(g in name for g in ("wheat", "barley", "oat"))
                if not grain and not (word == "dry" and "matter" in label.lower()):
                    return self._qualified
        return False


def _qualifies(label: str, after: list[str]) -> bool:
    """Whether the words after a name are set off from it, or are known to leave it the same."""
    if not after or after[0] in _GRADES | _OPENS_A_QUALIFIER or re.search(r"\d", after[0]):
        return True
    phrases = re.split(r"[,;:(\[]| [-\u2010-\u2014] ", label)[1:]
    return any(_stems(series_name(phrase).split("_"))[:1] == after[:1] for phrase in phrases)
