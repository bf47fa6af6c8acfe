"""The products. A variable is an array with a row for each of its products, by country."""

from functools import cache

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array

GROUPS = {
    "grains": ("wheat", "barley", "oats", "maize"),
    "oilseeds": ("rapeseed",),
    "roots": ("sugar",),  # Beet, counted as the sugar that it yields
}
CROPS = tuple(crop for crops in GROUPS.values() for crop in crops)
CRUSHED = ("rape_oil", "rape_meal")
MEATS = ("beef", "sheepmeat", "pigmeat", "poultry")
DAIRY = ("butter", "cheese", "smp", "wmp")
MARKETS = (*CROPS, *CRUSHED, *MEATS, *DAIRY)

_SETS = {"markets": MARKETS, "groups": tuple(GROUPS), "crops": CROPS}
_SETS |= {"meats": MEATS, "dairy": DAIRY}


@cache
def products_of(variable: str) -> tuple[str, ...]:
    """The products that a variable has a row for, in order."""
    name = next(r["products"] for r in data.table("agmemod/variables") if r["variable"] == variable)
    return _SETS.get(name, (name,))


def of(values: Array, *products: str) -> Array:
    """The rows of some neighbouring products, from a variable that covers every market."""
    first = MARKETS.index(products[0])
    return values[..., first : first + len(products), :]


@cache
def only(product: str, among: tuple[str, ...]) -> Array:
    """A column that is 1 for the product and 0 for the rest."""
    return np.array([[float(name == product)] for name in among])


def total(values: Array) -> Array:
    """The sum over products, kept as one row."""
    return np.asarray(np.add.reduce(values, axis=-2, keepdims=True))
