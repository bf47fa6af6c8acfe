"""The common trade settings, as duties and quotas between the engine's regions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import prod

import numpy as np

from scotfarm import data
from scotfarm.arrays import Mask
from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR, market_series
from scotfarm.market.capri import aggregation
from scotfarm.market.capri.policy import ImportQuota, MarketPolicy, fill
from scotfarm.market.capri.world import WorldData, imports
from scotfarm.market.tariffs import LEFT_THE_EU, Border, borders
from scotfarm.scenario.capri import LineChange
from scotfarm.scenario.market import Flow, Trade

_BLOCS: dict[Flow, tuple[str, str]] = {  # The importer's and the exporter's
    "imports_from_eu": ("uk", "eu"),
    "imports_from_world": ("uk", "world"),
    "exports_to_eu": ("eu", "uk"),
    "exports_to_world": ("world", "uk"),
}
_Lines = list[tuple[float, Border]]  # Each tariff line's weight and duty


@dataclass(frozen=True)
class Money:
    """The exchange rate and price levels that turn duties into pounds of the base year."""

    gbp_per_eur: float = field(default_factory=lambda: market_series()["gbp_per_eur"][BASE_YEAR])
    real: float = 1.0  # What a pound of cash is worth in pounds of the base year
    index: Mapping[str, float] = field(default_factory=dict)  # p_index by bloc, where it is not 1


def quota_on(
    product: int, flows: Mask, kt: float, percent: float, gbp_t: float, *, bilateral: bool = False
) -> list[ImportQuota]:
    """A list of one quota on these flows, which is empty if it has no size or no flows."""
    importers, exporters = (tuple(each.tolist()) for each in np.nonzero(flows))
    quota = ImportQuota(product, importers, exporters, kt, percent, gbp_t, bilateral)
    return [quota] if kt and importers else []


@data.cached_last(256)
def _tariff_lines(
    product: str, schedule: str, gbp_per_eur: float, changes: tuple[LineChange, ...]
) -> Mapping[str, tuple[float, Border]]:
    lines = {}
    for row in data.table("capri/tariff_lines"):
        if row["product"] == product:
            line = row["line"], schedule
            scale = prod(c.scale for c in changes if (c.line, c.schedule) == line)
            pounds = float(row["uk_gbp_t"])
            if schedule == "eu":
                pounds = float(row["eu_eur_t"]) * gbp_per_eur
            duty = Border(
                percent=scale * float(row[f"{schedule}_percent"]),
                gbp_t=scale * pounds * float(row["product_share"]),
            )
            lines[row["line"]] = float(row["weight"]), duty
    return lines


def _representative(lines: Mapping[str, tuple[float, Border]]) -> Border:
    """The line that the other engines use. A product that they do not trade has one at most."""
    common = {row["line"] for row in data.table("market/tariffs")}
    return next((lines[line][1] for line in [*(lines.keys() & common), *lines]), Border())


@dataclass(frozen=True)
class Schedules:
    """The UK's and the EU's tariffs. Other regions' are not known, and are in the trade shares."""

    world: WorldData
    parameters: Values  # The engine's, and those that all engines share
    aggregation: str

    def base_policy(self) -> MarketPolicy:
        """The base year's policy. A quota that was all but exactly filled is taken as binding."""
        policy = self.policy(Trade(), BASE_YEAR, Money())
        for n, sought in enumerate(fill(policy, self.world.flows)[0]):
            if abs(sought / policy.quotas[n].kt - 1) < self.parameters["filled_within"]:
                policy.quotas[n] = replace(policy.quotas[n], kt=sought)
        return policy

    def policy(
        self, trade: Trade, year: int, money: Money, changes: tuple[LineChange, ...] = ()
    ) -> MarketPolicy:
        """The duties, quotas and border costs of a year, under these trade settings."""
        policy = MarketPolicy.none(self.world)
        common = borders(trade, year, money.gbp_per_eur, self.parameters)
        costs = {flow: border.cost for (flow, _), border in common.items()}
        # Between the EU and the world, duties keep their real level of the base year.
        held = replace(money, gbp_per_eur=Money().gbp_per_eur, real=money.index.get("eu", 1.0))
        for product, row in enumerate(data.table("capri/products")):
            for flow, blocs in _BLOCS.items():
                from_world = flow == "imports_from_world"
                name = row["world_imports_as" if from_world else "product"]
                lines: Mapping[str, tuple[float, Border]] = {}
                if getattr(trade, flow, "free") == "mfn":
                    uk = blocs[0] == "uk" and (year >= LEFT_THE_EU or not from_world)
                    lines = _tariff_lines(name, "uk" if uk else "eu", money.gbp_per_eur, changes)
                border = common.get((flow, name))
                border = border or replace(_representative(lines), cost=costs[flow])
                own = trade.duties.get(flow, {}).get(name)
                given = own.model_dump(exclude_none=True) if own else {}
                changed = [(weight, replace(duty, **given)) for weight, duty in lines.values()]
                self._apply(policy, product, blocs, border, changed, money)
            if row["eu_duty_on_world"] == "mfn":
                lines = _tariff_lines(row["product"], "eu", held.gbp_per_eur, changes)
                border = _representative(lines)
                self._apply(policy, product, ("eu", "world"), border, [*lines.values()], held)
        return policy

    def _apply(
        self,
        policy: MarketPolicy,
        product: int,
        blocs: tuple[str, str],
        border: Border,
        lines: _Lines,
        money: Money,
    ) -> None:
        flows = np.outer(self.world.place(blocs[0]), self.world.place(blocs[1]))
        policy.cost[:, product][flows] = border.cost
        if self.aggregation != "representative":
            rate = self._aggregate(product, blocs, border, lines or [(1.0, border)], money)
            policy.percent[:, product][flows] = 100 * rate
            return
        policy.percent[:, product][flows] = border.percent
        policy.gbp_t[:, product][flows] = border.gbp_t * money.real
        if not border.quota_kt:
            return
        inside, left = (border.in_quota_percent, border.in_quota_gbp_t * money.real), 1.0
        for row in data.table("capri/quota_shares") if blocs == ("uk", "world") else ():
            if row["product"] == self.world.products[product]:
                own, share = flows & self.world.place(row["exporter"]), float(row["value"])
                policy.quotas += quota_on(product, own, share * border.quota_kt, *inside)
                flows, left = flows & ~own, left - share
        policy.quotas += quota_on(product, flows, left * border.quota_kt, *inside)

    def _aggregate(
        self, product: int, blocs: tuple[str, str], border: Border, lines: _Lines, money: Money
    ) -> float:
        """One ad valorem rate for a product's lines and quota, at base-year prices and trade."""
        world, parameters = self.world, self.parameters
        importers, exporters = (world.place(bloc) for bloc in blocs)
        sent = world.flows[importers, product].sum(0) * exporters
        price = np.average(world.price[:, product], weights=sent if sent.any() else exporters)
        cash = price * money.index.get(blocs[1], 1.0) / money.real
        outside = np.array([duty.duties(cash)[1] for _, duty in lines]) / cash
        inside = border.in_quota_percent / 100 + border.in_quota_gbp_t / cash
        rates = aggregation.Lines(
            np.array([weight for weight, _ in lines]),
            outside,
            np.minimum(inside, outside),
            sent.sum() / border.quota_kt if border.quota_kt else np.inf,
        )
        if self.aggregation == "trade_weighted":
            return aggregation.trade_weighted(rates)
        if self.aggregation == "macmap" or len(lines) == 1:
            return aggregation.macmap(rates, parameters)
        return aggregation.restrictiveness(
            rates.weights,
            aggregation.marginal_rates(rates, parameters),
            imports(world.flows)[importers, product].sum() / world.use[importers, product].sum(),
            world.by_product(parameters, "sigma_home")[product],
            world.by_product(parameters, "sigma_origins")[product],
        )
