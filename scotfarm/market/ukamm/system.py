"""The sectors in order, the markets that must clear, and the calibration of the constants."""

from collections import defaultdict

from scotfarm.data import Values
from scotfarm.data.markets import base_year, traded
from scotfarm.market.ukamm import arable, dairy, feed, livestock, oilseeds, sugar, support, trade
from scotfarm.market.ukamm.costs import add_costs
from scotfarm.market.ukamm.year import BaseYear, Key, State, UkammConditions, UkammModel, UkammYear

MARKETS = (*traded(), *dairy.COMPONENTS)

_RETAILED = ("rape_oil", "sugar", *livestock.MEATS, "butter", "cheese")
_SUPPLY = ("production", "imports_from_eu", "imports_from_world", "opening_stocks")
_DEMAND = ("use", "exports_to_eu", "exports_to_world", "stocks")
_PASSES = 4  # The longest chain of lagged variables that have no data of their own


def before_prices(y: UkammYear) -> None:
    """Set what does not depend on this year's prices: costs, support and the harvest."""
    add_costs(y, arable.CROPS)
    support.add_subsidies(y)
    arable.produce_crops(y)


def at_prices(y: UkammYear) -> None:
    """Set every quantity that depends on the year's trial prices."""
    for commodity in _RETAILED:
        y.consumer_price(commodity)
    feed.price_feed(y)
    livestock.produce_meat(y)
    livestock.add_meat_demand(y)
    dairy.produce_milk(y)
    dairy.process_milk(y)
    dairy.add_dairy_demand(y)
    feed.use_feed(y)
    arable.use_grain(y)
    arable.store_grain(y)
    oilseeds.crush(y)
    oilseeds.use_oil_and_meal(y)
    sugar.add_sugar(y)
    trade.add_trade(y)


def after_prices(y: UkammYear) -> None:
    """Set what is needed only once prices are known: crop returns and tariff revenue."""
    arable.add_returns(y)
    trade.add_revenue(y)


def supply_and_demand(y: State, market: str) -> tuple[float, float]:
    """A market's two sides: production + imports + opening stocks, and use + exports + stocks."""
    supply = sum([y.get((part, market), 0.0) for part in _SUPPLY])
    return supply, sum([y.get((part, market), 0.0) for part in _DEMAND])


def calibrate(parameters: Values, base: UkammConditions) -> tuple[UkammModel, State]:
    """The model with constants that reproduce the base year, and the state of earlier years.

    Earlier years are taken to be the same as the base year, but for their stocks.
    """
    elasticities: dict[Key, dict[str, float]] = {}
    for name, value in parameters.items():
        if name.count(".") == 2:
            variable, commodity, term = name.split(".")
            elasticities.setdefault((variable, commodity), {})[term] = value
    model = UkammModel(parameters, elasticities, base.drivers, {})
    data = _base_data(parameters)
    opening = {
        (variable, commodity): amount
        for (name, commodity), amount in data.items()
        for variable in ("stocks", "private_stocks")
        if name == "opening_stocks"
    }
    earlier: State = defaultdict(lambda: 1.0, data | opening)
    for _ in range(_PASSES):
        y = BaseYear(model, base, [earlier] * 3, data)
        y.quota_flows = data
        for step in (before_prices, at_prices, after_prices):
            step(y)
        earlier = y | opening
    return model, earlier


def _base_data(parameters: Values) -> dict[Key, float]:
    """The published figures, and those that follow from them by definition."""
    data = dict(base_year())
    data["area", "crops"] = sum(data["area", crop] for crop in arable.CROPS)
    for crop in arable.CROPS:
        data["yield", crop] = data["production", crop] / data["area", crop]
    for use in ("food", "feed"):
        data[use, "coarse_grains"] = sum(data[use, grain] for grain in arable.COARSE_GRAINS)
    for meat in ("sheepmeat", "pigmeat"):
        data["slaughter", meat] = 1000 * data["production", meat] / data["carcase_weight", meat]
    data["yield", "milk"] = data["production", "milk"] / data["cows", "milk"]
    # Butter prices the fat, and skimmed milk powder the rest.
    fat = data["price", "fat"] = data["price", "butter"] / parameters["fat.butter"]
    solids = data["price", "smp"] - fat * parameters["fat.smp"]
    data["price", "solids"] = solids / parameters["solids.smp"]
    for part in dairy.COMPONENTS:
        contents = (data["production", p] * parameters[f"{part}.{p}"] for p in dairy.MADE)
        data["production", part] = sum(contents)
    return data
