"""Builds the model from its tables, such that it gives back the base year."""

import numpy as np

from scotfarm import data
from scotfarm.arrays import divide
from scotfarm.data.markets import BASE_YEAR
from scotfarm.market.agmemod import prices
from scotfarm.market.agmemod.base_year import BaseYearBuilder, recorded
from scotfarm.market.agmemod.coefficients import read_coefficients
from scotfarm.market.agmemod.conditions import conditions
from scotfarm.market.agmemod.countries import read_countries
from scotfarm.market.agmemod.inputs import Additions, shipped
from scotfarm.market.agmemod.products import MARKETS
from scotfarm.market.agmemod.year import AgmemodModel, AgmemodYear
from scotfarm.market.drivers import default_drivers
from scotfarm.scenario.agmemod import Coefficient
from scotfarm.scenario.market import Trade


@data.cached_last(8)
def calibrate(
    items: tuple[tuple[str, float], ...], own: Additions, settings: tuple[Coefficient, ...]
) -> AgmemodModel:
    """Build the model from the bundled tables, a user's additions, and any new coefficients."""
    parameters, countries = dict(items), read_countries(own)
    names = [country.name for country in countries]
    coefficients = read_coefficients(names, own.coefficients, settings)
    products = {row["product"]: row for row in data.table("agmemod/products")}
    key = np.array([[float(n == products[p]["key_country"]) for n in names] for p in MARKETS])
    base = recorded(countries, (*shipped("base_year"), *own.base_year))
    BaseYearBuilder(base, countries, coefficients).complete(key)
    drivers = {
        name: path[BASE_YEAR] for name, path in default_drivers(BASE_YEAR, parameters).items()
    }
    model = AgmemodModel(countries, coefficients, base, key, parameters, drivers, dict(own.hashes))

    member = np.array([country.is_member(BASE_YEAR) for country in countries])
    given = conditions(model, BASE_YEAR, drivers, member, Trade(), {})
    base["returns"] = base["price"] + given.support
    base["milk_returns"] = base["milk_price"] + given.milk_support
    base["key_price"] = base["price"]
    base["ssr"] = divide(base["production"], base["use"], 1.0)
    # A member's gap to the key price is one of grade and place. An outsider's closes if it joins.
    key_price = (base["price"] * key).sum(axis=-1, keepdims=True)
    base["price_in_eu"] = np.where(member, base["price"], key_price)
    y = AgmemodYear(model, given, base)
    y.update(base)
    _world_levels(y, products)

    # The figures that the linkages can only find from their own results
    base["outside_constant"], base["eu_ssr"] = np.ones_like(key), np.ones((len(MARKETS), 1))
    prices.linked_prices(y)
    base["outside_constant"] = np.where(member, 1.0, base["price"] / y["outside_price"])
    base["eu_ssr"], base["openness"] = y["eu_ssr"], y["openness"]
    return model


def _world_levels(y: AgmemodYear, products: dict[str, dict[str, str]]) -> None:
    """Set world prices on each country's own basis, so that no member could gain by more trade.

    A world price above the EU's is put down to grade. So is one that would have undercut the EU's
    after duty, as sheepmeat's would have within its unfilled quota.
    """
    level = [[float(products[p]["world_price"]) / float(products[p]["eu_price"])] for p in MARKETS]
    in_eu, freight = y.base["price_in_eu"], y.coefficients["border"]["freight"]
    world = in_eu * np.minimum(level, 1)
    duties = y.given.duties["imports_from_world"]
    fixed = prices.landed(y, duties, 0 * in_eu)
    just_competes = (in_eu - fixed) * in_eu / (prices.landed(y, duties, in_eu) - fixed)
    y.base["world_landed"] = np.maximum(world * (1 + freight), just_competes)
    y.base["world_netted"] = world * (1 - freight)
