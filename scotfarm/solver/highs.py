"""Solves with HiGHS, from a given basis where there is one, and checks what comes back."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.solver.matrix import Lp

Basis = Any  # highspy.HighsBasis

FEASIBLE = 1e-7  # The solver's own tolerance
NO_GAIN = 1e-9  # Pounds a unit: small enough for the tie-break to decide

_STATUS = highspy.HighsModelStatus
_BOUND_OR_BASIC = np.array(
    [highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], dtype=object
)
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "dual_feasibility_tolerance": NO_GAIN,
    # A limit on pivots, not on time, so that a busy machine gives the same results.
    "simplex_iteration_limit": 1_000_000,
}
# For speed from a good basis. A retry does without them.
_WARM = {
    # Primal simplex after a change of prices, and dual after a change of limits.
    "simplex_strategy": 0,
    # Perturbed costs swamp the tie-break, which then takes a thousand pivots to restore.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    # The model's units are already of a size.
    "simplex_scale_strategy": 0,
    # Steepest-edge weights cost more to set up than the few pivots from a good basis.
    "simplex_dual_edge_weight_strategy": 1,
}
_RESIDUAL = 1e-6  # Relative to the largest quantity in the plan


class SolveError(Exception):
    """No optimum was found."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.infeasible = "infeasible" in status.lower()


@contextmanager
def own_threads() -> Iterator[None]:
    """Let a solve have the number of threads that it asks for, and leave later solves theirs.

    HiGHS keeps the pool of threads from its first solve, and refuses any solve that asks for
    another number. So the pool is dropped before and after.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def load(lp: Lp, cost: Array, offset: float = 0.0, **options: Any) -> Any:
    """A new HiGHS object that holds this LP."""
    highs = highspy.Highs()
    for option, value in (_OPTIONS | options).items():
        highs.setOptionValue(option, value)
    matrix = lp.matrix
    n_rows, n_columns = matrix.shape
    status = highs.passModel(
        n_columns,
        n_rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize),
        offset,
        cost,
        lp.lower,
        lp.upper,
        lp.row_lower,
        lp.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        np.zeros(n_columns, dtype=np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolveError("HiGHS refused the model")
    return highs


def basis_of(binding: Mask, used: Mask) -> Basis:
    """The basis in which these rows bind and as many variables are used."""
    basis = highspy.HighsBasis()
    basis.col_status = _BOUND_OR_BASIC.take(used).tolist()
    basis.row_status = _BOUND_OR_BASIC.take(~binding).tolist()
    basis.alien = False
    return basis


class Solver:
    """One LP held in HiGHS, to be solved again as its costs or limits change."""

    def __init__(self, lp: Lp, retry: bool = True) -> None:
        self.lp, self._retry = lp, retry
        self._cost: Array | None = None
        self._highs: Any = None
        self._solution: Any = None  # HiGHS gives up its own when a bound changes.

    def solve(self, cost: Array, start: Basis | None = None) -> Array:
        """The optimal plan, from `start` or else from this solver's last basis."""
        self.prepare(cost, start)
        return self.run()

    def run(self) -> Array:
        """The optimal plan, at the costs and from the basis that were prepared."""
        return self._run(self.lp)

    def advance(self, cost: Array, start: Basis) -> None:
        """Solve only for the sake of the basis. If that fails, the next solve is cold."""
        self.prepare(cost, start)
        if _solved(self._highs) != _STATUS.kOptimal:
            self._highs = None

    def prepare(self, cost: Array, start: Basis | None) -> None:
        """Take these costs and this basis, without solving."""
        if not np.isfinite(cost).all():
            raise SolveError("a price is not a finite number")
        if self._highs is None:
            self._highs = load(self.lp, cost, **_WARM)
        else:
            changed = np.flatnonzero(cost != self._cost).astype(np.int32)
            self._highs.changeColsCost(len(changed), changed, cost[changed])
        self._cost = cost
        if start is not None:
            self._highs.setBasis(start)

    def set_lp(self, lp: Lp) -> None:
        """Go on from the same basis with another LP of the same shape."""
        old, self.lp = self.lp, lp
        if self._highs is None or self._cost is None:
            return
        if lp.matrix is not old.matrix:
            basis, self._highs = self.basis(), load(lp, self._cost, **_WARM)
            if basis.valid:
                self._highs.setBasis(basis)
            return
        if lp.row_lower is not old.row_lower or lp.row_upper is not old.row_upper:
            rows = np.arange(len(lp.row_lower), dtype=np.int32)
            self._highs.changeRowsBounds(len(rows), rows, lp.row_lower, lp.row_upper)
        if lp.lower is not old.lower or lp.upper is not old.upper:
            columns = np.flatnonzero((lp.lower != old.lower) | (lp.upper != old.upper))
            ends = lp.lower[columns], lp.upper[columns]
            self._highs.changeColsBounds(len(columns), columns.astype(np.int32), *ends)

    def basis(self) -> Basis:
        return self._highs.getBasis()

    def binding_and_used(self) -> tuple[Mask, Mask]:
        """Which rows are out of the last basis, and which variables are in it."""
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            raise SolveError("it has no basis")
        slack, used = (np.zeros(n, dtype=bool) for n in self.lp.matrix.shape)
        slack[-1 - basic[basic < 0]] = used[basic[basic >= 0]] = True
        return ~slack, used

    def duals(self) -> Array:
        """The gain for a unit more on each row's bound, as the last basis sees it."""
        return _array(self._solution.row_dual)

    def reduced_costs(self) -> Array:
        """The gain for a unit more of each variable that is held at a bound."""
        return _array(self._solution.col_dual)

    def follow(self, plan: Array, steps: Iterable[Array]) -> list[Array | None]:
        """Where the last basis takes its plan as the rows' bounds rise by each step.

        A plan that stays feasible is also optimal. The others are None, and need a solve.
        """
        _, basic = self._highs.getBasicVariables()
        (is_column,) = np.nonzero(basic >= 0)
        plans = []
        for step in steps:
            status, moves = self._highs.getBasisSolve(step)
            moved = plan.copy()
            moved[basic[is_column]] += moves[is_column]
            holds = status == highspy.HighsStatus.kOk and feasible(self.lp.eased(step), moved)
            plans.append(moved if holds else None)
        return plans

    def solve_eased(self, step: Array) -> Array:
        """The optimal plan with the rows' bounds raised by `step`. They are then put back."""
        rows = np.flatnonzero(step).astype(np.int32)

        def bound(lp: Lp) -> Lp:
            self._highs.changeRowsBounds(len(rows), rows, lp.row_lower[rows], lp.row_upper[rows])
            return lp

        try:
            return self._run(bound(self.lp.eased(step)))
        finally:
            bound(self.lp)

    def _run(self, lp: Lp) -> Array:
        plan = self._with_retries(lp)
        self._solution = self._highs.getSolution()
        return plan

    def _with_retries(self, lp: Lp) -> Array:
        """A failure is retried cold, and then without presolve, which can misjudge an LP."""
        assert self._cost is not None
        for presolve in ("on", "off") if self._retry else ():
            try:
                return optimum(self._highs, lp)
            except SolveError:
                self._highs = load(lp, self._cost, presolve=presolve)
        return optimum(self._highs, lp)


def optimum(highs: Any, lp: Lp) -> Array:
    """Run HiGHS. Its word is not enough: the plan must satisfy our own copy of the rows."""
    plan = _plan(highs)
    if not feasible(lp, plan):
        _refactorise(highs)
        plan = _plan(highs)
        if not satisfies(lp, plan):
            raise SolveError("its plan breaks a constraint")
    return plan


def _plan(highs: Any) -> Array:
    if (status := _solved(highs)) != _STATUS.kOptimal:
        raise SolveError(highs.modelStatusToString(status))
    return _array(highs.getSolution().col_value)


def _array(values: list[float]) -> Array:
    """Three times as fast as NumPy's own way from a list."""
    array = np.empty(len(values))
    struct.pack_into(f"{len(values)}d", array.data, 0, *values)
    return array


def _solved(highs: Any) -> Any:
    with own_threads():
        highs.run()
        if highs.getModelStatus() == _STATUS.kUnknown:  # It has found its own answer inexact.
            _refactorise(highs)
            highs.run()
    return highs.getModelStatus()


def _refactorise(highs: Any) -> None:
    """Pivots out of a badly conditioned basis leave errors, which shadow prices would magnify."""
    highs.setBasis(highs.getBasis())


def worst_miss(lp: Lp, plan: Array) -> float:
    """The most by which a plan breaks any row or bound."""
    rows = lp.matrix @ plan
    misses = (lp.lower - plan, plan - lp.upper, lp.row_lower - rows, rows - lp.row_upper)
    return float(np.concatenate(misses).max())


def feasible(lp: Lp, plan: Array) -> bool:
    """Whether a plan meets every row and bound, to the solver's own tolerance."""
    return worst_miss(lp, plan) <= FEASIBLE


def satisfies(lp: Lp, plan: Array) -> bool:
    """Whether a plan meets every row and bound, to a tolerance that grows with its size."""
    return bool(worst_miss(lp, plan) <= _RESIDUAL * max(plan.max(), 1.0))
