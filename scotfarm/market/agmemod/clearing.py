"""Solves a year: every country's prices together, until each is what its linkage calls for."""

import numpy as np
from scipy.optimize import root

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.market.agmemod import balances, crops, dairy, livestock, prices
from scotfarm.market.agmemod.products import MARKETS, MEATS
from scotfarm.market.agmemod.year import Year

_TOLERANCE = 1e-10
_STEP = 1e-7
_OUT_OF_RANGE = 1e3
# What is left over once others have had their part, and so could be less than nothing
_REMAINDERS = {
    "milk_factory": (("milk",), "there would be too little for food and feed"),
    "milk_other_fat": (("milk",), "there would be too little fat for its products"),
    "milk_other_protein": (("milk",), "there would be too little protein for its products"),
    "young_stock": (MEATS, "the herd would need more young than it has"),
}


def before_prices(y: Year) -> None:
    crops.harvest(y)
    crops.crush(y)


def at_prices(y: Year, price: Array) -> Array:
    """Every quantity at these prices, and the prices that those quantities call for."""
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


def solve(y: Year, guess: Array) -> Year:
    """A guess that already clears is kept as it is, so that no shock means no change at all."""
    before_prices(y)

    def gaps(x: Array) -> Array:
        price = guess * np.exp(x.reshape(x.shape[:-1] + guess.shape))
        gap = np.log(price / at_prices(y, price)).reshape(x.shape)
        return np.where(np.isfinite(gap), gap, _OUT_OF_RANGE)

    known: dict[bytes, Array] = {}

    def jacobian(x: Array) -> Array:
        if (key := x.tobytes()) not in known:  # SciPy asks twice at the start.
            moved = gaps(x + _STEP * np.eye(len(x) + 1, len(x)))
            known[key] = (moved[:-1] - moved[-1]).T / _STEP
        return known[key]

    start = np.zeros(guess.size)
    # A trial price may be absurd. The solver then steps back, and the answer is checked below.
    with np.errstate(all="ignore"):
        worst = np.abs(gaps(start))
        for method, limit in (("hybr", "maxfev"), ("lm", "maxiter")):
            if worst.max() > _TOLERANCE:
                found = root(
                    gaps, start, jac=jacobian, method=method, tol=1e-11, options={limit: 200}
                )
                worst = np.abs(gaps(found.x))
    for name, (products, cause) in _REMAINDERS.items():
        for row, column in np.argwhere(y[name] < 0):
            raise _failure(y, products[row], int(column), f": {cause}")
    if worst.max() > _TOLERANCE:
        product, country = divmod(int(worst.argmax()), len(y.model.countries))
        raise _failure(y, MARKETS[product], country, "")
    return y


def _failure(y: Year, product: str, country: int, cause: str) -> InputError:
    name = y.model.countries[country].name
    return InputError(
        f"the agmemod engine's market for {product} in '{name}' does not clear in "
        f"{y.given.year}{cause}."
    )
