"""Compares a scenario's equilibrium with the baseline's, as price ratios and rows of results."""

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.market.capri.clearing import Equilibrium
from scotfarm.market.capri.model import CapriModel
from scotfarm.market.capri.policy import fill
from scotfarm.market.capri.welfare import public_accounts, welfare
from scotfarm.market.capri.world import exports, imports
from scotfarm.market.engine import LINKED, Change

_PRICE, _QUANTITY, _MONEY = "GBP/t", "kt", "GBP million"


def linked_prices(model: CapriModel, before: Equilibrium, after: Equilibrium) -> dict[str, float]:
    """The UK's farm prices as ratios to the baseline's. Feed is a mean, weighted by use."""
    uk, old, new = model.world.regions.index("uk"), before.state, after.state
    rises = new.producer_price[uk] / old.producer_price[uk]
    ratios = dict(zip(model.world.products, rises, strict=True))
    fed = old.uses["feed"][uk]
    ratios["feed"] = (fed @ new.user_price[uk]) / (fed @ old.user_price[uk])
    return {name: float(ratios[name]) for name in LINKED}


def _variables(model: CapriModel, at: Equilibrium, real: float) -> dict[tuple[str, str], Array]:
    state, world, policy = at.state, model.world, at.given.policy
    bought, sold = imports(state.flows), exports(state.flows)
    # An Armington aggregate is no tonnage, so each use takes its share of what arrives.
    use = state.home_sales + bought
    tonnes = divide(use, np.sum(list(state.uses.values()), axis=0))
    uses = {name: each * tonnes for name, each in state.uses.items()}
    uses["processing"] += state.production * world.kind("milk")
    outside = state.production - state.home_sales - sold - state.stock_change
    quota, sought = np.zeros((2, *use.shape))
    for each, tonnage in zip(policy.quotas, fill(policy, state.flows)[0], strict=True):
        if len(set(each.importers)) == 1:
            quota[each.importers[0], each.product] += each.kt
            sought[each.importers[0], each.product] += min(tonnage, each.kt)
    quantities = {
        "production": state.production,
        "imports": bought,
        "exports": sold,
        "use": use + state.production * world.kind("milk"),
        **{name if name != "other" else "other_use": each for name, each in uses.items()},
        "intervention_buying": state.stock_change,
        "outside_buying": np.where(np.isnan(at.given.held_price), 0, outside),
        "quota": quota,
        "quota_used": sought,
        **{f"imports_from_{name}": state.flows[:, :, n] for n, name in enumerate(world.regions)},
    }
    prices = {
        "price": state.producer_price * (world.production > 0),
        "consumer_price": state.consumer_price * (world.uses["food"] > 0),
    }
    return {
        **{(name, _PRICE): each / real for name, each in prices.items()},
        **{(name, _QUANTITY): each for name, each in quantities.items()},
        **{(name, _MONEY): each / real / 1000 for name, each in public_accounts(model, at).items()},
    }


def changes(
    model: CapriModel, before: Equilibrium, after: Equilibrium, year: int, real: float
) -> list[Change]:
    """The rows of changes.csv that compare two equilibria.

    Rows that are nil in both are left out. `real` turns cash into pounds of the base year.
    """
    world, rows = model.world, []
    was, now = _variables(model, before, real), _variables(model, after, real)
    for (name, unit), values in now.items():
        shown = np.abs(was[name, unit]) + np.abs(values) > 1e-9
        figures = (
            np.argwhere(shown).tolist(),
            was[name, unit][shown].tolist(),
            values[shown].tolist(),
        )
        rows += [
            Change(year, world.regions[r], world.products[p], name, old, new, unit)
            for (r, p), old, new in zip(*figures, strict=True)
        ]
    land = divide(after.state.land, before.state.land, 1)
    rent = np.exp(after.unknowns.rent - before.unknowns.rent)
    gains = welfare(model, before, after)
    for r, region in enumerate(world.regions):
        rows.append(Change(year, region, "land", "use", 1.0, float(land[r]), "index"))
        rows.append(Change(year, region, "land", "price", 1.0, float(rent[r]), "index"))
        for name, gain in gains.items():
            million = float(gain[r]) / real / 1000
            rows.append(Change(year, region, "all", f"welfare_{name}", 0.0, million, _MONEY))
    return rows
