"""Applies the settings under market.capri to a policy."""

from dataclasses import replace

import numpy as np

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.market.capri.borders import quota_on
from scotfarm.market.capri.model import CapriModel
from scotfarm.market.capri.policy import AdministeredPrice, ImportQuota, MarketPolicy
from scotfarm.market.capri.world import WorldData
from scotfarm.scenario.capri import BilateralDuty, Capri, TariffQuota


def fault(lever: str, cause: str) -> InputError:
    """The error for a setting under market.capri."""
    return InputError(f"market.capri.{lever}: {cause}.")


def add_levers(model: CapriModel, policy: MarketPolicy, levers: Capri, real: float) -> None:
    """Add a scenario's duties, quotas, subsidies, intervention and mandates to the policy.

    `real` is what a pound of cash is worth in pounds of the base year.
    """
    world = model.world
    for duty in levers.duties:
        if levers.aggregation != "representative" and None in (duty.percent, duty.gbp_t):
            raise fault("duties", "give both percent and gbp_t, as aggregation makes them one rate")
        _add_duty(model, policy, duty, real)
    if levers.duties:
        policy.quotas[:] = [each for old in policy.quotas for each in _in_use(model, policy, old)]
    for quota in levers.quotas:
        _add_quota(model, policy, quota, real)
    for subsidy in levers.export_subsidies:
        product, regions = _produced(model, "export_subsidies", subsidy.product, subsidy.region)
        most = 1000 * subsidy.most_gbp_million * real
        support_price = AdministeredPrice(product, regions, subsidy.price_gbp_t * real, most)
        if not world.flows[:, product][support_price.subsidised(world)].any():
            raise fault("export_subsidies", f"{subsidy.region} exports no {subsidy.product}")
        policy.export_subsidies.append(support_price)
    for stock in levers.intervention:
        market = _produced(model, "intervention", stock.product, stock.region)
        price = stock.price_gbp_t * real
        policy.intervention.append(AdministeredPrice(*market, price, stock.most_kt, stock.stock_kt))
    for wedge in levers.wedges:
        product, regions = world.products.index(wedge.product), world.place(wedge.region)
        bought = (world.uses["food"] + model.biofuel_demand.all_fuel)[regions, product]
        if wedge.consumer_gbp_t and not bought.any():
            raise fault("wedges", f"consumers in {wedge.region} buy no {wedge.product}")
        if wedge.producer_gbp_t and not world.production[regions, product].any():
            raise fault("wedges", f"{wedge.region} produces no {wedge.product}")
        policy.producer_wedge[regions, product] += wedge.producer_gbp_t * real
        policy.consumer_wedge[regions, product] += wedge.consumer_gbp_t * real
        if (policy.producer_wedge <= -world.price).any():
            raise fault("wedges", f"the tax on {wedge.product} is more than its price")
    for mandate in levers.mandates:
        product, regions = world.products.index(mandate.product), world.place(mandate.region)
        if not model.biofuel_demand.all_fuel[regions, product].any():
            raise fault("mandates", f"{mandate.region} uses no {mandate.product} as a biofuel")
        policy.mandate[regions, product] = mandate.share


def _produced(model: CapriModel, lever: str, name: str, place: str) -> tuple[int, Mask]:
    product = model.world.products.index(name)
    regions = model.world.place(place) & model.has_market[:, product]
    if not regions.any():
        raise fault(lever, f"{place} has no market for its own {name}")
    return product, regions


def _flows(model: CapriModel, lever: str, given: BilateralDuty | TariffQuota) -> tuple[int, Mask]:
    world = model.world
    product, importers = world.products.index(given.product), world.place(given.importer)
    exporters = world.place(given.exporter) if given.exporter else _outsiders(world, importers)
    flows = np.outer(importers, exporters) & ~np.eye(len(importers), dtype=bool)
    if not (world.flows + model.armington.commitment)[:, product][flows].any():
        origin = f" from {given.exporter}" if given.exporter else ""
        raise fault(
            lever,
            f"{given.importer} imports no {given.product}{origin}, so nothing would change. "
            "To let that trade start, add it to market.capri.openings",
        )
    return product, flows


def _outsiders(world: WorldData, regions: Mask) -> Mask:
    return ~(regions | world.place("eu")) if (regions & world.place("eu")).any() else ~regions


def _add_duty(model: CapriModel, policy: MarketPolicy, duty: BilateralDuty, real: float) -> None:
    product, flows = _flows(model, "duties", duty)
    unknown = not (flows.any(1) & ~model.world.place("world")).any()
    before = (policy.percent + policy.gbp_t)[:, product][flows]
    if unknown and not (before.any() or duty.percent or duty.gbp_t):
        cause = f"the duties of {duty.importer} are not known, so they can be raised but not cut"
        raise fault("duties", cause)
    for rates, rate, scale in (
        (policy.percent, duty.percent, 1),
        (policy.gbp_t, duty.gbp_t, real),
        (policy.minimum_price, duty.minimum_price_gbp_t, real),
        (policy.entry_price, duty.entry_price_gbp_t, real),
    ):
        if rate is not None:
            rates[:, product][flows] = rate * scale
    by_price = duty.minimum_price_gbp_t or duty.entry_price_gbp_t
    if by_price and not policy.gbp_t[:, product][flows].any():
        raise fault("duties", f"give gbp_t for {duty.product}, the most that the levy can be")


def _in_use(model: CapriModel, policy: MarketPolicy, quota: ImportQuota) -> list[ImportQuota]:
    """The quota without the flows that pay no more outside it, which would crowd out the rest."""
    product, covered = quota.product, np.zeros_like(model.freight[:, quota.product], bool)
    covered[quota.importers, quota.exporters] = True
    cif = model.world.price[:, product] + model.freight[:, product]
    saved = cif * (policy.percent[:, product] - quota.percent) / 100
    saved += policy.gbp_t[:, product] - quota.gbp_t
    return quota_on(product, covered & (saved > 0), quota.kt, quota.percent, quota.gbp_t)


def _add_quota(model: CapriModel, policy: MarketPolicy, given: TariffQuota, real: float) -> None:
    """Add a quota. A global one replaces the importer's others, and a bilateral one is extra."""
    product, flows = _flows(model, "quotas", given)
    bilateral = given.exporter is not None
    if bilateral and not given.kt:
        raise fault("quotas", "kt = 0 only ends an importer's global quota, so give no exporter")
    if not bilateral:
        importers = np.asarray(flows.any(1))
        for n, old in enumerate(policy.quotas):
            if old.product == product and not old.bilateral and importers[[*old.importers]].any():
                policy.quotas[n] = replace(old, kt=0)
        policy.quotas[:] = [quota for quota in policy.quotas if quota.kt]
    # Trade that is free of duty needs no quota, and fills none.
    flows &= (policy.percent + policy.gbp_t)[:, product] > 0
    if given.kt and not flows.any():
        origin = f" from {given.exporter}" if given.exporter else ""
        cause = f"{given.importer} has no duty on {given.product}{origin}, so a quota does nothing"
        raise fault("quotas", cause)
    rates = given.percent, given.gbp_t * real
    for new in quota_on(product, flows, given.kt, *rates, bilateral=bilateral):
        if any(old.bilateral == bilateral and old.pairs() & new.pairs() for old in policy.quotas):
            raise fault("quotas", f"two quotas cover the same {given.product} to {given.importer}")
        policy.quotas.append(new)
