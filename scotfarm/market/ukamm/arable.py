"""Wheat, barley, oats, rapeseed and sugar beet (2.1)."""

from scotfarm.market.ukamm.support import add_stocks
from scotfarm.market.ukamm.year import UkammYear

CROPS = ("wheat", "barley", "oats", "rapeseed", "sugar_beet")
COARSE_GRAINS = ("barley", "oats", "maize")


def produce_crops(y: UkammYear) -> None:
    """Set each crop's area, yield and production, from last year's prices (2.1.3).

    Production QP = area AH x yield YLD, where YLD = f(price / costs, trend). A crop's share of the
    land is f(its returns and payments over costs, relative to wheat's; trend). Wheat has the rest.
    """
    last, weight = y.last, y.parameters["costs.last_year_weight"]

    def profitability(crop: str) -> float:
        costs = (last["costs", crop] + y["costs", crop]) / 2
        return (last["returns", crop] + last["support", "crops"]) / costs

    land = y.equation("area", "crops")
    for crop in CROPS[1:]:
        y.equation(
            "area", crop, land, returns=profitability(crop) / profitability("wheat"), trend=y.trend
        )
    y["area", "wheat"] = land - sum(y["area", crop] for crop in CROPS[1:])
    for crop in CROPS:
        costs = weight * last["costs", crop] + (1 - weight) * y["costs", crop]
        y.equation("yield", crop, price=last["price", crop] / costs, trend=y.trend)
        y["production", crop] = y["area", crop] * y["yield", crop]
        y.add_farms(crop)


def add_returns(y: UkammYear) -> None:
    """Set returns a hectare, RH: a weighted mean of price x yield over three years (2.1.3)."""
    lagged = (y.parameters["returns.last_year"], y.parameters["returns.year_before"])
    years = list(zip((1 - sum(lagged), *lagged), y.past, strict=False))
    for crop in CROPS:
        y["returns", crop] = sum(w * then["price", crop] * then["yield", crop] for w, then in years)


def use_grain(y: UkammYear) -> None:
    """Set the use of each grain: QC = food FO + feed FE + biofuel BF + other use OU (2.1.5).

    Consumer prices are a fixed multiple of producer prices, so demand answers to the latter.
    """
    prices = {grain: y.real("price", grain) for grain in ("wheat", "coarse_grains")}
    y.food("wheat", trend=y.trend, **prices)
    coarse = y.food("coarse_grains", trend=y.trend, **prices)
    oats = y.equation("food", "oats", coarse, price=y["price", "oats"] / y["price", "barley"])
    y["food", "barley"] = coarse - oats - y.equation("food", "maize", coarse)

    oil = y.drivers["oil"] * y.drivers["gbp_per_usd"]
    wanted = y.equation("biofuel", "wheat", oil=oil / y["price", "wheat"])
    y["biofuel", "wheat"] = min(wanted, y.parameters["capacity.wheat_biofuel"])
    y.equation("biofuel", "maize")
    y.equation("other_use", "wheat", price=prices["wheat"], trend=y.trend)
    for grain in COARSE_GRAINS:
        y.equation("other_use", grain)
    for grain in ("wheat", *COARSE_GRAINS):
        uses = y["food", grain] + y["feed", grain] + y["other_use", grain]
        y["use", grain] = uses + y.get(("biofuel", grain), 0.0)


def store_grain(y: UkammYear) -> None:
    """Set grain stocks: private stocks PRST = f(supply, price / its recent mean, trend) (2.1.7)."""
    for grain in ("wheat", "barley"):
        recent = sum(then["price", grain] for then in y.past[1:]) / 3
        y.equation(
            "private_stocks",
            grain,
            supply=y["production", grain] + y.last["private_stocks", grain],
            price=y["price", grain] / recent,
            trend=y.trend,
        )
    y.equation("private_stocks", "oats")
    for grain in ("wheat", "barley", "oats"):
        add_stocks(y, grain)
