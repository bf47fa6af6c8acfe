"""Solves a scenario's equilibria, and turns them into a path of price changes."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from scotfarm.data import Values
from scotfarm.data.capri import capri_parameters
from scotfarm.data.markets import BASE_YEAR, market_parameters
from scotfarm.errors import InputError
from scotfarm.market.capri import conditions, diagnostics
from scotfarm.market.capri.baseline import Baseline, baseline
from scotfarm.market.capri.borders import Money
from scotfarm.market.capri.clearing import Equilibrium, clear
from scotfarm.market.capri.levers import add_levers
from scotfarm.market.capri.model import CapriConditions, CapriModel
from scotfarm.market.capri.policy import MarketPolicy
from scotfarm.market.capri.results import changes, linked_prices
from scotfarm.market.drivers import default_drivers
from scotfarm.market.engine import LINKED, Response
from scotfarm.market.shock import Shock
from scotfarm.market.tariffs import LEFT_THE_EU
from scotfarm.scenario.market import Market


class SolvedPeriod(NamedTuple):
    """Years in a row that have the same conditions, and so one equilibrium."""

    years: list[int]
    base: Baseline
    equilibrium: Equilibrium
    drivers: Values  # Those that the scenario changes, over their defaults
    real: float  # What a pound of cash is worth in pounds of the base year

    @property
    def pair(self) -> tuple[CapriModel, Equilibrium, Equilibrium]:
        """The model, and its equilibria without the scenario and with it."""
        return self.base.model, self.base.equilibrium, self.equilibrium


def respond(shock: Shock, market: Market, years: range) -> Response:
    """The CAPRI-style engine's answer to a scenario, with its price changes phased in."""
    solved = list(periods(shock, market, years))
    settled = alone = _price_ratios(solved)
    phasing = range(shock.first_year, shock.first_year + market.capri.phase_years - 1)
    if shock.farms:
        # Farms take their own time to adjust, so only the rest of a price change is phased in.
        still = dict.fromkeys(years, 1.0)
        farms = {name: each._replace(ratio=still) for name, each in shock.farms.items()}
        early = range(years[0], min(phasing.stop, years.stop))
        alone = _price_ratios(periods(replace(shock, farms=farms), market, early))

    prices = {name: dict.fromkeys(years, 1.0) for name in LINKED}
    for (name, year), ratio in settled.items():
        if year in phasing:
            own, part = alone[name, year], (phasing.index(year) + 1) / market.capri.phase_years
            ratio = (1 + part * (own - 1)) * (ratio / own)
        prices[name][year] = ratio
    rows = [row for each in solved for row in changes(*each.pair, each.years[-1], each.real)]
    warnings = [text for each in solved for text in diagnostics.result_warnings(*each.pair)]
    if any(a.drivers != b.drivers and a.years[-1] in phasing for a, b in pairwise(solved)):
        warnings.append(diagnostics.PHASED_TWICE)
    return Response(prices, rows, list(dict.fromkeys(warnings)))


def _price_ratios(solved: Iterable[SolvedPeriod]) -> dict[tuple[str, int], float]:
    found: dict[tuple[str, int], float] = {}
    for period in solved:
        for name, ratio in linked_prices(*period.pair).items():
            if ratio <= 0:
                raise InputError(f"the capri engine gives {name} no price. Try a smaller change.")
            found |= {(name, year): ratio for year in period.years}
    return found


def periods(shock: Shock, market: Market, years: range) -> Iterator[SolvedPeriod]:
    """Solve one equilibrium for each run of shocked years that have the same conditions."""
    conditions.check_settings(shock, market)
    levers, shocked = market.capri, range(max(shock.first_year, years[0]), years[-1] + 1)
    parameters = market_parameters() | market.parameters | capri_parameters()
    parameters |= {each.name: each.value for each in levers.parameters}
    # Cash keeps the real value that it has in the year before the shock.
    today = shock.first_year - 1
    defaults = default_drivers(max(years[-1], today), parameters)
    euro = defaults["gbp_per_eur"][today]
    real = defaults["deflator"][BASE_YEAR] / defaults["deflator"][today]
    by_year = conditions.driver_ratios(shock, defaults, shocked)

    def setting(year: int) -> tuple[bool, Values, list[float]]:
        output = [farms.ratio[year] for farms in shock.farms.values()]
        return year >= LEFT_THE_EU, by_year[year], output

    last, policies = None, dict[tuple[object, ...], MarketPolicy]()
    for (left, ratios, _), group in groupby(shocked, setting):
        same = list(group)
        borders_of = LEFT_THE_EU if left else BASE_YEAR
        base = baseline(parameters, levers, borders_of, Money(euro, real))
        money = Money(euro * ratios.get("gbp_per_eur", 1), real, conditions.price_indices(ratios))
        if (key := (left, money.gbp_per_eur, *money.index.values())) not in policies:
            policies[key] = base.schedules.policy(shock.trade, borders_of, money, levers.lines)
            add_levers(base.model, policies[key], levers, real)
        given = CapriConditions.under(base.model.world, policies[key])
        conditions.add_drivers(given, base, ratios)
        conditions.add_support(given, base, shock, real)
        conditions.add_farms(given, base, shock, same[0])
        # With no shock the baseline's own solution passes at once, so every ratio is exactly 1.
        last = clear(base.model, given, base.equilibrium, last)
        yield SolvedPeriod(same, base, last, ratios, real)
