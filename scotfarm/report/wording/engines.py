"""The levers of the CAPRI-style and AGMEMOD-style market engines as sentences."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from scotfarm.words import MARKET_NAMES, listed, market_name, plain, pounds

Entry = Mapping[str, Any]

_AGGREGATION = {
    "representative": "one representative tariff line",
    "trade_weighted": "the mean of its tariff lines, weighted by trade",
    "macmap": "the mean of its tariff lines, with MacMap-type weights",
    "tri": "the trade restrictiveness index of its tariff lines",
}


def engine_setting(key: list[str], new: Any, old: Any) -> str | None:
    """The words for one of an engine's settings, or None if it has none of its own."""
    match key:
        case ["capri", "phase_years"]:
            return f"changes in market prices come in over {new} year{'s' * (new > 1)}"
        case ["capri", "aggregation"]:
            return f"a product's duty is that of {_AGGREGATION[new]}"
        case ["capri" | "agmemod", name] if name in _ENTRIES or name == "quotas":
            told = _quotas(new) if name == "quotas" else map(_ENTRIES[name], new)
            # A list replaces the baseline's whole.
            lost = [f"the baseline's {plain(name)} no longer apply"] if old else []
            return ". ".join(words[0].upper() + words[1:] for words in (*lost, *told))
        case ["agmemod", "join" | "leave" as move]:
            who = listed([_country(name) for name in new] or ["no country"])
            return f"{who} {move}{'s' * (len(new) < 2)} the EU"
        case ["agmemod", "switch_year"]:
            return f"countries join or leave the EU in {new or 'model year 2'}"
        case ["agmemod", "countries"]:
            source = f"are from {PurePath(new).name}" if new else "are not modelled"
            return f"further countries {source}"
        case ["agmemod", "milk_quota", "scale"]:
            path = ", then ".join(f"{100 * each:g}%" for each in new)
            quota = f"{path} of its output in year 1{', by year' * (len(new) > 1)}"
            return f"each EU member's milk quota is {quota}" if new else "the EU has no milk quota"
        case ["agmemod", "milk_quota", "transition_year"]:
            when = f"may go unfilled from {new}" if new else "is filled for as long as it lasts"
            return f"a milk quota {when}"
        case ["agmemod", "milk_quota", "abolition_year"]:
            return f"the milk quota ends in {new}" if new else "a milk quota has no end"
    return None


def _country(name: str) -> str:
    return MARKET_NAMES.get(name, plain(name).title())


def _imports(entry: Entry, what: str = "") -> str:
    source = market_name(entry["exporter"] or "") or "all its partners"
    return f"imports{what} to {market_name(entry['importer'])} from {source}"


def _tonnes(thousands: float) -> str:
    return f"{1000 * thousands:,.10g} tonnes"


def _rates(entry: Entry) -> list[str]:
    forms: dict[str, Callable[[float], str]] = {
        "percent": "a duty of {:g}%".format,
        "gbp_t": lambda n: f"a duty of {pounds(n)} a tonne",
        "minimum_price_gbp_t": lambda n: f"a minimum price of {pounds(n)} a tonne",
        "entry_price_gbp_t": lambda n: f"an entry price of {pounds(n)} a tonne",
    }
    return [words(entry[key]) for key, words in forms.items() if entry.get(key) is not None]


def _quotas(quotas: Sequence[Entry]) -> Iterator[str]:
    """A sentence for each set of quotas on the same trade at the same duty."""
    sizes: dict[str, list[str]] = {}
    for quota in quotas:
        rates = _rates({key: quota[key] or None for key in ("percent", "gbp_t")})
        kind = f"quotas at {listed(rates)}" if rates else "duty-free quotas"
        kind = f"further {kind}" if quota["exporter"] else f"{kind}, in place of the WTO's"
        size = f"{_tonnes(quota['kt'])} of {market_name(quota['product'])}"
        sizes.setdefault(f"{_imports(quota)} have {kind}", []).append(size)
    return (f"{terms}: {listed(each)}" for terms, each in sizes.items())


def _duty(entry: Entry) -> str:
    return f"{_imports(entry, ' of ' + market_name(entry['product']))} have {listed(_rates(entry))}"


def _opening(entry: Entry) -> str:
    ratio = entry["price_ratio"]
    price = f"at {100 * ratio:g}% of their landed price" if ratio else "without duty"
    trade = _imports(entry, f" of {market_name(entry['product'])}")
    return f"{trade} can start, and would be {_tonnes(entry['kt'])} {price}"


def _market(entry: Entry) -> str:
    return f"{market_name(entry['product'])} in {market_name(entry['region'])}"


def _defended(entry: Entry) -> str:
    return f"defend a price of {pounds(entry['price_gbp_t'])} a tonne for {_market(entry)}"


def _export_subsidy(entry: Entry) -> str:
    most = pounds(entry["most_gbp_million"])
    return f"export subsidies of up to {most} million {_defended(entry)}"


def _intervention(entry: Entry) -> str:
    stock = f", with {_tonnes(entry['stock_kt'])} in stock" if entry["stock_kt"] else ""
    return f"public purchases of up to {_tonnes(entry['most_kt'])} {_defended(entry)}{stock}"


def _wedge(entry: Entry) -> str:
    terms = [
        f"{side}s {'get a subsidy' if amount > 0 else 'pay a tax'} of {pounds(abs(amount))} a tonne"
        for side in ("producer", "consumer")
        if (amount := entry[f"{side}_gbp_t"])
    ]
    return f"for {_market(entry)}, {listed(terms or ['there is no subsidy or tax'])}"


def _mandate(entry: Entry) -> str:
    return f"{_market(entry)} must be at least {100 * entry['share']:g}% of its kind of road fuel"


def _line(entry: Entry) -> str:
    line = f"{market_name(entry['schedule'])}'s duty on tariff line {entry['line']}"
    return f"{line} is multiplied by {entry['scale']:g}"


def _parameter(entry: Entry) -> str:
    country = entry.get("country", "all")
    where = "" if country == "all" else f" for {_country(country)}"
    name = plain(entry["name"].replace(".", " "))
    return f"in the market model, '{name}'{where} is {entry['value']:g}"


_ENTRIES: dict[str, Callable[[Entry], str]] = {
    "duties": _duty,
    "openings": _opening,
    "export_subsidies": _export_subsidy,
    "intervention": _intervention,
    "wedges": _wedge,
    "mandates": _mandate,
    "lines": _line,
    "parameters": _parameter,
    "coefficients": _parameter,
}
