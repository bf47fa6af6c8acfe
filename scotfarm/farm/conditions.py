"""A farm's choice between meeting a condition and forfeiting the payments that depend on it."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from heapq import heappush, heappushpop
from typing import NamedTuple

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.farm.horizon import Horizon, Objective
from scotfarm.farm.record_year import Unsolved
from scotfarm.levers.condition import Condition
from scotfarm.model.blocks import INFINITY
from scotfarm.model.policy import Policy
from scotfarm.model.rates import Rates
from scotfarm.solver.trimmed import Start

_PENNY = 0.005
_MISS = 1e-6
# How far a search eases a limit. With no bound at all, HiGHS would take ten times the pivots.
_FAR = 1e8

Names = tuple[str, ...]


class _Branch(NamedTuple):
    """A choice for the first few conditions. The most promising sorts first."""

    loss: float  # The negative of the most that the farm can then make
    depth: int  # The negative of the number of conditions that are decided
    met: Names
    start: int
    basis: Start | None


def best_choice(horizon: Horizon, rates: Rates, policy: Policy) -> Objective:
    """The objective with the farm's best choice of conditions to meet, and from which year.

    A herd can take years to comply. The conditions are decided one at a time, by branch and bound.
    One that is not yet decided keeps its payments without its limits, which is the most that it
    could be worth.
    """
    names = [name for name, _, share in policy.of(Condition) if share.any()]
    if not names:
        return horizon.objective(rates)
    years = np.arange(len(policy.calendar))
    near: Start | None = None  # The basis from which the next solve starts

    def objective(met: Names, paid: Names, start: int, easing: float) -> Objective:
        free, unpaid = ({n: (years < start) | (n not in own) for n in names} for own in (met, paid))
        return _with_broken(horizon, rates, policy, free, unpaid, easing)

    @cache
    def weigh(met: Names, paid: Names, start: int) -> tuple[float, Start | None]:
        nonlocal near
        trial = objective(met, paid, start, _FAR)
        try:
            plan = horizon.best_plan(trial, explain=not met, start=near)
        except Unsolved as error:
            if not (met and error.infeasible):
                raise
            return -INFINITY, None
        near = horizon.last_basis()
        return trial.value(plan), near

    def branch(parent: _Branch, met: Names) -> _Branch:
        """More limits, or fewer payments, are no reason to start sooner than the parent."""
        nonlocal near
        near, depth = parent.basis, parent.depth - 1
        paid = (*met, *names[-depth:])
        starts = range(parent.start, len(years) if met else parent.start + 1)
        start = _best_start(lambda year: weigh(met, paid, year)[0], starts)
        value, basis = weigh(met, paid, start)
        # Of choices that are worth the same, the one that meets more conditions is taken.
        return _Branch(_PENNY * (len(names) - len(paid)) - value, depth, met, start, basis)

    first = min(int((share == 0).sum()) for _, _, share in policy.of(Condition))
    best, queue = _Branch(-INFINITY, 0, (), first, None), list[_Branch]()
    while -best.depth < len(names):
        forfeiting = branch(best, best.met)
        best = best if best.basis else best._replace(basis=forfeiting.basis)
        heappush(queue, forfeiting)
        best = heappushpop(queue, branch(best, (*best.met, names[-best.depth])))
    return objective(best.met, best.met, best.start, INFINITY)


def _best_start(value: Callable[[int], float], starts: range) -> int:
    """The first start that is possible and that it does not pay to put off, or else the last."""

    def is_late_enough(start: int) -> bool:
        return start == starts[-1] or -INFINITY < value(start) > value(start + 1) - _PENNY

    # It is usually one of the first few, so the steps begin small.
    low, step = 0, 1
    while not is_late_enough(starts[high := min(low + step, len(starts)) - 1]):
        low, step = high + 1, step * 2 if high else 1
    return starts[bisect_left(starts, True, low, high, key=is_late_enough)]


def as_it_falls(horizon: Horizon, rates: Rates, policy: Policy, plan: Array) -> Objective:
    """The objective for a plan that ignores the conditions, and is paid when it meets them."""
    lp, conditions = horizon.lp, horizon.model.conditions
    totals = lp.matrix @ plan
    missed = (np.maximum(lp.row_lower - totals, totals - lp.row_upper) > _MISS).reshape(
        -1, horizon.arrays.n_rows
    )
    broken = {
        name: np.append(False, missed[:, rows].any(axis=1)) for name, rows in conditions.items()
    }
    return _with_broken(horizon, rates, policy, broken, broken, INFINITY)


def _with_broken(
    horizon: Horizon,
    rates: Rates,
    policy: Policy,
    broken: Mapping[str, Mask],
    unpaid: Mapping[str, Mask],
    easing: float,
) -> Objective:
    """The objective with rows eased in the years `broken`, and payments lost when `unpaid`."""
    lost: dict[str, Array] = {}
    free = np.zeros((len(policy.calendar) - 1, horizon.arrays.n_rows), dtype=bool)
    for name, condition, share in policy.of(Condition):
        if name in broken:
            free[:, horizon.model.conditions[name]] = broken[name][1:, None]
            for payment in condition.payments:
                lost[payment] = np.maximum(lost.get(payment, 0.0), unpaid[name] & (share > 0))
    objective = horizon.objective(rates.without(lost))
    eased = np.where(free.ravel(), easing, 0.0)
    lower, upper = objective.lp.row_lower - eased, objective.lp.row_upper + eased
    lp = replace(objective.lp, row_lower=lower, row_upper=upper)
    return replace(objective, lp=lp, offered=rates)
