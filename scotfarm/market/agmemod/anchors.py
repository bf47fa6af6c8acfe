"""What ties the baseline to the years since the base year. Each equation's residual takes the gap.

The effect of a duty turns on prices and self-sufficiency, which the equations alone let drift.
"""

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data.markets import BASE_YEAR, market_series
from scotfarm.market.agmemod.countries import UK
from scotfarm.market.agmemod.products import MARKETS, MEATS
from scotfarm.market.agmemod.year import AgmemodModel
from scotfarm.market.mean_reversion import revert_to_mean


def anchors(model: AgmemodModel, year: int) -> dict[str, Array]:
    """By equation, and NaN where nothing was observed. Quantities end with the observed years."""
    follows = {row["product"]: row["anchor"] for row in data.table("agmemod/products")}
    level = np.array([[_price_level(model, follows[product], year)] for product in MARKETS])
    found = {"key_price": model.base["price"] * level, "world_price": level}
    if year <= data.observed_years()[-1]:
        for name, products in (("meat", MEATS), ("milk_production", ("milk",))):
            outputs = (market_series().get(f"output_{product}", {}) for product in products)
            found[name] = _for_uk(model, [output.get(year, np.nan) for output in outputs])
        found["food"] = _for_uk(model, [_food(model, product, year) for product in MARKETS])
    return found


def _price_level(model: AgmemodModel, name: str, year: int) -> float:
    """In real euro. No EU price is observed after 2019, so prices abroad move as the UK's did."""
    series, last = market_series(), data.observed_years()[-1]
    real = {
        seen: series[f"uk_{name}"][seen] / series["gbp_per_eur"][seen] / series["eu_deflator"][seen]
        for seen in range(BASE_YEAR, last + 1)
    }
    now = real[year] if year <= last else revert_to_mean(real, last, year, model.parameters)
    return now / real[BASE_YEAR]


def _food(model: AgmemodModel, product: str, year: int) -> float:
    """A straight line from the base year to the latest balance."""
    for row in data.table("agmemod/recent_food"):
        if row["product"] == product:
            ends = model.base["food"][MARKETS.index(product), UK], float(row["value"])
            return float(np.interp(year, (BASE_YEAR, int(row["year"])), ends))
    return np.nan


def _for_uk(model: AgmemodModel, values: list[float]) -> Array:
    table = np.full((len(values), len(model.countries)), np.nan)
    table[:, UK] = values
    return table
