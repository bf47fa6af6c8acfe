"""Seeded draws of the level that prices, yields and uncertain settings take from year 2."""

from collections.abc import Mapping, Sequence

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.risk.history import History
from scotfarm.trials.inputs import numbers


def stream(seed: int, name: str) -> np.random.Generator:
    """A random generator for one name, so that no input's draws depend on the other inputs."""
    if seed < 0:
        raise InputError(f"seed must be 0 or more, not {seed}.")
    return np.random.default_rng([seed, *name.encode(errors="replace")])


def level_error(past: Sequence[int], window: Sequence[int], detrend: bool) -> float:
    """The standard error of a forecast of the window's mean, over that of one year.

    Its terms are the window's own luck, and the errors in the past's mean and trend.
    """
    years = np.array(past)
    trend = (np.mean(window) - years.mean()) ** 2 / ((years - years.mean()) ** 2).sum()
    return float(np.sqrt(1 / len(window) + 1 / len(years) + detrend * trend))


def from_history(
    history: History, window: Sequence[int], detrend: bool, draws: int, seed: int
) -> dict[str, Array]:
    """Draws of each price and yield, as lognormal multipliers with a mean of 1.

    Each draw weighs whole past years at random. That keeps every correlation, even with more series
    than years, when the covariance matrix has no Cholesky factor.
    """
    series = {f"prices.{item}": each for item, each in history.prices.items()}
    series |= {f"yields.{c}": y for c, y in history.yields.items() if c in data.standard_crops()}
    years = len(history.years)
    scale = level_error(history.years, window, detrend) / np.sqrt(years - 1 - detrend)
    weights = stream(seed, "").standard_normal((draws, years))
    found = {}
    for name, values in series.items():
        swings = scale * (np.log(values) - np.log(values).mean())
        # Not a matrix product, whose last digits can depend on the number of draws.
        found[name] = np.exp((weights * swings).sum(axis=1) - (swings**2).sum() / 2)
    return found


def checked_ranges(given: Mapping[str, Sequence[float]]) -> dict[str, tuple[float, ...]]:
    """The ranges to draw from, each as two or three rising numbers. Any other is refused."""
    ranges = {key: numbers(key, each) for key, each in given.items()}
    for key, ends in ranges.items():
        if len(ends) not in (2, 3) or list(ends) != sorted(ends) or ends[0] == ends[-1]:
            raise InputError(f"{key}: a range is LOW:HIGH or LOW:LIKELIEST:HIGH, in rising order.")
    return ranges


def from_range(key: str, ends: tuple[float, ...], draws: int, seed: int) -> Array:
    """Draws of one input: uniform between two numbers, or triangular on three."""
    if len(ends) == 2:
        return stream(seed, key).uniform(ends[0], ends[1], draws)
    return stream(seed, key).triangular(ends[0], ends[1], ends[2], draws)
