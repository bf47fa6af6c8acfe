"""The root finder with which every engine solves its equations, gaps(x) = 0.

An engine supplies its gaps, a start, and the methods to try in turn.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, root

from scotfarm.arrays import Array

TOLERANCE = 1e-10  # The largest gap that counts as closed
OUT_OF_RANGE = 1e3  # The gap to give where an equation has no value, so that the search steps back
_STAGE_TOLERANCE = 1e-4  # For each stage of a continuation but the last
_DIFFERENCE = 1e-7
_MOST_STEPS, _MOST_CALLS, _MOST_STAGES = 20, 150, 40


class Iterate(NamedTuple):
    """Values of the unknowns, and the gaps in the equations at those values."""

    point: Array
    gaps: Array

    def meets(self, target: Array | float = 0.0, tolerance: float = TOLERANCE) -> bool:
        """Whether every gap is within the tolerance of its target; by default, whether a root."""
        return bool(np.abs(self.gaps - target).max() < tolerance)


Method = Callable[["RootFinder", Iterate], Iterate]


@dataclass
class RootFinder:
    """A search for the root of one system of equations.

    The Jacobian is most of the cost, so a search can start with one from a similar system, and
    leaves its own in `jacobian` for the next.
    """

    gaps: Callable[[Array], Array]
    jacobian: Array | None = None
    points_at_once: int = 1  # How many points `gaps` should be given in one call, as rows

    def solve(self, start: Iterate, methods: Sequence[Method]) -> Iterate:
        """Try each method from the start, and return the first root, or else the last iterate."""
        found = start
        for method in methods:
            if not found.meets():
                found = method(self, start)
        return found

    def differentiate(self, point: Array) -> Array:
        """The Jacobian at a point, by forward differences."""
        if self.points_at_once == 1:
            return np.asarray(approx_fprime(point, self.gaps, _DIFFERENCE))
        trials = np.vstack([point, point + _DIFFERENCE * np.eye(len(point))])
        batches = np.array_split(trials, len(trials) // self.points_at_once + 1)
        gaps = np.vstack([self.gaps(batch) for batch in batches])
        return np.asarray((gaps[1:] - gaps[0]).T / _DIFFERENCE)


def minpack(
    method: str, target: Array | float = 0.0, stop_within: float = 0.0, **options: Any
) -> Method:
    """Powell's hybrid method ("hybr") or Levenberg-Marquardt ("lm"), with SciPy's options.

    It brings the gaps to `target`. Without `stop_within`, SciPy's own tests end the search.
    """

    def search(finder: RootFinder, start: Iterate) -> Iterate:
        requests = count(1)

        def gaps(point: Array) -> Array:
            found = start.gaps if np.array_equal(point, start.point) else finder.gaps(point)
            if stop_within and Iterate(point, found).meets(target, stop_within):
                raise StopIteration(Iterate(point.copy(), found))
            return found - target

        def jacobian(point: Array) -> Array:
            if next(requests) > 2 or finder.jacobian is None:  # SciPy asks twice at the start.
                finder.jacobian = finder.differentiate(point)
            return finder.jacobian

        try:
            point = root(gaps, start.point, jac=jacobian, method=method, options=options).x
        except StopIteration as stop:
            return Iterate(*stop.value)
        if not (found := Iterate(point, finder.gaps(point))).meets(target):
            finder.jacobian = None
        return found

    return search


def broyden(finder: RootFinder, start: Iterate) -> Iterate:
    """Broyden's method from the Jacobian in hand, for as long as it gains.

    Unlike SciPy's, it keeps its updated Jacobian, which then serves the next year.
    """
    (point, gaps), jacobian, best = start, finder.jacobian, np.abs(start.gaps).max()
    for _ in range(_MOST_STEPS):
        if (found := Iterate(point, gaps)).meets():
            finder.jacobian = jacobian
            return found
        if jacobian is None or np.abs(gaps).max() > 2 * best:
            break
        try:
            step = np.linalg.solve(jacobian, -gaps)
        except np.linalg.LinAlgError:
            break
        point, best = point + step, min(best, np.abs(gaps).max())
        gaps = finder.gaps(point)
        jacobian = jacobian + np.outer(gaps, step / (step @ step))
    return start


def continuation(finder: RootFinder, start: Iterate) -> Iterate:
    """Powell's hybrid method, closing the gaps in stages if it cannot close them in one."""
    reached, done, step, scale = start, 0.0, 1.0, np.ones(len(start.point))
    for _ in range(_MOST_STAGES):
        aim = min(done + step, 1)
        target, tolerance = (1 - aim) * start.gaps, TOLERANCE if aim == 1 else _STAGE_TOLERANCE
        stage = minpack("hybr", target, tolerance, xtol=0, maxfev=_MOST_CALLS, factor=1, diag=scale)
        if not (found := stage(finder, reached)).meets(target, tolerance):
            step = (aim - done) / 2
        elif aim < 1:
            reached, done, step = found, aim, 2 * step
        else:
            return found
    return reached
