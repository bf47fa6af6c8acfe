"""Runs the AGMEMOD-style engine on a scenario, and compares the result with its baseline."""

from collections.abc import Iterator

from scotfarm import data
from scotfarm.data.markets import BASE_YEAR, market_parameters
from scotfarm.market.agmemod.calibration import calibrate
from scotfarm.market.agmemod.countries import UK
from scotfarm.market.agmemod.inputs import Additions, read_folder
from scotfarm.market.agmemod.levers import check_own, refuse_others
from scotfarm.market.agmemod.products import MARKETS, products_of
from scotfarm.market.agmemod.projection import Path, baseline, drivers_to, project
from scotfarm.market.agmemod.year import AgmemodModel, AgmemodYear
from scotfarm.market.engine import LINKED, Change, Response
from scotfarm.market.shock import Shock
from scotfarm.notices import Notice
from scotfarm.scenario.market import Market

_WARNING_RISE = 0.02


def model_for(market: Market) -> AgmemodModel:
    """The calibrated model for these settings, with any further countries and new coefficients."""
    own = market.agmemod
    additions = Additions() if own.countries is None else read_folder(own.countries)
    parameters = market_parameters() | market.parameters
    return calibrate(tuple(parameters.items()), additions, own.coefficients)


def respond(shock: Shock, market: Market, years: range) -> Response:
    """The AGMEMOD-style engine's answer to a scenario."""
    model, last_year = model_for(market), max(years[-1], BASE_YEAR)
    refuse_others(shock, market, drivers_to(model, last_year))
    warnings = check_own(model, shock, market.agmemod, last_year)
    usual, path = baseline(model, last_year), project(model, shock, market.agmemod, last_year)
    prices = {
        name: {
            year: uk_price(path[year], name) / uk_price(usual[year], name) if year in path else 1.0
            for year in years
        }
        for name in LINKED
    }
    changes = [each for year in years if year in path for each in _changes(usual[year], path[year])]
    return Response(prices, changes, [*warnings, *_overfilled(usual, path)], model.file_hashes)


def _overfilled(usual: Path, path: Path) -> Iterator[Notice]:
    """Warn if the milk quota forces output up, since (17) fills a quota of any size."""
    for year, y in path.items():
        if y.given.quota and y.given.quota.regime == "quota":
            rise = y["milk_production"] / usual[year]["milk_production"] - 1
            if rise[0, y.given.member].max() > _WARNING_RISE:
                yield Notice(
                    "agmemod.quota_forces_output",
                    f"The milk quota forces output above the baseline's in {year}. Set "
                    "market.agmemod.milk_quota.transition_year to let it go unfilled.",
                    f"the milk quota forces output above the baseline's in {year}.",
                )
                return


def uk_price(y: AgmemodYear, name: str) -> float:
    """The UK's real price of a market's product or of milk, or its price index of feed."""
    if name in MARKETS:
        return float(y["price"][MARKETS.index(name), UK])
    return float(y[f"{name}_price"][0, UK])


def _changes(usual: AgmemodYear, y: AgmemodYear) -> Iterator[Change]:
    """A year's rows of changes.csv, but for those nil in both. The UK's prices are in pounds."""
    pounds, year = y.model.base_drivers["gbp_per_eur"], y.given.year
    for row in data.table("agmemod/variables"):
        name, variable = row["variable"], row["variable"].removeprefix("milk_")
        if not row["unit"]:
            continue
        for column, country in enumerate(y.model.countries):
            rate, unit = 1.0, row["unit"]
            if variable == "price":
                rate, unit = (pounds, "GBP/t") if column == UK else (rate, unit)
                unit = f"{unit} ({BASE_YEAR} prices)"
            before, after = ((state[name][:, column] * rate).tolist() for state in (usual, y))
            for product, was, value in zip(products_of(name), before, after, strict=True):
                if was or value:
                    yield Change(year, country.name, product, variable, was, value, unit)
