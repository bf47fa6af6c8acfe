"""Prints the tables of docs/capri.md. With --time or --shocks, measures those instead."""

import argparse
import json
import subprocess
import sys
from dataclasses import replace
from time import process_time

import numpy as np

from benchmarks.markdown import markdown
from benchmarks.market import PUBLISHED
from scotfarm.data.capri import products
from scotfarm.data.markets import market_parameters
from scotfarm.errors import InputError
from scotfarm.market.capri import respond
from scotfarm.market.capri.response import periods
from scotfarm.market.capri.world import exports
from scotfarm.market.shock import FarmSupply, Shock, support_multipliers
from scotfarm.market.supply import supplied
from scotfarm.market.ukamm.projection import project
from scotfarm.scenario.load import load_scenarios

DEALS = "australia-nz-deals"
# Those for beef, from which the ukamm engine's trade elasticities come
LOWER_SIGMAS = [
    {"name": "sigma_home", "value": 3.5},
    {"name": "sigma_origins", "value": 7.1},
]


def arguments(scenario):
    """What an engine is given, for a shipped scenario's name or a dict of settings."""
    changes = {"extends": scenario} if isinstance(scenario, str) else scenario
    settings = load_scenarios({"s": changes}, None)["s"]
    market, years = settings.market, settings.calendar
    support = support_multipliers(settings, market_parameters() | market.parameters)
    return Shock(years[0], settings.trade, support, market.scale, market.shocks, {}), market, years


def with_farms(scenario):
    """The same in a round of feedback, with a fifth of supply that moves in every year."""
    shock, market, years = arguments(scenario)
    rng = np.random.default_rng(0)
    farms = {
        name: FarmSupply(0.2, dict(zip(years, rng.uniform(0.95, 1.05, len(years)), strict=True)))
        for name in supplied()
    }
    return replace(shock, farms=farms), market, years


def results(scenario):
    """The last equilibrium's rows, by region, commodity and variable."""
    rows = respond(*arguments(scenario)).changes
    return {(row.region, row.commodity, row.variable): row for row in rows}


def per_cent(row, against=None):
    return 100 * (row.value / (against.value if against else row.baseline) - 1)


def against_published() -> str:
    def changes(scenario, own):
        before, after = (results({"extends": name, **own}) for name in ("single-market", scenario))
        keys = [("uk", commodity, "price") for commodity in PUBLISHED[scenario]]
        return [per_cent(after[key], before[key]) for key in keys]

    rows = []
    for scenario, published in PUBLISHED.items():
        lower = {"market.capri.parameters": LOWER_SIGMAS}
        ours = zip(published.items(), changes(scenario, {}), changes(scenario, lower), strict=True)
        for (commodity, figures), change, other in ours:
            agrees = all(figure * change > 0 for figure in figures if figure)
            theirs = [f"{figure:+}" if figure else "" for figure in figures]
            sign = "yes" if agrees else "**no**"
            rows.append(
                [f"`{scenario}`", commodity, *theirs, f"{change:+.1f}", sign, f"{other:+.1f}"]
            )
    header = ["Scenario", "Price", "FAPRI-UK", "Fed to ScotFarm", "Ours", "Same sign"]
    return markdown([*header, "Ours, with lower σ"], rows, left=2)  # noqa: RUF001


def deals(found) -> str:
    rows = []
    origins = ("australia", "new_zealand", "ireland")
    for product in ("beef", "sheepmeat", "cheese", "butter"):
        flows = [found["uk", product, f"imports_from_{origin}"] for origin in origins]
        own = [per_cent(found["uk", product, variable]) for variable in ("price", "production")]
        rows.append(
            [
                product,
                *(f"{flow.baseline:.0f} to {flow.value:.0f}" for flow in flows),
                *(f"{change:+z.1f}" for change in own),
            ]
        )
    header = ["From Australia, kt", "From New Zealand, kt", "From Ireland, kt"]
    return markdown(["Product", *header, "UK price, %", "UK output, %"], rows)


def sensitivity() -> str:
    cases = {
        "As shipped": [],
        "`sigma_home` 3.5 and `sigma_origins` 7.1": LOWER_SIGMAS,
        "`filled_rent` 0.1": [{"name": "filled_rent", "value": 0.1}],
        "`filled_rent` 0.9": [{"name": "filled_rent", "value": 0.9}],
    }
    items, rows = ("beef", "sheepmeat", "milk"), []
    for case, own in cases.items():
        found = results({"extends": DEALS, "market.capri.parameters": own})
        rows.append([case, *(f"{per_cent(found['uk', item, 'price']):+z.1f}" for item in items)])
    return markdown(["Parameters", *(f"UK {item} price, %" for item in items)], rows)


def welfare(found) -> str:
    who = ("producers", "processors", "consumers", "budget", "quota_holders", "total")
    rows = [
        [f"`{region}`", *(f"{found[region, 'all', f'welfare_{w}'].value:+z.0f}" for w in who)]
        for region in ("uk", "ireland", "rest_of_eu", "australia", "new_zealand")
    ]
    return markdown(["Region", *(w.replace("_", " ").capitalize() for w in who)], rows)


def aggregates() -> str:
    methods, rates = ("trade_weighted", "macmap", "tri"), {}
    for method in methods:
        (period,) = periods(*arguments({"market.capri.aggregation": method}))
        world, policy = period.base.model.world, period.equilibrium.given.policy
        rates[method] = policy.percent[world.regions.index("uk"), :, -1]
    rows = [
        [product, *(f"{rates[method][products().index(product)]:.1f}" for method in methods)]
        for product in ("beef", "sheepmeat", "pigmeat", "poultry")
    ]
    return markdown(["Product", *(f"`{method}`" for method in methods)], rows)


def tables() -> list[str]:
    found = results(DEALS)
    others = sensitivity, against_published, aggregates
    return [deals(found), welfare(found), *(table() for table in others)]


def random_scenario(seed):
    """Four drivers moved by up to 50%, under any trade regime, with one of each lever."""
    rng = np.random.default_rng(seed)

    def one(*choices):
        return str(rng.choice(choices))

    def between(low, high):
        return float(rng.uniform(low, high))

    drivers = ["deflator", "eu_deflator", "us_deflator", "gdp", "population", "oil", "fertiliser"]
    drivers += ["gbp_per_eur", "gbp_per_usd", "world_wheat", "world_beef", "world_smp"]
    drivers += ["eu_cheese", "eu_barley", "eu_beef"]
    settings = {f"market.scale.{d}": between(0.5, 1.5) for d in rng.choice(drivers, 4, False)}
    for flow in ("imports_from_eu", "imports_from_world", "exports_to_eu"):
        settings[f"trade.{flow}"] = one("free", "mfn")
    settings["support.scale.bps"] = between(0, 2)
    beef = {"importer": "eu", "exporter": "south_america", "product": "beef"}
    wheat = {"importer": one("uk", "eu"), "exporter": "usa", "product": "wheat", "gbp_t": 95}
    by_price = {one("minimum_price_gbp_t", "entry_price_gbp_t"): between(150, 300)}
    butter = {"region": one("uk", "eu"), "product": "butter", "price_gbp_t": between(4000, 7000)}
    cheese = {"region": one("uk", "eu"), "product": "cheese", "price_gbp_t": between(3000, 5000)}
    taxed = {"region": one("uk", "eu", "world"), "product": one("beef", "milk", "barley")}
    fuel = {"region": one("uk", "eu", "usa"), "product": one("ethanol", "biodiesel")}
    settings["market.capri"] = {
        "quotas": [beef | {"kt": between(10, 600), "percent": between(0, 20)}],
        "duties": [wheat | by_price],
        "intervention": [butter | {"most_kt": between(0, 50)}],
        "export_subsidies": [cheese | {"most_gbp_million": between(1, 100)}],
        "wedges": [taxed | {"producer_gbp_t": between(-40, 40)}],
        "mandates": [fuel | {"share": between(0, 0.15)}],
    }
    return settings


def worst_gap(scenario) -> float:
    """As a share of supply: of every market, from its tonnages, and of every other balance."""
    gaps = []
    for period in periods(*arguments(scenario)):
        state, model = period.equilibrium.state, period.base.model
        taken = state.home_sales + exports(state.flows) + state.stock_change
        free = model.has_market & np.isnan(period.equilibrium.given.held_price)
        gaps += [taken[free] / state.production[free] - 1, *state.gaps]
    return max(float(np.abs(gap).max(initial=0)) for gap in gaps)


def shocks(count: int) -> str:
    gaps, failures = [], []
    for seed in range(count):
        try:
            gaps.append(worst_gap(random_scenario(seed)))
        except InputError as error:
            failures.append(f"seed {seed}: {error}")
    summary = f"{len(gaps)} of {count} clear; the worst gap is {max(gaps):.0e}."
    return "\n".join([summary, *failures])


_TIMED = {
    "`wto`, the first in a process, with calibration": "wto",
    "`liberalisation`": "liberalisation",
    "`australia-nz-deals`, beside `wto` under `ukamm`": DEALS,
    "`fertiliser-spike`: six equilibria": "fertiliser-spike",
    "An exchange rate that differs in all 14 years": {
        "market.scale.gbp_per_usd": [1 + n / 50 for n in range(1, 15)]
    },
    "`wto` in a round of feedback: 15 equilibria": "wto",
}


def _time_engine(engine: str) -> list[float]:
    seconds = []
    for name, scenario in _TIMED.items():
        shock, market, years = (with_farms if "feedback" in name else arguments)(
            "wto" if (engine, scenario) == ("ukamm", DEALS) else scenario
        )
        started = process_time()
        if engine == "capri":
            respond(shock, market, years)
        else:
            project(market_parameters(), shock, years[-1])
        seconds.append(process_time() - started)
    return seconds


def timing(rounds: int = 5) -> str:
    """The least of some new processes, in turns."""
    command = [sys.executable, "-m", "benchmarks.capri", "--time-engine"]
    runs = [
        [json.loads(subprocess.check_output([*command, engine])) for engine in ("ukamm", "capri")]
        for _ in range(rounds)
    ]
    rows = [
        [name, f"{theirs:.2f}", f"{ours:.2f}", f"{ours / theirs:.1f}"]
        for name, theirs, ours in zip(_TIMED, *np.min(runs, axis=0), strict=True)
    ]
    return markdown(["Scenario", "`ukamm`, s", "`capri`, s", "Ratio"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", action="store_true")
    parser.add_argument("--time-engine", help=argparse.SUPPRESS)
    parser.add_argument("--shocks", type=int)
    given = parser.parse_args()
    if given.time_engine:
        print(_time_engine(given.time_engine))
    elif given.time:
        print(timing())
    else:
        print(shocks(given.shocks) if given.shocks else "\n\n".join(tables()))
