"""Draws the sizes and weights of one type's farms, and the chance differences between them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from scotfarm.arrays import Array, Index
from scotfarm.synth.figures import grouped, parameters


def even_draws(random: np.random.Generator, count: int) -> Array:
    """Stratified draws from 0 to 1: one from each equal slice, so that a small sample is even."""
    slices = np.argsort(random.random(count), kind="stable")
    return np.asarray((slices + random.random(count)) / count)


@dataclass(frozen=True)
class Draws:
    """The sizes and weights of one type's farms, and a source of random draws for them."""

    random: np.random.Generator
    size: Array  # Relative to the type's median farm
    weight: Array  # Adds to 1

    def uniform(self) -> Array:
        """A stratified draw from 0 to 1 for each farm."""
        return even_draws(self.random, len(self.size))

    def spread(self, name: str) -> Array:
        """Lognormal multipliers with a median of 1."""
        tail = parameters()["spread.tail"]
        quantile = np.interp(self.uniform(), (0, 1), (tail, 1 - tail))
        return np.asarray(np.exp(parameters()[f"spread.{name}"] * ndtri(quantile)))

    def some(self, share: float, among: Array) -> Array:
        """Choose at random a share of the farms where `among` is not zero, as 1s among 0s."""
        eligible = np.flatnonzero(among)
        ranks = even_draws(self.random, len(eligible))
        chosen = np.zeros_like(self.size)
        chosen[eligible] = ranks < share
        if share and eligible.size:  # Some farm has to carry the type's mean.
            chosen[eligible[ranks.argmin()]] = 1
        return chosen

    def pick(self, shares: list[float]) -> Index:
        """Choose an option for each farm, by its place; one past the end means none."""
        return np.searchsorted(np.cumsum(shares).round(9), self.uniform(), side="right")

    def mean(self, values: Array) -> float:
        """The weighted mean of a figure over the farms."""
        return float((self.weight * values).sum())

    def scaled(self, basis: Array, mean: float) -> Array:
        """Values in proportion to the basis, with this weighted mean. All zero if the basis is."""
        return basis * (mean / self.mean(basis)) if basis.any() else basis


def draw_sizes(random: np.random.Generator, count: int) -> Draws:
    """Draw lognormal farm sizes, sampled in bands so that large farms are over-represented."""
    bands = grouped("size_bands", "band").values()
    population, sample = (
        np.cumsum([0, *(band[share] for band in bands)])
        for share in ("population_share", "sample_share")
    )
    place = even_draws(random, count)
    band = np.searchsorted(sample[1:-1], place)
    weight = np.diff(population)[band] / np.bincount(band)[band]

    figures = parameters()
    limits = figures["size.lowest_quantile"], figures["size.highest_quantile"]
    quantile = np.interp(np.interp(place, sample, population), (0, 1), limits)
    return Draws(random, np.exp(figures["spread.size"] * ndtri(quantile)), weight)
