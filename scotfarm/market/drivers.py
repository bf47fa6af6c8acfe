"""What the market takes as given: the economy, exchange rates, and world and EU prices."""

from itertools import pairwise
from math import log

from scotfarm import data
from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR, EXCHANGE_RATES, MACRO, driver_names, market_series
from scotfarm.market.mean_reversion import revert_to_mean

Series = dict[int, float]

_FIRST_IMF_PROJECTION = 2025


def default_drivers(last_year: int, parameters: Values) -> dict[str, Series]:
    """Every driver's default path up to a year, in current prices and its own currency."""
    published, observed = market_series(), data.observed_years()[-1]
    paths = {name: dict(published[name]) for name in driver_names()}
    for name in (*MACRO, *EXCHANGE_RATES):
        kind = "inflation" if name.endswith("deflator") else name
        growth = parameters[f"growth.{kind}"] if name in MACRO else 0.0
        for year in range(max(paths[name]) + 1, last_year + 1):
            paths[name][year] = paths[name][year - 1] * (1 + growth)
    for row in data.table("market/extensions"):
        name, follows = row["driver"], row["follows"]
        if name.startswith("eu_"):
            _extend_eu(paths, name, follows, observed)
        else:
            _extend_world(paths, name, follows.split(), observed)
    for row in data.table("market/extensions"):
        path = paths[row["driver"]]
        deflator = paths["eu_deflator" if row["driver"].startswith("eu_") else "us_deflator"]
        real = {year: price / deflator[year] for year, price in path.items()}
        for year in range(observed + 1, last_year + 1):
            path[year] = revert_to_mean(real, observed, year, parameters) * deflator[year]
    years = range(BASE_YEAR, last_year + 1)
    return {name: {year: path[year] for year in years} for name, path in paths.items()}


def status(name: str, year: int) -> str:
    """Where a driver's default comes from in a year."""
    if name in MACRO:
        return "observed" if year < _FIRST_IMF_PROJECTION else "projected"
    if year in market_series()[name]:
        return "observed"
    return "extended" if year in data.observed_years() else "projected"


def _extend_world(paths: dict[str, Series], name: str, proxies: list[str], last: int) -> None:
    """Extend a world price from the end of its published series to the last observed year.

    Each year's change is that of the first related series to have it, or else of inflation.
    """
    path = paths[name]
    related = [*(market_series()[proxy] for proxy in proxies), paths["us_deflator"]]
    for year in range(max(path) + 1, last + 1):
        proxy = next(series for series in related if {year - 1, year} <= series.keys())
        path[year] = path[year - 1] * proxy[year] / proxy[year - 1]


def _extend_eu(paths: dict[str, Series], name: str, world: str, last: int) -> None:
    """Extend an EU price from the end of its published series to the last observed year.

    The real price follows the world's in euro, as closely as in the published years.
    """
    path, deflator = paths[name], paths["eu_deflator"]
    abroad = {
        year: price * paths["gbp_per_usd"][year] / paths["gbp_per_eur"][year] / deflator[year]
        for year, price in paths[world].items()
    }
    changes = [
        (log(abroad[b] / abroad[a]), log(path[b] / deflator[b] * deflator[a] / path[a]))
        for a, b in pairwise(path)
    ]
    slope = sum(x * y for x, y in changes) / sum(x * x for x, _ in changes)
    pass_through = min(max(slope, 0.0), 1.0)
    for year in range(max(path) + 1, last + 1):
        inflation = deflator[year] / deflator[year - 1]
        path[year] = path[year - 1] * inflation * (abroad[year] / abroad[year - 1]) ** pass_through
