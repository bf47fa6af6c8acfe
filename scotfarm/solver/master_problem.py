"""The mix of bidders' offers that is worth most while purchases and sales balance."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
from scipy.sparse import block_array, csc_array, eye_array

from scotfarm.arrays import Array
from scotfarm.model.blocks import INFINITY
from scotfarm.solver.highs import SolveError, load, own_threads
from scotfarm.solver.matrix import Lp

_HIGHEST_PRICE = 1e4  # Keeps the prices finite while one side of a market has made no offer
_TRACE = 1e-7
# The interior point, and no vertex: bidders who are indifferent then share alike, and a price that
# is not unique lies inside its range, from where the search settles sooner.
_CENTRAL: dict[str, Any] = {"solver": "ipm", "run_crossover": "off", "presolve": "off"}
_CENTRAL["ipm_optimality_tolerance"] = 1e-11


def best_mix(offers: Sequence[Array], weights: Sequence[float]) -> tuple[Array, list[Array]]:
    """An offer is a value and then quantities. Returns the prices, and each bidder's shares."""
    sizes = [len(own) for own in offers]
    weight = np.repeat(np.array(weights) / np.mean(weights), sizes)
    table = np.vstack([own - np.append(own[:, 0].max(), 0 * own[0, 1:]) for own in offers])
    table *= weight[:, None]
    goods = table.shape[1] - 1
    bidder = np.repeat(np.arange(len(offers)), sizes)
    whole = csc_array((np.ones(len(table)), (bidder, np.arange(len(table)))))
    give = eye_array(goods)
    matrix = block_array(
        [[csc_array(table[:, 1:].T), give, -give], [whole, None, None]], format="csc"
    )
    cost = np.append(table[:, 0], np.full(2 * goods, -_HIGHEST_PRICE))
    totals = np.append(np.zeros(goods), np.ones(len(offers)))
    lp = Lp(matrix, np.zeros(len(cost)), np.full(len(cost), INFINITY), totals, totals)
    for options in (_CENTRAL, {}):
        highs = load(lp, cost, **options)
        with own_threads():
            highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            solution = highs.getSolution()
            shares = np.array(solution.col_value[: len(table)])
            shares[shares < _TRACE] = 0
            mixes = np.split(shares, np.cumsum(sizes)[:-1])
            return np.array(solution.row_dual[:goods]), [mix / mix.sum() for mix in mixes]
    raise SolveError(highs.modelStatusToString(highs.getModelStatus()))
