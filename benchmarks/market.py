"""Prints the tables of docs/market-checks.md. With --time or --shocks, measures those instead."""

import argparse
import subprocess
import sys
from collections import Counter
from statistics import fmean
from time import perf_counter

import scotfarm
from benchmarks.markdown import markdown
from scotfarm.cli.terminal.markets import window_means
from scotfarm.data.markets import BASE_YEAR, market_parameters, market_series
from scotfarm.market.ukamm.clearing import ANCHORED
from scotfarm.market.ukamm.projection import history
from tests.support.random_shocks import random_shock, worst_gap

# Per cent, at second hand: AFBI's FAPRI-UK study of 2017, and the prices that SRUC fed to ScotFarm.
PUBLISHED = {
    "wto": {
        "milk": (30, 31),
        "beef": (17, 23),
        "sheepmeat": (-30, -29),
        "barley": (-5, None),
        "pigmeat": (18, None),
        "poultry": (15, None),
    },
    "liberalisation": {
        "milk": (None, -8),
        "beef": (None, -45),
        "sheepmeat": (None, -27),
        "barley": (None, -5),
        "wheat": (None, -3),
    },
}
HINDCAST = range(2019, 2026)
_TIMED = """
from time import perf_counter
import scotfarm
project = scotfarm.project
started = perf_counter()
project(settings={"extends": "wto"})
print(perf_counter() - started)
"""


def price_changes(settings: dict[str, object]) -> dict[str, dict[str, float]]:
    result = scotfarm.project([*PUBLISHED, "single-market"], settings=settings)
    prices = window_means(
        result.balances.query("variable == 'price'"), result, ["commodity"], "value"
    )
    return {name: dict(100 * (prices[name] / prices["single-market"] - 1)) for name in PUBLISHED}


def against_published() -> str:
    # As a check on the cause of the gaps: imports that respond as readily as exports do
    alike = {
        name.replace("exports_to", "imports_from"): -value
        for name, value in market_parameters().items()
        if name.startswith("exports_to")
    }
    ours = price_changes({})
    other = price_changes({"market": {"parameters": alike}})
    rows = []
    for scenario, published in PUBLISHED.items():
        for commodity, figures in published.items():
            change = ours[scenario][commodity]
            agrees = all(figure * change > 0 for figure in figures if figure)
            theirs = [f"{figure:+}" if figure else "" for figure in figures]
            rows.append(
                [
                    f"`{scenario}`",
                    commodity,
                    *theirs,
                    f"{change:+.1f}",
                    "yes" if agrees else "**no**",
                    f"{other[scenario][commodity]:+.1f}",
                ]
            )
    header = [
        "Scenario",
        "Price",
        "FAPRI-UK",
        "Fed to ScotFarm",
        "Ours",
        "Same sign",
        "Ours, with closer substitutes",
    ]
    return markdown(header, rows, left=2)


def hindcast() -> str:
    years = {y.given.year: y for y in history(market_parameters(), anchored=False)[2]}
    deflator, rows = market_series()["deflator"], []
    for commodity in ANCHORED:
        seen = market_series()[f"uk_{commodity}"]
        forecasts = {
            "model": [years[year]["price", commodity] for year in HINDCAST],
            "no change": [seen[BASE_YEAR]] * len(HINDCAST),
            "no real change": [
                seen[BASE_YEAR] * deflator[y] / deflator[BASE_YEAR] for y in HINDCAST
            ],
        }
        errors = {
            name: [
                100 * (price / seen[year] - 1) for price, year in zip(prices, HINDCAST, strict=True)
            ]
            for name, prices in forecasts.items()
        }
        means = {name: fmean(map(abs, each)) for name, each in errors.items()}
        best = min(means.values())
        shown = [f"**{mean:.1f}**" if mean == best else f"{mean:.1f}" for mean in means.values()]
        rows.append([commodity, *shown, *(f"{error:+z.0f}" for error in errors["model"])])
    header = ["Price", "Model", "No change", "No real change", str(HINDCAST[0])]
    return markdown([*header, *(f"{year}†" for year in HINDCAST[1:])], rows)


def tables() -> list[str]:
    return [against_published(), hindcast()]


def shocks(count: int) -> str:
    gaps, failures = [], Counter[str]()
    for seed in range(count):
        try:
            gaps.append(worst_gap(scotfarm.project({"shock": random_shock(seed)}).balances))
        except scotfarm.InputError as error:
            failures[f"seed {seed}: {error}"] += 1
    return "\n".join(
        [f"{len(gaps)} of {count} clear; the worst gap is {max(gaps):.0e}.", *failures]
    )


def timing(rounds: int = 7) -> str:
    """Each in a new process, in turns, so that nothing is cached."""
    imports, projections = [], []
    for _ in range(rounds):
        started = perf_counter()
        subprocess.run([sys.executable, "-c", "import pandas, scipy"], check=True)
        imports.append(perf_counter() - started)
        projections.append(float(subprocess.check_output([sys.executable, "-c", _TIMED])))
    rows = [
        ["Starting Python, and `import pandas, scipy`", f"{min(imports):.2f}"],
        ["One scenario: calibration, 2017 to 2039, and its tables", f"{min(projections):.2f}"],
    ]
    return markdown(["Work", "Seconds"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", action="store_true")
    parser.add_argument("--shocks", type=int)
    given = parser.parse_args()
    print(
        timing() if given.time else shocks(given.shocks) if given.shocks else "\n\n".join(tables())
    )
