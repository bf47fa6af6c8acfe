"""Demand (4, 5, 15 and 30), and stocks and trade with their closing item (7 to 9)."""

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.market.agmemod.products import MARKETS, MEATS, of, only, total
from scotfarm.market.agmemod.year import AgmemodYear, mean_of_others

_IS_MEAT = sum(only(meat, MARKETS) for meat in MEATS)


def price_feed(y: AgmemodYear) -> None:
    """Set the price index of feed, at the base year's ration.

    Soya meal has no balance, and is bought at the world price.
    """
    spent = y.base["feed"] * y.base["price"]
    soya = y.base["soya_meal_feed"] * y.base["soya_meal_price"]
    cost = spent * y.index("price")
    all_cost, all_spent = total(cost) + soya * y.indices["soya_meal"], total(spent) + soya
    y["feed_price"] = divide(all_cost, all_spent, 1.0)
    y["other_feed_price"] = divide(all_cost - cost, all_spent - spent, 1.0)


def _feed_need(y: AgmemodYear, meat: Array, milk: Array) -> Array:
    rates = y.coefficients
    return total(meat * rates["animal"]["feed"]) + milk * rates["raw_milk"]["feed"]


def add_uses(y: AgmemodYear) -> None:
    """Set each product's use at home: food + feed + crush + other use.

    Feed = f(livestock output, feed prices) (4). Food = population x f(prices, income) (5, 15, 30).
    """
    price = y.index("price")
    need = _feed_need(y, y["meat"], y["milk_production"])
    need = need / _feed_need(y, of(y.base["production"], *MEATS), y.base["milk_production"])
    feed = y.equation("feed", need=need, price=price, other_feed=y["other_feed_price"])  # (4)
    other_meat = mean_of_others(price, y.base["food"] * y.base["price"] * _IS_MEAT)
    per_head = y.equation(  # (5), (15) and (30)
        "food_per_head", price=price, other_meat=other_meat, income=y.indices["income"]
    )
    y["food"] = y.with_residual("food", per_head * y.indices["population"])
    crush = y["crush"] * only("rapeseed", MARKETS)
    y["use"] = y["food"] + feed + crush + y.equation("other_use", price=price)


def close(y: AgmemodYear) -> None:
    """Set stocks (7), exports (8) and imports (9), so that each market balances.

    Exports - imports = production + opening stocks - use - stocks. The greater flow of the base
    year closes the balance, and the other does once that is nil.
    """
    market = {"production": y.index("production"), "use": y.index("use")}
    y["opening_stocks"] = y.last["stocks"]
    stocks = y.equation("stocks", price=y.index("price"), **market)  # (7)
    surplus = y["production"] + y["opening_stocks"] - y["use"] - stocks
    # The paper has no term for the border, so its exports would rise under a partner's duty.
    market["openness"] = y.was("openness")
    exports, imports = y.equation("exports", **market), y.equation("imports", **market)  # (8), (9)
    exporter = y.base["exports"] >= y.base["imports"]
    y["exports"] = np.where(
        exporter, np.maximum(imports + surplus, 0), np.maximum(exports, surplus)
    )
    y["imports"] = y["exports"] - surplus
