"""Warnings for results that are easy to misread."""

from collections.abc import Iterator

import numpy as np

from scotfarm.market.capri.clearing import Equilibrium
from scotfarm.market.capri.model import CapriModel

PHASED_TWICE = (
    "A driver is still changing while the capri engine phases its prices in, so the early years "
    "get only a part of its effect. To take each in full, set market.capri.phase_years = 1."
)


def result_warnings(model: CapriModel, before: Equilibrium, after: Equilibrium) -> Iterator[str]:
    """Warn where output all but ends, and where a new quota is smaller than the trade it covers."""
    world = model.world
    low = after.state.production < model.parameters["least_quantity"] * world.production
    if markets := [f"{world.products[p]} in {world.regions[r]}" for r, p in np.argwhere(low)]:
        yield (
            f"The capri engine all but ends the output of {', '.join(markets)}. "
            "That is beyond the range of its linear supply, so its results are rough."
        )
    quotas = after.given.policy.quotas
    covered = {flow for quota in quotas if not quota.bilateral for flow in quota.pairs()}
    for quota in quotas:
        traded = before.state.flows[quota.cells].sum()
        if quota.bilateral and traded > quota.kt and not quota.pairs() & covered:
            buyers, sellers = (
                " and ".join(world.regions[r] for r in dict.fromkeys(side))
                for side in (quota.importers, quota.exporters)
            )
            yield (
                f"The quota for {world.products[quota.product]} from {sellers} to {buyers} is less "
                f"than the {traded:.0f} kt that the capri engine "
                "has without it, so it may move rents and no trade. If that trade has quotas "
                "already, add them to its size."
            )
