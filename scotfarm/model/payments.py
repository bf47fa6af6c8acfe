"""The payments that go with land, and not with what is done on it. They are in cash, by year."""

from collections.abc import Iterator, Mapping

import numpy as np

from scotfarm.arrays import Array
from scotfarm.model.policy import Policy
from scotfarm.scenario import levers
from scotfarm.scenario.names import LandClass
from scotfarm.survey.farm import Farm

Areas = Mapping[LandClass, float]
Scales = Mapping[str, Array]  # On bps and lfass


def payments_on_land(policy: Policy) -> dict[str, str]:
    """Those that can pass to a tenant, with their account lines. LFASS stays as it was recorded."""
    new = (name for name, _, _ in policy.of(levers.AreaPayment))
    return {"bps": "bps_support"} | dict.fromkeys(new, "area_support")


def fixed_payments(
    policy: Policy, by_year: list[Farm], scales: Scales, gained: Areas
) -> dict[str, Array]:
    """`by_year` is the farm under each year's parameters, and `gained` the land that it rents."""
    land = by_year[0].land
    areas = {
        "arable": land.arable + gained.get("arable", 0.0),
        "grass": land.grass + gained.get("permanent_grass", 0.0),
        "rough_grazing": land.rough_grazing + gained.get("rough_grazing", 0.0),
    }
    areas |= {"improved": areas["arable"] + areas["grass"], "all": sum(areas.values())}
    paid = {
        "bps": _basic_payment(policy, by_year, scales["bps"], gained),
        "lfass": _lfass(policy, by_year[0]) * scales["lfass"],
    }
    for name, payment, share in policy.of(levers.AreaPayment):
        paid[name] = share * payment.gbp_ha * max(areas[payment.land], 0.0)
    return paid


def most_traded(farm: Farm) -> Areas:
    share = farm.values["land.most_traded"]
    return {land: share * area for land, area in farm.land.by_class().items() if share * area}


def lease_item(payment: str, land: str, sign: float) -> str:
    return f"support.{payment}.{land}.{'in' if sign > 0 else 'out'}"


def payments_with_leases(
    policy: Policy, by_year: list[Farm], scales: Scales
) -> Iterator[tuple[str, Array]]:
    """What each hectare rented brings, and each hectare let takes away.

    That is the mean over all that the farm may trade, so that cuts and caps hold. Renting never
    brings more than letting loses, or a farm would do both at once. Letting every class loses no
    more than the whole payment.
    """
    most = most_traded(by_year[0])
    before = fixed_payments(policy, by_year, scales, {})
    together = fixed_payments(policy, by_year, scales, most)
    after = {
        (land, sign): fixed_payments(policy, by_year, scales, {land: sign * area})
        for land, area in most.items()
        for sign in (1, -1)
    }
    for payment in payments_on_land(policy):
        change = {key: abs(paid[payment] - before[payment]) for key, paid in after.items()}
        apart = sum((change[land, 1] for land in most), 0 * before[payment])
        jointly = np.minimum((together[payment] - before[payment]) / np.maximum(apart, 1e-9), 1)
        losses = sum((change[land, -1] for land in most), 0 * before[payment])
        within = np.minimum(before[payment] / np.maximum(losses, 1e-9), 1)
        for land, area in most.items():
            lost = change[land, -1] * within
            yield lease_item(payment, land, 1), np.minimum(change[land, 1] * jointly, lost) / area
            yield lease_item(payment, land, -1), lost / area


def _basic_payment(policy: Policy, by_year: list[Farm], scale: Array, gained: Areas) -> Array:
    """New rates, then any scaling, then front-loading, and last the cuts and the cap."""
    improved = gained.get("arable", 0.0) + gained.get("permanent_grass", 0.0)
    moved = np.array([improved, 0.0, gained.get("rough_grazing", 0.0)])
    hectares = np.array(by_year[0].support.region_ha) + moved
    old = np.array(
        [[farm.values[f"support.bps_region_{n}"] for n in (1, 2, 3)] for farm in by_year]
    )
    new = old.copy()
    for _, rates, share in policy.of(levers.AreaRates):
        for region, rate in rates.rates().items():
            new[:, region - 1] += share * (rate - new[:, region - 1])
    recorded = np.array([farm.support.payments["bps"] for farm in by_year])
    paid: Array = np.maximum(recorded + old @ moved + (new - old) @ hectares, 0) * scale
    for _, front, share in policy.of(levers.FrontLoading):
        paid = paid + share * front.gbp_ha * np.clip(hectares.sum(), 0, front.first_ha)
    for _, degression, share in policy.of(levers.Degression):
        tops = [*(threshold for threshold, _ in degression.cuts[1:]), np.inf]
        left = paid - sum(
            cut * (np.clip(paid, threshold, top) - threshold)
            for (threshold, cut), top in zip(degression.cuts, tops, strict=False)
        )
        if degression.cap_gbp is not None:
            left = np.minimum(left, degression.cap_gbp)
        paid = paid + share * (left - paid)
    return paid


def _lfass(policy: Policy, farm: Farm) -> Array:
    recorded = farm.support.payments["lfass"]
    paid = np.full(len(policy.calendar), recorded)
    for _, lfass, share in policy.of(levers.Lfass):
        paid += share * (lfass.gbp_ha * farm.support.lfass_ha - paid)
    return paid
