"""Herds, young stock, slaughter and weights: in full (10 to 14), and simplified (25 to 29)."""

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.market.agmemod.products import MEATS, of, only
from scotfarm.market.agmemod.year import AgmemodYear

CATTLE = only("beef", MEATS)  # Dairy cows have calves too, and are culled.


def produce_meat(y: AgmemodYear) -> None:
    """Set each country's herds by its template, and its meat: slaughter x carcase weight."""
    price = of(y.index("price"), *MEATS)
    incentives = {
        "price": of(y.index("returns"), *MEATS),
        "feed": y["feed_price"],
        "costs": y.indices["livestock_costs"],
    }
    full, simplified = _full(y, price, incentives), _simplified(y, price, incentives)
    for name in full:
        y[name] = np.where(y.model.simplified, simplified[name], full[name])
    y.equation("weight", price=price, cull_share=y.index("cull_share"))  # (13) and (29)
    meat = y.with_residual("meat", y["slaughter"] * y["weight"] / 1000)
    y["meat"] = y.with_farms(meat, MEATS)


def _full(y: AgmemodYear, price: Array, incentives: dict[str, Array]) -> dict[str, Array]:
    """Herds and slaughter in the full template, with breeding herds and young stock apart."""
    mothers = y.equation("breeding_herd", **incentives) + CATTLE * y["cows"]  # (10)
    mothers_before = y.last["breeding_herd"] + CATTLE * y.last["cows"]
    young = mothers_before * y.base["young_per_head"]  # (11)

    # (12) has two categories. A growing herd keeps more of its young, so output falls at first.
    culls = np.maximum(
        mothers_before * y.equation("cull_rate", price=price), mothers_before - mothers
    )
    replacements = mothers - mothers_before + culls
    reared = y.base["slaughter"] > 0
    available = y.last["young_stock"] + (young - replacements) * reared
    finished = available * np.minimum(y.equation("finishing_rate", price=price), 1)
    slaughter = culls * reared + finished  # (14)
    y["young_stock"] = (available - finished) * ~y.model.simplified
    return {
        "young": young,
        "slaughter": slaughter,
        "cull_share": divide(culls, slaughter),
        "animals": mothers + y["young_stock"],
    }


def _simplified(y: AgmemodYear, price: Array, incentives: dict[str, Array]) -> dict[str, Array]:
    """Herds and slaughter in the simplified template, with one count of each."""
    animals = y.equation("animals", **incentives)  # (25)
    per_head = y.equation(  # (27)
        "young_per_head", price=of(y.was("price"), *MEATS), returns=incentives["price"]
    )
    young = y["young"] = y.last["animals"] * per_head  # (26)
    return {
        "young": young,
        "slaughter": y.equation("slaughter", young=y.index("young"), price=price),  # (28)
        "cull_share": y.base["cull_share"],
        "animals": animals,
    }
