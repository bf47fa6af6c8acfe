"""The model from its base year onwards, a year at a time: without the scenario, and with it."""

from collections.abc import Mapping
from dataclasses import replace

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data.markets import BASE_YEAR
from scotfarm.errors import InputError
from scotfarm.market.agmemod.anchors import anchors
from scotfarm.market.agmemod.clearing import solve
from scotfarm.market.agmemod.conditions import conditions
from scotfarm.market.agmemod.countries import UK
from scotfarm.market.agmemod.levers import members, quota_in, shocked
from scotfarm.market.agmemod.products import MARKETS
from scotfarm.market.agmemod.year import AgmemodModel, AgmemodYear
from scotfarm.market.drivers import Series, default_drivers
from scotfarm.market.shock import Shock
from scotfarm.scenario.agmemod import Agmemod
from scotfarm.scenario.market import Trade

Path = dict[int, AgmemodYear]


@data.cached_last(8)
def drivers_to(model: AgmemodModel, last_year: int) -> dict[str, Series]:
    """The default drivers up to a year, worked out once for each model."""
    return default_drivers(last_year, model.parameters)


@data.cached_last(8)
def baseline(model: AgmemodModel, last_year: int, *, anchored: bool = True) -> Path:
    """Solve every year from the base year without a scenario.

    Under the policy of each year, or today's. Quantities keep their last observed residuals.
    """
    path: Path = {}
    last: Mapping[str, Array] = model.base
    residuals: Mapping[str, Array] = {}
    for year in range(BASE_YEAR, last_year + 1):
        drivers = {name: series[year] for name, series in drivers_to(model, last_year).items()}
        given = conditions(model, year, drivers, members(model, year, Agmemod()), Trade(), {})
        if anchored:
            given = replace(given, residuals=residuals, anchors=anchors(model, year))
        last = path[year] = solve(AgmemodYear(model, given, last), last["price"])
        residuals = last.residuals
    return path


def project(model: AgmemodModel, shock: Shock, own: Agmemod, last_year: int) -> Path:
    """Solve every year under a scenario.

    It has the baseline's residuals and none of its anchors, which would cancel the shock.
    """
    usual = baseline(model, last_year)
    path = {year: y for year, y in usual.items() if year < shock.first_year}
    for year in range(shock.first_year, last_year + 1):
        drivers = shock.drivers_in(year, drivers_to(model, last_year))
        has_joined = "uk" in own.join and year >= (own.switch_year or year)
        trade = Trade() if has_joined else shock.trade
        given = replace(
            conditions(model, year, drivers, members(model, year, own), trade, shock.support),
            quota=quota_in(year, shock.first_year, own.milk_quota, usual[shock.first_year - 1]),
            farms=_farms(shock, usual[year]),
            residuals=shocked(usual[year], shock),
        )
        last = path[year - 1]
        guess = usual[year]["price"] * (last["price"] / usual[year - 1]["price"])
        path[year] = solve(AgmemodYear(model, given, last), guess)
    return path


def _farms(shock: Shock, usual: AgmemodYear) -> dict[str, tuple[float, float]]:
    found = {}
    for product, (share, ratios) in shock.farms.items():
        ratio = ratios[usual.given.year]
        if not (0 <= share <= 1 and ratio >= 0):
            raise InputError(f"market.feedback: the farms' supply of {product} is out of range.")
        if product == "milk":
            found[product] = share, ratio * usual["milk_production"][0, UK]
        else:
            found[product] = share, ratio * usual["production"][MARKETS.index(product), UK]
    return found
