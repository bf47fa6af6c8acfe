"""The observed figures that the baseline is made to match, through its equations' residuals.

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
    """The values that each equation must give in a year, with NaN where nothing was observed.

    Quantities are anchored only in the observed years.
    """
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
    """A price in real euro, over the base year's.

    No EU price is observed after 2019, so prices abroad move as the UK's did.
    """
    series, last = market_series(), data.observed_years()[-1]
    real = {
        seen: series[f"uk_{name}"][seen] / series["gbp_per_eur"][seen] / series["eu_deflator"][seen]
        for seen in range(BASE_YEAR, last + 1)
    }
    now = real[year] if year <= last else revert_to_mean(real, last, year, model.parameters)
    return now / real[BASE_YEAR]


def _food(model: AgmemodModel, product: str, year: int) -> float:
    """The UK's food use, on a straight line from the base year to the latest balance."""
    for row in data.table("agmemod/recent_food"):
        if row["product"] == product:
            ends = model.base["food"][MARKETS.index(product), UK], float(row["value"])
            return float(np.interp(year, (BASE_YEAR, int(row["year"])), ends))
    return np.nan


def _for_uk(model: AgmemodModel, values: list[float]) -> Array:
    table = np.full((len(values), len(model.countries)), np.nan)
    table[:, UK] = values
    return table
