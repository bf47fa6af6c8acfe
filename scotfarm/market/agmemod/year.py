"""One year of every country: what it takes as given, its variables, and its equations.

A variable's last two axes are product and country. Any axis before them holds trial prices, so that
all the solver's derivatives come from one pass. Money is real, in euro of the base year.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from scotfarm.arrays import Array, Mask, divide
from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR
from scotfarm.market.agmemod.coefficients import Coefficients
from scotfarm.market.agmemod.countries import UK, Country
from scotfarm.market.agmemod.products import total


@dataclass(frozen=True, eq=False)
class AgmemodModel:
    """The calibrated model: its countries, its coefficients and its base year."""

    countries: tuple[Country, ...]
    coefficients: Coefficients
    base: dict[str, Array]
    key: Array  # 1 where a country's price is the key price
    parameters: Values  # Those that all the engines share
    base_drivers: Values
    file_hashes: Mapping[str, str]  # Of the user's tables

    @cached_property
    def simplified(self) -> Mask:
        """Which countries use the simplified template for livestock and dairy."""
        return np.array([country.simplified for country in self.countries])


class BorderArrays(NamedTuple):
    """One flow's `Border`, by product and country, with its specific duties in real money."""

    cost: Array
    percent: Array
    specific: Array
    quota_kt: Array
    in_quota_percent: Array
    in_quota_specific: Array


class QuotaInForce(NamedTuple):
    """The EU's milk quota in one year."""

    regime: Literal["quota", "transition"]
    scale: float
    before: Mapping[str, Array]  # The year whose output it is a multiple of


@dataclass(frozen=True)
class AgmemodConditions:
    """What a year takes as given. `indices` are real, and 1 in the base year."""

    year: int
    indices: Mapping[str, Array]
    member: Mask
    duties: Mapping[str, BorderArrays]  # By flow
    support: Array  # A tonne of each market's product, so far as it moves supply
    milk_support: Array
    intervention: Array
    quota: QuotaInForce | None = None
    farms: Mapping[str, tuple[float, float]] | None = None  # Their share, and the UK's output
    residuals: Mapping[str, Array] = field(default_factory=dict)  # Multipliers, by equation
    anchors: Mapping[str, Array] = field(default_factory=dict)  # What residuals must bring about


class AgmemodYear(dict[str, Array]):
    """The variables of one year, by name, and the form of the equations that set them."""

    def __init__(
        self, model: AgmemodModel, given: AgmemodConditions, last: Mapping[str, Array]
    ) -> None:
        self.model, self.given, self.last, self.base = model, given, last, model.base
        self.coefficients, self.indices = model.coefficients, given.indices
        self.residuals = dict(given.residuals)
        self._past: dict[str, Array] = {}

    def index(self, name: str) -> Array:
        """A variable over its value in the base year; 1 where that is nil."""
        return divide(self[name], self.base[name], 1.0)

    def was(self, name: str) -> Array:
        """A variable's value last year, over its value in the base year."""
        if name not in self._past:
            self._past[name] = divide(self.last[name], self.base[name], 1.0)
        return self._past[name]

    def equation(self, name: str, **terms: Array) -> Array:
        """Set a variable by our form of the paper's f(...), and return it.

        variable = base x last year's index ^ a x (the terms' product) ^ (1 - a).

        Each term is an index, raised to its long-run elasticity, and a is the coefficient `last`.
        """
        coefficients = self.coefficients[name]
        index = self.base[name] * 0 + 1
        for term, value in terms.items():
            index = index * value ** coefficients[term]
        if "trend" in coefficients:
            index = index * np.exp(coefficients["trend"] * (self.given.year - BASE_YEAR))
        if "last" in coefficients:
            index = self.was(name) ** coefficients["last"] * index ** (1 - coefficients["last"])
        self[name] = self.base[name] * index
        return self[name]

    def with_residual(self, name: str, values: Array) -> Array:
        """An equation's values times its residual, which is set to meet any anchor."""
        if (anchor := self.given.anchors.get(name)) is not None:
            self.residuals[name] = np.where(np.isnan(anchor), 1.0, divide(anchor, values, 1.0))
        return values * self.residuals[name] if name in self.residuals else values

    def with_farms(self, output: Array, products: tuple[str, ...]) -> Array:
        """The farm model's output in place of the equations', for its share of the UK's."""
        for product, (share, theirs) in (self.given.farms or {}).items():
            if product in products:
                output = output.copy()
                ours = output[..., products.index(product), UK]
                ours += share * (theirs - ours)
        return output


def mean(indices: Array, weights: Array) -> Array:
    """A weighted mean over products, which is 1 where there is nothing to weigh."""
    return divide(total(indices * weights), total(weights), 1.0)


def mean_of_others(indices: Array, weights: Array) -> Array:
    """For each product, the weighted mean of all the others."""
    parts = indices * weights
    return divide(total(parts) - parts, total(weights) - weights, 1.0)
