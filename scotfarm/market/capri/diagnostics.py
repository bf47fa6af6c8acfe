"""Warnings for results that are easy to misread."""

from collections.abc import Callable, Iterator

import numpy as np

from scotfarm.market.capri.clearing import Equilibrium
from scotfarm.market.capri.model import CapriModel
from scotfarm.market.capri.policy import ImportQuota
from scotfarm.market.capri.world import WorldData
from scotfarm.notices import Notice
from scotfarm.words import market_name

PHASED_TWICE = Notice(
    "capri.driver_while_phasing",
    "A driver is still changing while the capri engine phases its prices in, so the early years "
    "get only a part of its effect. To take each in full, set market.capri.phase_years = 1.",
    "a market driver is still changing while prices are phased in, so the early years get only a "
    "part of its effect.",
)


def result_warnings(model: CapriModel, before: Equilibrium, after: Equilibrium) -> Iterator[Notice]:
    """Warn where output all but ends, and where a new quota is smaller than the trade it covers."""
    world = model.world
    low = after.state.production < model.parameters["least_quantity"] * world.production
    if ended := [(world.products[p], world.regions[r]) for r, p in np.argwhere(low)]:
        markets, spelt_out = (
            ", ".join(f"{name(product)} in {name(region)}" for product, region in ended)
            for name in (str, market_name)
        )
        yield Notice(
            "capri.output_ends",
            f"The capri engine all but ends the output of {markets}. "
            "That is beyond the range of its linear supply, so its results are rough.",
            f"the market model all but ends the output of {spelt_out}, so its results are rough.",
        )
    quotas = after.given.policy.quotas
    covered = {flow for quota in quotas if not quota.bilateral for flow in quota.pairs()}
    for quota in quotas:
        traded = before.state.flows[quota.cells].sum()
        if quota.bilateral and traded > quota.kt and not quota.pairs() & covered:
            yield Notice(
                "capri.quota_below_trade",
                f"The quota for {_trade(world, quota, str)} is less than the {traded:.0f} kt that "
                "the capri engine has without it, so it may move rents and no trade. If that trade "
                "has quotas already, add them to its size.",
                f"the quota for {_trade(world, quota, market_name)} is less than the {traded:.0f} "
                "thousand tonnes traded without it, so it may move rents and no trade.",
            )


def _trade(world: WorldData, quota: ImportQuota, name: Callable[[str], str]) -> str:
    """A quota's product, sellers and buyers, each as `name` spells it."""
    buyers, sellers = (
        " and ".join(name(world.regions[r]) for r in dict.fromkeys(side))
        for side in (quota.importers, quota.exporters)
    )
    return f"{name(world.products[quota.product])} from {sellers} to {buyers}"
