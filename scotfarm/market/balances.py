"""The UKAMM engine's solved years, as rows of the result tables."""

from collections.abc import Iterator, Sequence

from scotfarm import data
from scotfarm.market.drivers import status
from scotfarm.market.ukamm.year import UkammYear

BALANCES = {"scenario": str, "year": int, "commodity": str, "variable": str, "value": float}
BALANCES |= {"unit": str}
DRIVERS = {"scenario": str, "year": int, "driver": str, "value": float, "unit": str, "status": str}
CHANGES = {"scenario": str, "engine": str, "year": int, "region": str, "commodity": str}
CHANGES |= {"variable": str, "baseline": float, "value": float, "unit": str}


def balance_rows(
    scenario: str, years: Sequence[UkammYear], start: int
) -> Iterator[tuple[object, ...]]:
    """The rows of balances.csv for one scenario, with money in pounds of the start year."""
    units = {row["variable"]: row["unit"] for row in data.table("market/variables")}
    order = {variable: place for place, variable in enumerate(units)}
    first = years[0]
    nearest = years[max(start - first.given.year, 0)]
    base = nearest.drivers["deflator"] * data.price_change("deflator", nearest.given.year, start)
    keys = sorted((key for key in first if key[0] in units), key=lambda k: (k[1], order[k[0]]))
    for variable, commodity in keys:
        unit = units[variable]
        is_money = unit.startswith("GBP") or unit == "index"
        for y in years:
            value = y[variable, commodity] * (base / y.drivers["deflator"] if is_money else 1.0)
            yield scenario, y.given.year, commodity, variable, value, unit


def driver_rows(
    scenario: str, years: Sequence[UkammYear], defaults: dict[str, dict[int, float]]
) -> Iterator[tuple[object, ...]]:
    """A scenario's rows of drivers.csv, in current prices as `market.drivers` takes them."""
    units = {row["series"]: row["unit"] for row in data.table("market/series")}
    for name, path in defaults.items():
        for y in years:
            year, value = y.given.year, y.drivers[name]
            origin = status(name, year) if value == path[year] else "scenario"
            yield scenario, year, name, value, units[name], origin
