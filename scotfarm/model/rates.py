"""All that a scenario can change about a farm's LP without building it again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from scotfarm.arrays import Array, Index
from scotfarm.model.blocks import OPENING
from scotfarm.model.herds import STOCK_ITEM
from scotfarm.model.payments import fixed_payments, payments_on_land, payments_with_leases
from scotfarm.model.policy import Policy
from scotfarm.scenario import levers
from scotfarm.scenario.names import LEASED
from scotfarm.scenario.settings import Settings
from scotfarm.survey.farm import Farm

ByLand = tuple[float, ...]  # For each class that is leased
Items = tuple[str | None, ...]
_WITH_LAND = ("bps", "lfass")


@lru_cache(64)
def _places(names: Items, items: Items) -> Index:
    return np.array([names.index(item) for item in items], dtype=np.intp)


@dataclass(frozen=True)
class Preferences:
    """What steers one farmer's plan, beside money."""

    aversion: float = 0.0
    pmp_costs: tuple[tuple[str, float], ...] = ()  # From calibration: of a unit, at the record
    rents: ByLand = (0.0,) * len(LEASED)
    lease: ByLand | None = None  # Hectares gained, if they are already agreed


@dataclass(frozen=True)
class Rates:
    """By model year: what multiplies each item's postings, and the sums that no plan can change."""

    multipliers: Mapping[str | None, Array]
    sums: Mapping[str, tuple[str, Array]] = field(default_factory=dict)  # By payment, with its line
    preferences: Preferences = Preferences()

    def by_year(self, items: Items) -> Array:
        """A row for each year from 2, and a column for each of these."""
        names, table = self._table
        return table.take(_places(names, items), axis=1)

    @cached_property
    def _table(self) -> tuple[Items, Array]:
        every = dict(self.multipliers)
        for item in STOCK_ITEM.values():
            # Year 1's sales are fixed and no scenario reaches them, so year 2 keeps its own price.
            every[item + OPENING] = np.concatenate([every[item][:2], every[item][1:-1]])
        return tuple(every), np.column_stack(list(every.values()))[1:]

    def without(self, lost: Mapping[str, Array]) -> "Rates":
        """With some payments forfeited, in the years that are marked 1."""
        multipliers, sums = dict(self.multipliers), dict(self.sums)
        for payment, years in lost.items():
            for item in multipliers:
                if f"{item}.".startswith(f"support.{payment}."):
                    multipliers[item] = multipliers[item] * (1 - years)
            if payment in sums:
                sums[payment] = (sums[payment][0], sums[payment][1] * (1 - years))
        return Rates(multipliers, sums, self.preferences)

    def taking(self, preferences: Preferences) -> "Rates":
        if preferences == self.preferences and not self.sums:  # With no sums there are no leases.
            return self
        ones = self.multipliers[None]
        multipliers = dict(self.multipliers)
        for land, rent in zip(LEASED, preferences.rents, strict=True):
            multipliers[f"rent.{land}"] = rent * ones
        return replace(self, multipliers=multipliers, preferences=preferences)


def farm_rates(
    usual: Rates,
    deflator: Array,
    policy: Policy,
    by_year: list[Farm],
    settings: Settings,
) -> Rates:
    """`by_year` is the farm under each year's parameters. Every payment is fixed in cash."""
    leases = settings.land.market != "off"
    if not (policy.levers or leases):
        return usual
    multipliers = dict(usual.multipliers)
    for _, price, share in policy.of(levers.PriceScale):
        for item in price.items:
            multipliers[item] = multipliers[item] * (1 + share * (price.scale - 1))
    for _, support, share in policy.of(levers.SupportScale):
        for key in (f"support.{scheme}" for scheme in support.schemes):
            multipliers[key] = multipliers[key] * (1 + share * (support.scale - 1))
    for _, carbon, share in policy.of(levers.CarbonPrice):
        multipliers["carbon"] = multipliers["carbon"] + share * carbon.price_gbp_t
    multipliers["carbon.livestock"] = multipliers["carbon"] * (
        settings.carbon.scope == "whole_farm"
    )
    for kind in (levers.Coupled, levers.LandScheme):
        multipliers |= {f"support.{name}": share / deflator for name, _, share in policy.of(kind)}
    multipliers["constant"] = np.ones(len(deflator))

    scales = {scheme: multipliers[f"support.{scheme}"] * deflator for scheme in _WITH_LAND}
    multipliers |= {f"support.{scheme}": 0 * deflator for scheme in _WITH_LAND}
    if leases:
        passes = settings.land.payments_to == "tenant"
        for key, cash in payments_with_leases(policy, by_year, scales):
            multipliers[key] = passes * cash / deflator
    lines = payments_on_land(policy) | {"lfass": "lfass_support"}
    paid = fixed_payments(policy, by_year, scales, {})
    return Rates(multipliers, {name: (lines[name], cash / deflator) for name, cash in paid.items()})
