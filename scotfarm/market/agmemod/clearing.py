"""Solves a year: every country's prices together, until each is what its linkage calls for."""

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.market.agmemod import balances, crops, dairy, livestock, prices
from scotfarm.market.agmemod.products import MARKETS, MEATS
from scotfarm.market.agmemod.year import AgmemodYear
from scotfarm.market.roots import OUT_OF_RANGE, Iterate, RootFinder, minpack

_METHODS = (minpack("hybr", xtol=1e-11, maxfev=200), minpack("lm", xtol=1e-11, maxiter=200))
# What is left over once others have had their part, and so could be less than nothing
_REMAINDERS = {
    "milk_factory": (("milk",), "there would be too little for food and feed"),
    "milk_other_fat": (("milk",), "there would be too little fat for its products"),
    "milk_other_protein": (("milk",), "there would be too little protein for its products"),
    "young_stock": (MEATS, "the herd would need more young than it has"),
}


def before_prices(y: AgmemodYear) -> None:
    """Set what depends only on last year's prices: the harvest and the crush."""
    crops.harvest(y)
    crops.crush(y)


def at_prices(y: AgmemodYear, price: Array) -> Array:
    """Set every quantity at these prices, and return the prices that the quantities call for."""
    y["price"], y["returns"] = price, price + y.given.support
    balances.price_feed(y)
    dairy.supply_milk(y)
    dairy.process_milk(y)
    livestock.produce_meat(y)
    known = np.concatenate([y["harvest"], y["crushed"]])
    known = np.broadcast_to(known, price.shape[:-2] + known.shape)
    y["production"] = np.concatenate([known, y["meat"], y["dairy"]], axis=-2)
    balances.add_uses(y)
    balances.close(y)
    return prices.linked_prices(y)


def solve(y: AgmemodYear, guess: Array) -> AgmemodYear:
    """Solve a year from a guess at its prices, or raise InputError if a market does not clear.

    A guess that already clears is kept as it is, so that no shock means no change at all.
    """
    before_prices(y)

    def gaps(x: Array) -> Array:
        price = guess * np.exp(x.reshape(x.shape[:-1] + guess.shape))
        gap = np.log(price / at_prices(y, price)).reshape(x.shape)
        return np.where(np.isfinite(gap), gap, OUT_OF_RANGE)

    start, finder = np.zeros(guess.size), RootFinder(gaps, points_at_once=guess.size + 2)
    # A trial price may be absurd. The solver then steps back, and the answer is checked below.
    with np.errstate(all="ignore"):
        found = finder.solve(Iterate(start, gaps(start)), _METHODS)
    for name, (products, cause) in _REMAINDERS.items():
        for row, column in np.argwhere(y[name] < 0):
            raise _failure(y, products[row], int(column), f": {cause}")
    if not found.meets():
        product, country = divmod(int(np.abs(found.gaps).argmax()), len(y.model.countries))
        raise _failure(y, MARKETS[product], country, "")
    return y


def _failure(y: AgmemodYear, product: str, country: int, cause: str) -> InputError:
    name = y.model.countries[country].name
    return InputError(
        f"the agmemod engine's market for {product} in '{name}' does not clear in "
        f"{y.given.year}{cause}."
    )
