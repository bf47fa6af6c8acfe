"""The instruments: duties, levies, entry prices, quotas, export subsidies and intervention."""

from dataclasses import dataclass, field
from types import EllipsisType
from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit, ndtr

from scotfarm.arrays import Array, Mask, divide
from scotfarm.data import Values
from scotfarm.market.capri.world import WorldData


@dataclass(frozen=True)
class ImportQuota:
    """A tariff rate quota: a tonnage on some flows that pays a lower duty.

    Bilateral quotas fill first, and what overflows them counts towards any global one.
    """

    product: int
    importers: tuple[int, ...]  # With the exporters, a pair for each flow
    exporters: tuple[int, ...]
    kt: float
    percent: float = 0.0
    gbp_t: float = 0.0
    bilateral: bool = False

    @property
    def cells(self) -> tuple[EllipsisType, tuple[int, ...], int, tuple[int, ...]]:
        """The index of its flows in an array of all flows."""
        return ..., self.importers, self.product, self.exporters

    @property
    def key(self) -> tuple[object, ...]:
        """What identifies it from year to year, whatever its size and rates."""
        return self.product, self.importers, self.exporters, self.bilateral

    def pairs(self) -> set[tuple[int, int, int]]:
        """Its flows, each as importer, product and exporter."""
        return {(i, self.product, e) for i, e in zip(self.importers, self.exporters, strict=True)}


@dataclass(frozen=True)
class AdministeredPrice:
    """An administered price, and the most that is spent or bought to defend it."""

    product: int
    regions: Mask
    price: float
    most: float
    stock: float = 0.0

    def market_price(self, world: WorldData, price: Array) -> Array:
        """The mean market price in its regions, weighted by their output in the base year."""
        return np.asarray(price[..., self.product] @ self.shares(world))

    def shares(self, world: WorldData) -> Array:
        """Each region's share of the output that it covers, in the base year."""
        output = world.production[:, self.product] * self.regions
        return np.asarray(output / output.sum())

    def outlay(self, world: WorldData, price: Array, parameters: Values) -> Array:
        """Spending on export subsidies: expsVal = limit x sigmoid(the price's shortfall)."""
        shortfall = 1 - self.market_price(world, price) / self.price
        return np.asarray(self.most * expit(parameters["subsidy_steepness"] * shortfall))

    def subsidised(self, world: WorldData) -> Mask:
        """The flows that leave the bloc and so are subsidised, by importer and exporter."""
        inside = np.isin(world.blocs, np.array(world.blocs)[self.regions])
        if "world" in np.array(world.blocs)[self.regions]:
            inside = self.regions  # The world is no customs union.
        return np.outer(~inside, self.regions)

    def stock_change(self, world: WorldData, price: Array, parameters: Values) -> Array:
        """The change in intervention stocks: ints = purchases - releases.

        Purchases are the limit times the chance of a price below the administered one.
        """
        level, spread = (
            self.market_price(world, price) / self.price,
            parameters["intervention_spread"],
        )
        bought = self.most * ndtr((1 - level) / spread)
        released = (self.stock + bought) * ndtr(
            (level - parameters["intervention_release"]) / spread
        )
        return np.asarray((bought - released)[..., None] * self.shares(world))


@dataclass
class MarketPolicy:
    """Every duty, quota, subsidy and mandate in force.

    Money is in pounds of the base year, at the scenario's exchange rates and inflation.
    """

    cost: Array  # By flow: a share of the price, which is nobody's revenue
    percent: Array
    gbp_t: Array
    minimum_price: Array  # Nil where there is none
    entry_price: Array
    producer_wedge: Array  # By region and product: PSE
    consumer_wedge: Array  # CSE
    mandate: Array  # NaN where it is the base year's
    quotas: list[ImportQuota] = field(default_factory=list)
    export_subsidies: list[AdministeredPrice] = field(default_factory=list)
    intervention: list[AdministeredPrice] = field(default_factory=list)

    @classmethod
    def none(cls, world: WorldData) -> Self:
        """A policy of free trade, with no border costs or subsidies."""
        flow, market = np.zeros_like(world.flows), np.zeros_like(world.price)
        cost, percent, gbp_t, minimum, entry = (flow.copy() for _ in range(5))
        return cls(cost, percent, gbp_t, minimum, entry, market, market.copy(), market + np.nan)

    def in_filling_order(self) -> list[tuple[int, ImportQuota]]:
        """The quotas with their positions, bilateral ones first."""
        return sorted(enumerate(self.quotas), key=lambda each: not each[1].bilateral)


class DutyRates(NamedTuple):
    """The duty on each flow in pounds a tonne: at the margin, and outside and inside quotas."""

    marginal: Array  # What the last tonne bears, with any quota's rent
    outside: Array
    inside: dict[int, Array]  # For each quota's flows


def duties(policy: MarketPolicy, cif: Array, rent_share: Array, parameters: Values) -> DutyRates:
    """The duty on each flow at these border prices.

    A flexible levy = min(specific duty, max(0, minimum price - cif)). A quota's `rent_share` is its
    rent over the gap between its two duties: 0 when it is underfilled and 1 when overfilled.
    """
    specific = policy.gbp_t
    if policy.minimum_price.any():
        levy = np.clip(policy.minimum_price - cif, 0, specific)
        specific = np.where(policy.minimum_price > 0, levy, specific)
    if policy.entry_price.any():
        shortfall = parameters["entry_turning_point"] - divide(cif, policy.entry_price)
        due = expit(parameters["entry_steepness"] * shortfall)
        specific = np.where(policy.entry_price > 0, specific * due, specific)
    outside = cif * (policy.percent / 100) + specific
    marginal, inside = outside.copy(), {}
    for n, quota in reversed(policy.in_filling_order()):
        beyond = marginal[quota.cells]
        # Nobody uses a quota that costs more.
        inside[n] = np.minimum(cif[quota.cells] * quota.percent / 100 + quota.gbp_t, beyond)
        marginal[quota.cells] = inside[n] + rent_share[..., n, None] * (beyond - inside[n])
    return DutyRates(marginal, outside, inside)


def fill(policy: MarketPolicy, flows: Array) -> tuple[Array, dict[int, Array]]:
    """The tonnage that seeks each quota, and each flow's part within it."""
    sought, within = np.zeros((*flows.shape[:-3], len(policy.quotas))), {}
    left = flows.copy()
    for n, quota in policy.in_filling_order():
        mine = left[quota.cells]
        sought[..., n] = mine.sum(-1)
        within[n] = mine * (quota.kt / np.maximum(sought[..., n, None], quota.kt))
        left[quota.cells] = mine - within[n]
    return sought, within


def quota_gaps(policy: MarketPolicy, flows: Array, rent_share: Array) -> Array:
    """Each quota's complementarity condition, by Fischer and Burmeister's function.

    It is nil only if the quota is underfilled with no rent, just filled, or overfilled with the
    full rent.
    """

    def either(a: Array, b: Array) -> Array:
        """Nil if one is nil and the other is not negative."""
        return np.asarray(a + b - np.hypot(a, b))

    sought, size = fill(policy, flows)[0], np.array([quota.kt for quota in policy.quotas])
    return either(rent_share, -either(1 - rent_share, 2 * (sought - size) / (sought + size)))


def duty_paid(policy: MarketPolicy, flows: Array, rates: DutyRates) -> Array:
    """The duty collected on each flow, in thousands of pounds."""
    paid = flows * rates.outside
    for n, within in fill(policy, flows)[1].items():
        cells = policy.quotas[n].cells
        paid[cells] -= within * (rates.outside[cells] - rates.inside[n])
    return paid
