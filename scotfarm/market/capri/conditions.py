"""A scenario's drivers, payments and farms, as what an equilibrium takes as given."""

from collections.abc import Mapping
from math import isclose

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data import Values
from scotfarm.data.markets import EXCHANGE_RATES, MACRO, base_year, market_parameters
from scotfarm.errors import InputError
from scotfarm.market.capri.baseline import Baseline
from scotfarm.market.capri.model import CapriConditions
from scotfarm.market.capri.world import WorldData
from scotfarm.market.drivers import Series
from scotfarm.market.payments import Multipliers, effective_payments
from scotfarm.market.shock import Shock
from scotfarm.scenario.market import Market

# Of market.parameters: those that this engine reads, and those of the common path and its files
_SHARED = (
    *("support.", "trade.border_cost", "sugar.preference_premium", "link.", "files."),
    *("growth.", "anchor.", "costs.livestock."),
    *(f"costs.crops.{name}" for name in ("energy", "fertiliser", "tradable")),
)


def cannot(setting: str, instead: str = "") -> InputError:
    """The error for a setting that this engine cannot represent."""
    return InputError(f"{setting}: the capri engine cannot represent it. {instead}".strip())


def check_settings(shock: Shock, market: Market) -> None:
    """Refuse the shocks and parameters that belong to the UKAMM engine alone."""
    for name in (*shock.residuals, *market.shocks):
        raise cannot(f"market.shocks.{name}", "It is an equation of the ukamm engine.")
    for name, value in market.parameters.items():
        if not name.startswith(_SHARED) and value != market_parameters()[name]:
            raise cannot(f"market.parameters.{name}", "Its own are in market.capri.parameters.")


def price_drivers() -> dict[str, tuple[str, int]]:
    """The bloc and product of each price abroad that the engine has."""
    return {
        f"{bloc}_{name}": (bloc, product)
        for product, row in enumerate(data.table("capri/products"))
        for name in row["driver"].split()
        for bloc in ("eu", "world")
    }


def driver_ratios(shock: Shock, defaults: Mapping[str, Series], years: range) -> dict[int, Values]:
    """Each driver that the scenario ever changes, as a ratio to its default in each year."""
    ratios = {
        year: {k: v / defaults[k][year] for k, v in shock.drivers_in(year, defaults).items()}
        for year in years
    }
    changed = [k for k in defaults if any(not isclose(r[k], 1) for r in ratios.values())]
    for name in changed:
        if name not in (*MACRO, *EXCHANGE_RATES, "oil", "fertiliser", *price_drivers()):
            raise cannot(
                f"market.scale.{name}" if name in shock.scale else f"market.drivers: {name}"
            )
    # Rounded, so that years with the same multipliers share one equilibrium.
    return {year: {name: round(now[name], 12) for name in changed} for year, now in ratios.items()}


def price_indices(ratios: Values) -> dict[str, float]:
    """Each bloc's price level in pounds, over the baseline's."""
    return {
        "uk": ratios.get("deflator", 1),
        "eu": ratios.get("gbp_per_eur", 1) * ratios.get("eu_deflator", 1),
        "world": ratios.get("gbp_per_usd", 1) * ratios.get("us_deflator", 1),
    }


def add_drivers(given: CapriConditions, base: Baseline, ratios: Values) -> None:
    """Set the price levels, incomes, input costs and held prices that the drivers imply."""
    world, parameters = base.model.world, base.model.parameters
    indices, uk = price_indices(ratios), world.place("uk")
    given.index = np.array([indices[bloc] for bloc in world.blocs])
    given.population[uk], given.gdp[uk] = ratios.get("population", 1), ratios.get("gdp", 1)

    def real(name: str) -> Array:
        """A price in dollars, in each region's own terms."""
        return ratios.get(name, 1) * ratios.get("gbp_per_usd", 1) / given.index

    # Unless they are set, oil and fertiliser keep their real price in dollars.
    in_step = dict.fromkeys(("oil", "fertiliser"), ratios.get("us_deflator", 1))
    ratios = in_step | dict(ratios)
    given.oil = real("oil")
    tradable = np.where(uk, indices["eu"] / indices["uk"], 1)
    inputs = {"energy": given.oil, "fertiliser": real("fertiliser"), "tradable": tradable}
    for sector, kinds in (("crops", ("crop",)), ("livestock", ("meat", "milk"))):
        for name, price in inputs.items():
            share = parameters.get(f"costs.{sector}.{name}", 0)
            given.cost_rise += share * (price[:, None] - 1) * world.price * world.kind(*kinds)

    for name, (bloc, product) in price_drivers().items():
        if name in ratios:
            inflation = ratios.get("eu_deflator" if bloc == "eu" else "us_deflator", 1)
            held = base.equilibrium.state.price[:, product] * ratios[name] / inflation
            regions = world.place(bloc) & base.model.has_market[:, product]
            given.held_price[regions, product] = held[regions]


def support_per_tonne(world: WorldData, parameters: Values, scale: Multipliers) -> Array:
    """The UK's payments in cash a tonne of each product, as far as they act as a price."""
    found = np.zeros_like(world.price)
    uk = world.regions.index("uk")
    for product, name in enumerate(world.products):
        is_crop = world.kinds[product] == "crop"
        area = parameters.get(f"support.area_{name}", 0)
        if is_crop:
            area = base_year().get(("area", name), base_year().get(("area", f"{name}_beet"), 0))
        if area:
            total = effective_payments(parameters, scale, "crops" if is_crop else name, area)
            found[uk, product] = total / world.production[uk, product]
    return found


def add_support(given: CapriConditions, base: Baseline, shock: Shock, real: float) -> None:
    """Set the change in the UK's payments, in real pounds a tonne."""
    world, parameters = base.model.world, base.model.parameters
    before, after = (support_per_tonne(world, parameters, each) for each in ({}, shock.support))
    given.support_rise = real * (after / given.index[:, None] - before)


def add_farms(given: CapriConditions, base: Baseline, shock: Shock, year: int) -> None:
    """Set the share of UK supply that the farm model gives in a year, and its level."""
    world = base.model.world
    for name, farms in shock.farms.items():
        market = world.regions.index("uk"), world.products.index(name)
        given.farm_share[market] = farms.share
        given.farm_output[market] = farms.ratio[year] * base.equilibrium.state.primary[market]
