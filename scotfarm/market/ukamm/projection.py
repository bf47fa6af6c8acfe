"""UKAMM from its base year: through the observed years, anchored, and on into the future."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from scotfarm import data
from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR, market_series
from scotfarm.errors import InputError, suggest
from scotfarm.market.drivers import Series, default_drivers
from scotfarm.market.mean_reversion import revert_to_mean
from scotfarm.market.shock import Shock
from scotfarm.market.tariffs import borders
from scotfarm.market.ukamm.clearing import ANCHORED, OUTPUTS, Clearing
from scotfarm.market.ukamm.system import calibrate
from scotfarm.market.ukamm.year import State, UkammConditions, UkammModel, UkammYear
from scotfarm.scenario.market import Trade

Years = list[UkammYear]

# The price abroad by which an anchor's mean reversion is reckoned, where it shifts several.
_REFERENCE = {"sugar_beet": "sugar", "milk": "cheese"}


def baseline_conditions(
    drivers: Mapping[str, Series], year: int, parameters: Values
) -> UkammConditions:
    """A year's conditions under the policy of its time, or today's for a future year."""
    now = {name: path[year] for name, path in drivers.items()}
    return UkammConditions(year, now, borders(Trade(), year, now["gbp_per_eur"], parameters))


def history(parameters: Values, *, anchored: bool = True) -> tuple[UkammModel, list[State], Years]:
    """The model, the years before its base, and the years from there to the last observed."""
    return _history(tuple(parameters.items()), anchored)


@data.cached_last(8)
def _history(
    items: tuple[tuple[str, float], ...], anchored: bool
) -> tuple[UkammModel, list[State], Years]:
    parameters, last = dict(items), data.observed_years()[-1]
    drivers = default_drivers(last, parameters)
    model, before = calibrate(parameters, baseline_conditions(drivers, BASE_YEAR, parameters))
    clearing, years = Clearing(model), list[UkammYear]()
    for year in range(BASE_YEAR, last + 1):
        observed = {("price", name): market_series()[f"uk_{name}"][year] for name in ANCHORED}
        observed |= {
            ("production", name): market_series()[f"output_{name}"][year] for name in OUTPUTS
        }
        given = baseline_conditions(drivers, year, parameters)
        years.append(clearing.solve(given, [*[before] * 3, *years], observed if anchored else {}))
    return model, [before] * 3, years


def baseline(parameters: Values, start_year: int, last_year: int) -> tuple[Years, Years]:
    """The observed and projected years under today's policy and the default drivers."""
    return _baseline(tuple(parameters.items()), start_year, last_year)


@data.cached_last(8)
def _baseline(
    items: tuple[tuple[str, float], ...], start_year: int, last_year: int
) -> tuple[Years, Years]:
    return project(dict(items), Shock(start_year, Trade(), {}, {}, {}, {}), last_year)


def project(parameters: Values, shock: Shock, last_year: int) -> tuple[Years, Years]:
    """The observed years as they were, and every year up to the last one under the shock."""
    model, before, observed = history(parameters)
    _check_equations(shock.residuals, model)
    drivers = default_drivers(last_year, parameters)
    usual = baseline(parameters, shock.start_year, last_year)[1] if shock.farms else []
    clearing = Clearing(model)
    years = [y for y in observed if y.given.year < shock.first_year]
    for year in range(years[-1].given.year + 1, last_year + 1):
        given = baseline_conditions(drivers, year, parameters)
        # Output keeps its last observed gap, as a flock that has gone does not come back.
        residuals = dict(observed[min(year - BASE_YEAR, len(observed) - 1)].residuals)
        given = replace(given, anchors=_anchors(observed, given), residuals=residuals)
        if year >= shock.first_year:
            now = shock.drivers_in(year, drivers)
            given = UkammConditions(
                year,
                now,
                borders(shock.trade, year, now["gbp_per_eur"], parameters),
                shock.support,
                residuals
                | {key: by * residuals.get(key, 1) for key, by in shock.residuals_in(year).items()},
                given.anchors,
                {
                    name: (share, share * usual[year - BASE_YEAR]["production", name] * ratio[year])
                    for name, (share, ratio) in shock.farms.items()
                },
            )
        years.append(clearing.solve(given, [*before, *years], {}))
    return observed, years


def _anchors(observed: list[UkammYear], given: UkammConditions) -> Values:
    """The multipliers on prices abroad that make each revert, in real pounds, to its recent mean.

    They are reckoned on the default drivers, so that they cancel no part of a scenario.
    """
    last = observed[-1]
    if given.year <= last.given.year:
        return observed[given.year - BASE_YEAR].anchors
    anchors: dict[str, float] = {}
    for name, commodities in ANCHORED.items():
        reference = _REFERENCE.get(name, name)
        real = {y.given.year: y.abroad("eu", reference) / y.drivers["deflator"] for y in observed}
        wanted = revert_to_mean(real, last.given.year, given.year, last.parameters)
        now = given.drivers
        price = now[f"eu_{reference}"] * now["gbp_per_eur"] / now["deflator"]
        anchors |= dict.fromkeys(commodities, wanted / price)
    return anchors


def equation_names(model: UkammModel) -> list[str]:
    """The equations that `market.shocks` can name, each as variable.commodity."""
    return sorted(".".join(key) for key, constant in model.constants.items() if constant)


def _check_equations(names: Iterable[str], model: UkammModel) -> None:
    known = equation_names(model)
    for name in names:
        if name not in known:
            raise InputError(f"market.shocks: there is no equation '{name}'.{suggest(name, known)}")
