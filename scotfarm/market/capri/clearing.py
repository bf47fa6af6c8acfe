"""Finds the prices at which every balance closes."""

from dataclasses import dataclass

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.market.capri.model import CapriConditions, CapriModel, State, Unknowns
from scotfarm.market.roots import OUT_OF_RANGE, Iterate, RootFinder, broyden, continuation

_POINTS_AT_ONCE = 32  # Few enough to stay in the CPU's cache


@dataclass(frozen=True)
class Equilibrium:
    """A solution of the model: its conditions, its unknowns, and all that follows from them."""

    given: CapriConditions
    unknowns: Unknowns
    state: State
    jacobian: Array | None  # From somewhere near, to start the next search


class _System:
    """The model's equations as a function of one vector, of the unknowns that have a balance."""

    def __init__(self, model: CapriModel, given: CapriConditions) -> None:
        self.model, self.given = model, given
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
        """The unknowns, or their gaps, as one vector."""
        return np.concatenate([p[..., mask] for p, mask in zip(parts, self.masks, strict=True)], -1)

    def unpack(self, vector: Array) -> Unknowns:
        """A vector as the arrays of unknowns, with nil where there is no balance."""
        parts = [np.zeros((*vector.shape[:-1], *mask.shape)) for mask in self.masks]
        pieces = np.split(vector, self.ends[:-1], -1)
        for part, mask, piece in zip(parts, self.masks, pieces, strict=True):
            part[..., mask] = piece
        return Unknowns(*parts)

    def gaps(self, vector: Array) -> Array:
        """The gap in each balance, at one point or at a row of points."""
        with np.errstate(all="ignore"):  # A trial may stray to where a price is negative.
            gaps = self.pack(self.model.evaluate(self.given, self.unpack(vector)).gaps)
        return np.nan_to_num(gaps, nan=OUT_OF_RANGE, posinf=OUT_OF_RANGE, neginf=-OUT_OF_RANGE)

    def name(self, position: int) -> str:
        """What a message calls the balance at this position."""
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


def _start(given: CapriConditions, near: Equilibrium) -> Unknowns:
    """The unknowns of a nearby equilibrium, fitted to this policy's quotas and subsidies.

    A new quota starts at the duty beyond it, and a new subsidy at nil: trade is as it was.
    """
    was, now = near.given.policy, given.policy
    known = dict(zip((quota.key for quota in was.quotas), near.unknowns.rent_share, strict=True))
    rent_share = np.array([known.get(quota.key, 1.0) for quota in now.quotas])
    same = len(was.export_subsidies) == len(now.export_subsidies)
    subsidy = near.unknowns.subsidy if same else np.zeros(len(now.export_subsidies))
    return near.unknowns._replace(rent_share=rent_share, subsidy=subsidy)


def clear(model: CapriModel, given: CapriConditions, *known: Equilibrium | None) -> Equilibrium:
    """Solve for the equilibrium, starting from the nearest known one or else the base year.

    It raises InputError if no prices are found that clear every market.
    """
    system = _System(model, given)
    starts = [(system.pack(_start(given, each)), each.jacobian) for each in known if each]
    if not starts:
        rent_share = np.full(len(given.policy.quotas), model.parameters["filled_rent"])
        subsidy = np.zeros(len(given.policy.export_subsidies))
        base = model.base_unknowns()._replace(rent_share=rent_share, subsidy=subsidy)
        starts = [(system.pack(base), None)]
    tried = [(Iterate(point, system.gaps(point)), jacobian) for point, jacobian in starts]
    start, jacobian = min(tried, key=lambda each: np.linalg.norm(each[0].gaps))
    fits = jacobian is not None and len(jacobian) == len(start.point)
    finder = RootFinder(system.gaps, jacobian if fits else None, _POINTS_AT_ONCE)
    found = finder.solve(start, (broyden, continuation))
    if not found.meets():
        worst = system.name(int(np.abs(found.gaps).argmax()))
        raise InputError(
            f"the capri engine finds no prices that clear {worst}. Try a smaller change."
        )
    unknowns = system.unpack(found.point)
    return Equilibrium(given, unknowns, model.evaluate(given, unknowns), finder.jacobian)
