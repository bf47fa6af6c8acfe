"""Statistics in which a farm of weight 2 counts as two copies of it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scotfarm.arrays import Array

_TIE = 1e-9  # Of the whole weight


def mean(values: Array | NDArray[np.bool_], weights: Array) -> float:
    """The weighted mean of some values."""
    return float(values @ weights / weights.sum())


def quantiles(values: Array, weights: Array, shares: Sequence[float]) -> list[float]:
    """The value at which each share of the weight is reached; midway, if between two farms."""
    order = np.argsort(values)
    reached = np.cumsum(weights[order]) / weights.sum()
    either_side = (np.searchsorted(reached, np.add(shares, nudge)) for nudge in (-_TIE, _TIE))
    below, above = (values[order[at]] for at in either_side)
    return [float(each) for each in (below + above) / 2]
