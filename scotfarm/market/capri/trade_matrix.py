"""The base year's trade matrix, balanced by biproportional scaling (RAS)."""

import numpy as np

from scotfarm.arrays import Array

_MOST_ROUNDS, _TOLERANCE = 2000, 1e-9
_SEED = 1e-3  # Of what a region has left to trade


def balance(fixed: Array, prior: Array, imports: Array, exports: Array) -> Array:
    """The trade matrix that keeps the fixed flows, and scales the prior ones to regions' totals.

    A region whose totals are not known (NaN) closes the world's balance. It has a small prior with
    every partner that has trade left over, so that a solution always exists.
    """
    to_buy = np.maximum(imports - fixed.sum(2), 0)
    to_sell = np.maximum(exports - fixed.sum(0).T, 0).T
    # Less than this is the rounding of the tables.
    to_buy[to_buy < 0.1], to_sell[to_sell < 0.1] = 0, 0
    buy, sell = to_buy[:, :, None], to_sell[None]
    seed = _SEED * np.nan_to_num(np.isnan(buy) * sell) + _SEED * np.nan_to_num(np.isnan(sell) * buy)
    flows = np.where(fixed > 0, 0, np.where(prior > 0, prior, seed))

    def factor(wanted: Array, axis: int) -> Array:
        now = flows.sum(axis, keepdims=True)
        known = (now > 0) & ~np.isnan(wanted)
        return np.asarray(np.divide(wanted, now, out=np.ones_like(now), where=known))

    for _ in range(_MOST_ROUNDS):
        flows *= factor(buy, 2)
        flows *= (last := factor(sell, 0))
        if np.abs(last - 1).max() < _TOLERANCE:
            return np.asarray(fixed + flows)
    raise ValueError("no trade matrix has these totals")
