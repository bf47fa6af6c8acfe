"""Seeded shocks to the market, for tests and benchmarks."""

import numpy as np

from scotfarm.data.markets import driver_names, market_parameters
from scotfarm.market.ukamm.projection import equation_names, history


def random_shock(seed):
    """Six drivers and six equations, each moved by up to 50% for good, under any trade regime."""
    rng = np.random.default_rng(seed)
    equations = equation_names(history(market_parameters())[0])
    keys = [f"market.scale.{name}" for name in rng.choice(driver_names(), 6, replace=False)]
    keys += [f"market.shocks.{name}" for name in rng.choice(equations, 6, replace=False)]
    flows = ("imports_from_eu", "imports_from_world", "exports_to_eu")
    regime = {f"trade.{flow}": str(rng.choice(["free", "mfn"])) for flow in flows}
    return regime | {key: float(rng.uniform(0.5, 1.5)) for key in keys}


def worst_gap(balances):
    """Of supply, over every market and year, from the published table alone."""
    table = balances.pivot_table("value", ["scenario", "commodity", "year"], "variable")
    table = table[table["use"].notna() & table["production"].notna()].fillna(0)
    assert table.index.get_level_values("commodity").nunique() == 17
    supply = table[["production", "imports_from_eu", "imports_from_world", "opening_stocks"]].sum(
        axis=1
    )
    demand = table[["use", "exports_to_eu", "exports_to_world", "stocks"]].sum(axis=1)
    return (demand / supply - 1).abs().max()
