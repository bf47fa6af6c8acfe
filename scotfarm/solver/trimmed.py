"""Solves a horizon without the rows and variables that seldom matter, and proves the answer.

Most limits on a ration never bind, and some feeds are never fed, yet they are half of the matrix.
A plan is the whole LP's optimum if it meets the rows left out, and no variable left out would gain
at its duals. Any that fail are put back, and the solve goes on.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from scipy.sparse import csc_array

from scotfarm.arrays import Array, Mask
from scotfarm.solver import highs
from scotfarm.solver.highs import Basis, SolveError, Solver
from scotfarm.solver.matrix import Lp

_MOST_MENDS = 2  # Then everything is put back.


@dataclass(frozen=True, eq=False)
class Kept:
    """The rows and variables that a trimmed LP keeps."""

    rows: Mask
    columns: Mask
    years: int = 1

    @cached_property
    def whole(self) -> bool:
        return bool(self.rows.all() and self.columns.all())

    def with_also(self, rows: Mask, columns: Mask) -> "Kept":
        """These with some more, in every year, since what one year needs the others will too."""
        rows, columns = (
            np.tile(each.reshape(self.years, -1).any(axis=0), self.years)
            for each in (self.rows | rows, self.columns | columns)
        )
        return Kept(rows, columns, self.years)

    def cut(self, lp: Lp, matrix: csc_array | None = None) -> Lp:
        """The LP without the rest. `matrix` is this LP's, if it has been cut already."""
        if self.whole:
            return lp
        rows, columns = self.rows, self.columns
        bounds = lp.lower[columns], lp.upper[columns], lp.row_lower[rows], lp.row_upper[rows]
        return Lp(self._matrix(lp.matrix) if matrix is None else matrix, *bounds)

    def _matrix(self, whole: csc_array) -> csc_array:
        inside = self.rows.take(whole.indices) & self.columns.repeat(np.diff(whole.indptr))
        (entries,) = np.nonzero(inside)
        starts = np.searchsorted(entries, whole.indptr[np.append(self.columns, True)])
        place = np.cumsum(self.rows, dtype=np.int32) - 1
        parts = whole.data[entries], place.take(whole.indices[entries]), starts.astype(np.int32)
        return csc_array(parts, shape=(place[-1] + 1, len(starts) - 1))


@dataclass(frozen=True)
class Start:
    """A basis from which a solve can start."""

    basis: Basis
    kept: Kept  # What it is a basis of


def _everything(lp: Lp) -> Kept:
    rows, columns = lp.matrix.shape
    return Kept(np.ones(rows, dtype=bool), np.ones(columns, dtype=bool))


def _spread(values: Array | Mask, kept: Mask) -> Array:
    whole = np.zeros(len(kept))
    whole[kept] = values
    return whole


class _Held:
    """What HiGHS holds of an LP."""

    def __init__(self, lp: Lp, kept: Kept) -> None:
        self.kept, self._lp = kept, lp
        self.solver = Solver(kept.cut(lp), retry=kept.whole)

    def set_lp(self, lp: Lp) -> None:
        if lp is not self._lp:
            same = self.solver.lp.matrix if lp.matrix is self._lp.matrix else None
            self.solver.set_lp(self.kept.cut(lp, same))
            self._lp = lp

    def basis_in(self, more: Kept) -> Basis | None:
        """The last basis in a larger LP, where the new rows are slack and the variables zero."""
        try:
            binding, used = self.solver.binding_and_used()
        except SolveError:
            return None
        return highs.basis_of(
            _spread(binding, self.kept.rows)[more.rows] > 0,
            _spread(used, self.kept.columns)[more.columns] > 0,
        )


class TrimmedSolver:
    """A `Solver` that leaves out what its start does not need.

    Its methods use the whole LP's terms.
    """

    def __init__(self, lp: Lp) -> None:
        self._lp, self._cost = lp, np.zeros(0)
        self._held = self._last_start = _Held(lp, _everything(lp))

    def set_lp(self, lp: Lp) -> None:
        self._lp = lp

    def advance(self, cost: Array, start: Start) -> None:
        self._hold(start)
        self._held.solver.advance(cost[start.kept.columns], start.basis)

    def solve(self, cost: Array, start: Start | None = None) -> Array:
        self._hold(start)
        self._cost = cost
        self._held.solver.prepare(cost[self._held.kept.columns], start and start.basis)
        return self._proven(self._lp, lambda held: held.solver.run())

    def solve_eased(self, step: Array) -> Array:
        lp = self._lp.eased(step)
        return self._proven(lp, lambda held: held.solver.solve_eased(step[held.kept.rows]))

    def follow(self, plan: Array, steps: Iterable[Array]) -> list[Array | None]:
        steps, kept = list(steps), self._held.kept
        found = self._held.solver.follow(plan[kept.columns], [step[kept.rows] for step in steps])
        plans = [None if each is None else _spread(each, kept.columns) for each in found]
        return [
            each if each is not None and highs.feasible(self._lp.eased(step), each) else None
            for each, step in zip(plans, steps, strict=True)
        ]

    def duals(self) -> Array:
        return _spread(self._held.solver.duals(), self._held.kept.rows)

    def basis(self) -> Start:
        self._last_start = self._held
        return Start(self._held.solver.basis(), self._held.kept)

    def _hold(self, start: Start | None) -> None:
        if start:
            if start.kept is not self._last_start.kept:
                self._last_start = _Held(self._lp, start.kept)
            self._held = self._last_start
        self._held.set_lp(self._lp)

    def _proven(self, lp: Lp, solve: Callable[[_Held], Array]) -> Array:
        for mends in count():
            held, kept = self._held, self._held.kept
            if kept.whole:
                break
            try:
                plan = _spread(solve(held), kept.columns)
            except SolveError:  # It may have no plan without the variables left out.
                more = _everything(lp)
            else:
                rows, columns = self._wanting(lp, plan)
                if not (rows.any() or columns.any()):
                    return plan
                more = kept.with_also(rows, columns) if mends < _MOST_MENDS else _everything(lp)
            self._held = _Held(self._lp, more)
            self._held.solver.prepare(self._cost[more.columns], held.basis_in(more))
        return solve(self._held)

    def _wanting(self, lp: Lp, plan: Array) -> tuple[Mask, Mask]:
        """The rows left out that a plan breaks, and the variables left out that it should use."""
        kept, totals = self._held.kept, lp.matrix @ plan
        met = np.maximum(lp.row_lower - totals, totals - lp.row_upper) <= highs.FEASIBLE
        unwanted = (self._cost - self._lp.by_column @ self.duals() <= highs.NO_GAIN) & (
            lp.lower == 0
        )
        return ~(kept.rows | met), ~(kept.columns | unwanted)
