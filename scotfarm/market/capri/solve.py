"""Finds the prices at which every balance closes."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import root

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.market.capri.model import Conditions, Model, State, Unknowns

TOLERANCE = 1e-10
_ON_THE_WAY = 1e-4  # The tolerance of a step towards a large shock
_NUDGE = 1e-7
_MOST_STEPS, _MOST_CALLS, _MOST_ATTEMPTS = 20, 150, 40


@dataclass(frozen=True)
class Equilibrium:
    given: Conditions
    unknowns: Unknowns
    state: State
    jacobian: Array | None  # From somewhere near, to start the next search


class _Found(Exception):
    def __init__(self, point: Array) -> None:
        self.point = point


class _System:
    """The unknowns that have a balance, as one vector."""

    def __init__(self, model: Model, given: Conditions) -> None:
        self.model, self.given = model, given
        self.jacobian: Array | None = None
        self.masks = (
            model.has_market,
            model.supply.base_land > 0,
            model.feed.base_energy > 0,
            model.dairies.base_content > 0,
            np.ones(len(given.policy.quotas), bool),
            np.ones(len(given.policy.export_subsidies), bool),
        )
        self.ends = np.cumsum([mask.sum() for mask in self.masks])

    def pack(self, parts: Unknowns) -> Array:
        return np.concatenate([p[..., mask] for p, mask in zip(parts, self.masks, strict=True)], -1)

    def unpack(self, vector: Array) -> Unknowns:
        parts = [np.zeros((*vector.shape[:-1], *mask.shape)) for mask in self.masks]
        pieces = np.split(vector, self.ends[:-1], -1)
        for part, mask, piece in zip(parts, self.masks, pieces, strict=True):
            part[..., mask] = piece
        return Unknowns(*parts)

    def gaps(self, vector: Array) -> Array:
        with np.errstate(all="ignore"):  # A trial may stray to where a price is negative.
            gaps = self.pack(self.model.evaluate(self.given, self.unpack(vector)).gaps)
        return np.nan_to_num(gaps, nan=1e3, posinf=1e3, neginf=-1e3)

    def differentiate(self, vector: Array) -> Array:
        """Forward differences, a few columns at a time so that they stay in the CPU's cache."""
        trials = np.vstack([vector, vector + _NUDGE * np.eye(len(vector))])
        gaps = np.vstack(
            [self.gaps(some) for some in np.array_split(trials, len(trials) // 32 + 1)]
        )
        return np.asarray((gaps[1:] - gaps[0]).T / _NUDGE)

    def follow(self, point: Array, gaps: Array) -> Array | None:
        """Broyden's method, while it gains. Unlike SciPy's, its Jacobian serves the next year."""
        jacobian, best = self.jacobian, np.abs(gaps).max()
        for _ in range(_MOST_STEPS):
            if np.abs(gaps).max() < TOLERANCE:
                self.jacobian = jacobian
                return point
            if jacobian is None or np.abs(gaps).max() > 2 * best:
                break
            try:
                step = np.linalg.solve(jacobian, -gaps)
            except np.linalg.LinAlgError:
                break
            point, best = point + step, min(best, np.abs(gaps).max())
            gaps = self.gaps(point)
            jacobian = jacobian + np.outer(gaps, step / (step @ step))
        return None

    def search(self, start: Array, target: Array, tolerance: float) -> Array | None:
        """Powell's hybrid method, stopped as soon as the gaps are near enough to the target."""
        free_calls = 2 * (self.jacobian is not None)  # SciPy asks twice at the start.

        def gaps(vector: Array) -> Array:
            found = self.gaps(vector) - target
            if np.abs(found).max() < tolerance:
                raise _Found(vector.copy())
            return found

        def jacobian(vector: Array) -> Array | None:
            nonlocal free_calls
            if not free_calls:
                self.jacobian = self.differentiate(vector)
                free_calls = 1 + np.array_equal(vector, start)
            free_calls -= 1
            return self.jacobian

        options = {"xtol": 0.0, "maxfev": _MOST_CALLS, "factor": 1, "diag": np.ones(len(start))}
        try:
            root(gaps, start, jac=jacobian, method="hybr", options=options)
        except _Found as found:
            return found.point
        self.jacobian = None
        return None

    def name(self, position: int) -> str:
        world, policy = self.model.world, self.given.policy
        part = int(np.searchsorted(self.ends, position, side="right"))
        cell = np.argwhere(self.masks[part])[position - self.ends[part]]
        if part >= 4:
            lever = (policy.quotas if part == 4 else policy.export_subsidies)[cell[0]]
            return (
                f"the {('quota', 'export subsidy')[part - 4]} for {world.products[lever.product]}"
            )
        what = world.products[cell[1]] if part == 0 else ("land", "feed", "milk")[part - 1]
        return f"the market for {what} in {world.regions[cell[0]]}"


def _start(given: Conditions, near: Equilibrium) -> Unknowns:
    """A new quota starts at the duty beyond it, and a new subsidy at nil: trade is as it was."""
    was, now = near.given.policy, given.policy
    known = dict(zip((quota.key for quota in was.quotas), near.unknowns.tightness, strict=True))
    tightness = np.array([known.get(quota.key, 1.0) for quota in now.quotas])
    same = len(was.export_subsidies) == len(now.export_subsidies)
    subsidy = near.unknowns.subsidy if same else np.zeros(len(now.export_subsidies))
    return near.unknowns._replace(tightness=tightness, subsidy=subsidy)


def clear(model: Model, given: Conditions, *known: Equilibrium | None) -> Equilibrium:
    """From the nearest known equilibrium, or the base year."""
    system = _System(model, given)
    starts = [(system.pack(_start(given, each)), each.jacobian) for each in known if each]
    if not starts:
        tightness = np.full(len(given.policy.quotas), model.parameters["filled_rent"])
        subsidy = np.zeros(len(given.policy.export_subsidies))
        base = model.base_unknowns()._replace(tightness=tightness, subsidy=subsidy)
        starts = [(system.pack(base), None)]
    tried = [(system.gaps(point), point, jacobian) for point, jacobian in starts]
    gaps, point, jacobian = min(tried, key=lambda start: np.linalg.norm(start[0]))
    if jacobian is not None and len(jacobian) == len(point):
        system.jacobian = jacobian
    found = system.follow(point, gaps)
    unknowns = system.unpack(_by_parts(system, point, gaps) if found is None else found)
    return Equilibrium(given, unknowns, model.evaluate(given, unknowns), system.jacobian)


def _by_parts(system: _System, point: Array, first: Array) -> Array:
    """If one leap fails, the gaps at the start are closed a part at a time."""
    done, step = 0.0, 1.0
    for _ in range(_MOST_ATTEMPTS):
        aim = min(done + step, 1)
        found = system.search(point, (1 - aim) * first, TOLERANCE if aim == 1 else _ON_THE_WAY)
        if found is None:
            step = (aim - done) / 2
        elif aim < 1:
            point, done, step = found, aim, 2 * step
        else:
            return found
    worst = system.name(int(np.abs(system.gaps(point)).argmax()))
    raise InputError(f"the capri engine finds no prices that clear {worst}. Try a smaller change.")
