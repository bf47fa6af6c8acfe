"""Columns, account lines and sums of money, in a reader's words."""

from scotfarm.data import stock
from scotfarm.report.document.model import TableColumn, shown
from scotfarm.schemes import LINE_TITLES

_CEILINGS = (0.01, 0.05, 0.1, 0.25, 0.5, 1.0)
_NOTHING = 1e-6
_WORDS = {"lfa": "LFA", "n2o": "N2O", "ch4": "methane", "lu": "LU", "lfass": "LFASS"}
_NAMES = {
    "lfa_cattle_sheep": "LFA cattle and sheep",
    "lowland_cattle_sheep": "Lowland cattle and sheep",
    **LINE_TITLES,
    "area_support": "New area payments",
    "coupled_support": "New coupled payments",
    "scheme_support": "Land scheme payments",
    "scheme_costs": "Land scheme upkeep",
    "land_rent": "Rent received, less rent paid",
    "deflator": "General prices",
    "carbon": "Carbon charge",
    "enteric_ch4": "Methane from digestion",
    "manure_ch4": "Methane from manure",
    "manure_n2o": "N2O from stored manure",
    "grazing_n2o": "N2O from grazing stock",
    "soil_n2o": "N2O from soils",
}


def label(name: str) -> str:
    """The name of a column, account line or farm type, as a table heads it."""
    words = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    return _NAMES.get(name) or words[:1].upper() + words[1:]


def herds() -> dict[str, str]:
    """The label of each class of breeding stock, by the name of its column in the results."""
    return {each.animal: each.label for each in stock.at_stage("breeding")}


def figure(value: float, decimals: int = 0, signed: bool = False) -> str:
    """A number for a sentence, rounded just as a table rounds it."""
    return shown(value, TableColumn("", "", decimals), signed)


def money(value: float, signed: bool = False) -> str:
    """A sum in whole pounds, with any sign before the £."""
    digits = figure(value, signed=signed)
    return f"£{digits}" if digits[0].isdigit() else f"{digits[0]}£{digits[1:]}"


def moves(change: float, amount: str, decimals: int, plural: bool = False) -> str:
    """A change as a verb, such as "rises by £5". `amount` has a place for its size."""
    size, s = figure(abs(change), decimals), "" if plural else "s"
    if not size.strip("0."):
        return f"hardly change{s}" if abs(change) > _NOTHING else f"stay{s} the same"
    return f"{'rise' if change > 0 else 'fall'}{s} by {amount.format(size)}"


def ceiling(share: float) -> str:
    """A round upper bound, for a share that cannot be given exactly."""
    top = next((top for top in _CEILINGS if share <= top + 1e-9), None)
    return f"up to {top:.0%}" if top else f"over {_CEILINGS[-1]:.0%}"
