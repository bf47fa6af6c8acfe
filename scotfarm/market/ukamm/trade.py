"""Imports and exports, with the EU and with the rest of the world (4)."""

from scotfarm.data.markets import base_year, traded
from scotfarm.market.ukamm.year import Key, UkammYear
from scotfarm.scenario.market import FLOWS

# Each flow's variable and commodity, whether it comes in, and where the other end is.
TRADE = tuple(
    ((flow, commodity), flow.startswith("imports"), flow.rpartition("_")[2])
    for commodity in traded()
    for flow in FLOWS
    if (flow, commodity) in base_year()
)


def landed_price(y: UkammYear, key: Key, price: float) -> float:
    """What a tonne sent at this price costs across the border (4.1.1 and 4.1.2)."""
    border = y.given.borders[key]
    steepness = y.parameters["trade.quota_steepness"]
    duty = border.marginal_duty(price, y.quota_flows.get(key, 0.0), steepness)
    return price * (1 + border.cost) + duty


def add_trade(y: UkammYear) -> None:
    """Set each flow: imports IM = f(PP / IMP) (4.1), and exports EX = f(PP / EXP) (4.2).

    PP is the price at home, and IMP and EXP are the prices abroad after border costs and duties. An
    export's duty is reckoned on its own price, so that no duty can make EXP negative.
    """
    for key, is_import, place in TRADE:
        home, abroad = y["price", key[1]], y.abroad(place, key[1])
        if is_import:
            y.equation(*key, price=home / landed_price(y, key, abroad))
        else:
            y.equation(*key, price=landed_price(y, key, home) / abroad)


def add_revenue(y: UkammYear) -> None:
    """Set the tariff revenue, TREV, on each flow of imports."""
    for key, is_import, place in TRADE:
        if is_import:
            border, price = y.given.borders[key], y.abroad(place, key[1])
            y[f"tariff_revenue_{place}", key[1]] = border.revenue(price, y[key])
