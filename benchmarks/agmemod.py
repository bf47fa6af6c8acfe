"""Prints the tables of docs/agmemod.md. With --time or --shocks, measures those instead."""

import argparse
from statistics import median
from time import process_time

import numpy as np
import pandas as pd

import scotfarm
from benchmarks.agmemod_series import COUNTRIES, real_price, series
from benchmarks.markdown import markdown
from benchmarks.market import HINDCAST
from scotfarm import data
from scotfarm.bundled import shipped_scenarios
from scotfarm.data.markets import BASE_YEAR, EXCHANGE_RATES, market_parameters, market_series
from scotfarm.market.agmemod import calibration, clearing, projection
from scotfarm.market.agmemod.conditions import world_drivers
from scotfarm.market.agmemod.products import CROPS, MEATS, products_of
from scotfarm.market.agmemod.response import model_for, uk_price
from scotfarm.market.agmemod.year import AgmemodYear
from scotfarm.market.dispatch import solve
from scotfarm.market.shock import Shock, support_multipliers
from scotfarm.market.ukamm import projection as ukamm
from scotfarm.scenario.agmemod import Agmemod
from scotfarm.scenario.load import BASELINE, load_scenarios
from scotfarm.scenario.market import Market

HELD_OUT = range(BASE_YEAR + 1, 2023)
_EQUATIONS = {
    "group_area": "Group's area (1)",
    "share": "Crop's share (2)",
    "yield": "Yield (3)",
    "breeding_herd": "Herd (10)",
    "animals": "Animals (25)",
    "food_per_head": "Meat eaten (15)",
    "milk_yield": "Milk yield (16)",
    "milk_under_quota": "Milk under quota (17)",
    "price": "National price (23)",
    "key_price": "Key price (24)",
}


def fit() -> str:
    table = pd.DataFrame(data.table("agmemod/estimates")).astype({"r2": float, "rmse": float})
    table[["equation", "product", "term"]] = table["name"].str.split(".", expand=True)
    rows = []
    for name, label in _EQUATIONS.items():
        own = table[table["equation"] == name]
        fits = own.groupby(["country", "product"]).agg({"r2": "min", "rmse": "max"})
        dynamic = own["term"].isin(["last", "trend"])
        slopes, lags = own[~dynamic], own[dynamic]
        counts = [len(slopes), *_count(slopes, sign_ok="yes", verdict="accepted")]
        counts += [len(lags), *_count(lags, verdict="accepted")]
        quality = f"{fits['r2'].median():.2f}", f"{100 * fits['rmse'].median():.1f}"
        rows.append([label, str(len(fits)), *quality, *map(str, counts)])
    header = ["Equation", "Fitted", "R²", "Error, %", "Elasticities", "Right sign", "Used"]
    return markdown([*header, "Lags and trends", "Used"], rows)


def _count(table, **wanted):
    return [(table[column] == value).sum() for column, value in wanted.items()]


def unanchored():
    return projection.baseline(model_for(Market()), HINDCAST[-1], anchored=False)


def _least_in_bold(errors):
    return [f"**{e:.1f}**" if e == min(errors) else f"{e:.1f}" for e in errors]


def _errors(country, product, variable):
    """The model's and no change's, in each held-out year. Both start from the record of 2017."""
    years = range(BASE_YEAR, HELD_OUT[-1] + 1)
    if variable != "price":
        seen = series(country, product, variable, years)
    elif country != "rest_of_eu":
        seen = real_price(country, product, years=years)
    else:
        return []
    seen = (seen / seen[BASE_YEAR]).drop(BASE_YEAR).dropna()
    name = f"milk_{variable}" if product == "milk" and variable != "cows" else variable
    place = products_of(name).index(product), COUNTRIES.index(country)
    return [
        (abs(unanchored()[year].index(name)[place] / value - 1), abs(1 / value - 1))
        for year, value in seen.items()
    ]


def hindcast() -> str:
    groups = {
        "Crop areas": ("area", CROPS),
        "Harvests": ("production", CROPS),
        "Meat output": ("production", MEATS),
        "Milk output": ("production", ["milk"]),
        "Dairy cows": ("cows", ["milk"]),
        "Crop prices": ("price", CROPS),
        "Meat prices": ("price", MEATS),
        "Milk prices": ("price", ["milk"]),
    }
    rows = []
    for label, (variable, products) in groups.items():
        errors = (_errors(c, product, variable) for c in COUNTRIES for product in products)
        means = 100 * np.array([np.mean(each, axis=0) for each in errors if each])
        better = (means[:, 0] < means[:, 1]).sum()
        rows.append([label, *_least_in_bold(means.mean(axis=0)), f"{better} of {len(means)}"])
    return markdown(["Series", "Model", "No change", "Series in which the model wins"], rows)


def uk_hindcast() -> str:
    path, deflator, rows = unanchored(), market_series()["deflator"], []
    for name in ("wheat", "barley", "oats", "rapeseed", *MEATS, "milk"):
        seen, errors = market_series()[f"uk_{name}"], []
        for year in HINDCAST:
            inflation = deflator[year] / deflator[BASE_YEAR]
            model = uk_price(path[year], name) / uk_price(path[BASE_YEAR], name) * inflation
            errors.append(
                [abs(seen[BASE_YEAR] * f / seen[year] - 1) for f in (model, 1, inflation)]
            )
        rows.append([name, *_least_in_bold(100 * np.mean(errors, axis=0))])
    return markdown(["UK price", "Model", "No change", "No real change"], rows)


def tables() -> list[str]:
    return [fit(), hindcast(), uk_hindcast()]


def random_shock(seed):
    """Six drivers and two equations, each moved by up to 50% for good, under any trade regime."""
    rng = np.random.default_rng(seed)
    drivers = [*world_drivers(), "world_soya_meal", "oil", "fertiliser", "gdp", *EXCHANGE_RATES]
    equations = ["yield.wheat", "yield.barley", "yield.oats", "food.cheese", "production.beef"]
    keys = [f"market.scale.{name}" for name in rng.choice(drivers, 6, replace=False)]
    keys += [f"market.shocks.{name}" for name in rng.choice(equations, 2, replace=False)]
    flows = ("imports_from_eu", "imports_from_world", "exports_to_eu")
    settings = {f"trade.{flow}": str(rng.choice(["free", "mfn"])) for flow in flows}
    if rng.random() < 0.3:
        settings["market.agmemod.leave"] = "ireland"
    if rng.random() < 0.3:
        settings["market.agmemod.milk_quota.scale"] = float(rng.uniform(0.85, 1.1))
    return settings | {key: float(rng.uniform(0.5, 1.5)) for key in keys}


def shock_of(settings):
    market, support = settings.market, support_multipliers(settings, market_parameters())
    return Shock(settings.first_year, settings.trade, support, market.scale, market.shocks, {})


def shipped():
    """What the shipped scenarios give the market, without repeats or those for the capri engine."""
    scenarios = load_scenarios(shipped_scenarios().values(), None).values()
    shocks = [shock_of(each) for each in scenarios if each.market.capri == Market().capri]
    return list({repr(shock): shock for shock in shocks}.values())


def worst_gap(path):
    """Of any balance, as a share of supply, or of any price from what its linkage calls for.

    The closing item balances any prices at all, so each year is worked again from its prices.
    """
    gaps = []
    for solved in path.values():
        y = AgmemodYear(solved.model, solved.given, solved.last)
        clearing.before_prices(y)
        gaps.append(np.log(clearing.at_prices(y, solved["price"]) / solved["price"]))
        supply = y["production"] + y["imports"] + solved.last["stocks"]
        assert min(y[flow].min() for flow in ("imports", "exports", "stocks")) >= 0
        gaps.append((supply - y["use"] - y["exports"] - y["stocks"]) / (supply + 1e-9))
    return np.abs(gaps).max()


def shocks(count: int) -> str:
    model, last = model_for(Market()), load_scenarios((), None)[BASELINE].calendar[-1]
    worst = max(worst_gap(projection.project(model, each, Agmemod(), last)) for each in shipped())
    gaps, failures = [], []
    for seed in range(count):
        settings = load_scenarios((), random_shock(seed))[BASELINE]
        try:
            path = projection.project(model, shock_of(settings), settings.market.agmemod, last)
            gaps.append(worst_gap(path))
        except scotfarm.InputError as error:
            failures.append(f"seed {seed}: {error}")
    lines = [f"The shipped scenarios clear; the worst gap is {worst:.0e}."]
    lines += [f"{len(gaps)} of {count} random ones clear; the worst gap is {max(gaps):.0e}."]
    return "\n".join([*lines, *failures])


def timing(rounds: int = 5) -> str:
    """CPU seconds for `wto`, in turns. The first scenario pays for calibration and baselines."""
    settings = load_scenarios(["wto"], None)["wto"]
    times = {(when, engine): [] for when in ("First", "Later") for engine in ("ukamm", "agmemod")}
    for _ in range(rounds):
        for engine in ("ukamm", "agmemod"):
            for cached in (calibration.calibrate, ukamm._history, ukamm._baseline):
                cached.cache_clear()
            for when in ("First", "Later"):
                started = process_time()
                market = Market(engine=engine)
                solve(shock_of(settings), market, settings.calendar, market_parameters())
                times[when, engine].append(process_time() - started)
    rows = []
    for when in ("First", "Later"):
        theirs, ours = (median(times[when, engine]) for engine in ("ukamm", "agmemod"))
        rows.append([when, f"{theirs:.2f}", f"{ours:.2f}", f"{ours / theirs:.1f}"])
    return markdown(["Scenario", "`ukamm`", "`agmemod`", "Ratio"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", action="store_true")
    parser.add_argument("--shocks", type=int)
    given = parser.parse_args()
    print(
        timing() if given.time else shocks(given.shocks) if given.shocks else "\n\n".join(tables())
    )
