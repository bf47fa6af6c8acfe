"""Duties, quotas and border costs, by flow and commodity."""

from dataclasses import dataclass, replace
from math import tanh

from scotfarm import data
from scotfarm.data import Values
from scotfarm.scenario.market import FLOWS, Flow, Trade

LEFT_THE_EU = 2021  # The first year outside the single market and the common tariff


@dataclass(frozen=True)
class Border:
    """The cost, duties and quota on one trade flow. Specific duties are in current pounds."""

    cost: float = 0.0  # A share of the price, which is lost and is nobody's revenue
    percent: float = 0.0
    gbp_t: float = 0.0
    quota_kt: float = 0.0
    in_quota_percent: float = 0.0
    in_quota_gbp_t: float = 0.0

    def duties(self, price: float) -> tuple[float, float]:
        """The duty in pounds a tonne inside the quota, and outside it.

        The first is never the greater, since nobody uses a quota that costs more.
        """
        outside = price * self.percent / 100 + self.gbp_t
        return min(price * self.in_quota_percent / 100 + self.in_quota_gbp_t, outside), outside

    def marginal_duty(self, price: float, quantity: float, steepness: float) -> float:
        """The duty on the last tonne traded, in pounds.

        It is a logistic step from the rate inside the quota to the rate outside, and is halfway
        when the quota is just full.
        """
        inside, outside = self.duties(price)
        if not self.quota_kt:
            return outside
        step = (1 + tanh(steepness * (quantity / self.quota_kt - 1) / 2)) / 2
        return inside + step * (outside - inside)

    def revenue(self, price: float, quantity: float) -> float:
        """The duty collected, in millions of pounds, on a quantity in thousands of tonnes."""
        inside, outside = self.duties(price)
        within = min(quantity, self.quota_kt)
        return (inside * within + outside * (quantity - within)) / 1000


def borders(
    trade: Trade, year: int, gbp_per_eur: float, parameters: Values
) -> dict[tuple[str, str], Border]:
    """The border terms of each flow and commodity in a year, under these trade settings.

    Duties on exports to the world count only beyond today's.
    """
    member = year < LEFT_THE_EU
    eu_cost = trade.eu_border_cost
    if eu_cost is None:
        eu_cost = 0.0 if member else parameters["trade.border_cost"]
    found: dict[tuple[str, str], Border] = {}
    for row in data.table("market/tariffs"):
        # A duty is on the product's weight, and meat balances are by carcase weight.
        weight = float(row["product_share"])
        eu = {"percent": float(row["eu_percent"])}
        eu["gbp_t"] = float(row["eu_eur_t"]) * gbp_per_eur * weight
        uk = {"percent": float(row["uk_percent"]), "gbp_t": float(row["uk_gbp_t"]) * weight}
        quota = {name: float(row[name]) for name in ("quota_kt", "in_quota_percent")}
        mfn: dict[Flow, dict[str, float]] = {
            "imports_from_eu": uk,
            "imports_from_world": (eu if member else uk) | quota,
            "exports_to_eu": eu,
        }
        for flow in FLOWS:
            duties = mfn[flow] if flow in mfn and getattr(trade, flow) == "mfn" else {}
            border = Border(eu_cost if flow.endswith("eu") else trade.world_border_cost, **duties)
            if own := trade.duties.get(flow, {}).get(row["commodity"]):
                border = replace(border, **own.model_dump(exclude_none=True))
            found[flow, row["commodity"]] = border
    premium = parameters["sugar.preference_premium"] * gbp_per_eur
    premium *= trade.imports_from_world == "mfn"
    found["imports_from_world", "raw_sugar"] = Border(trade.world_border_cost, gbp_t=premium)
    return found
