"""Solves a scenario's market with the engine that it names.

UKAMM gives prices itself. The other engines give changes, which shift UKAMM's baseline.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from math import inf

from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR
from scotfarm.errors import InputError
from scotfarm.market.drivers import default_drivers
from scotfarm.market.engine import LINKED, Change, Engine, Response
from scotfarm.market.shock import Shock
from scotfarm.market.ukamm.arable import CROPS
from scotfarm.market.ukamm.costs import add_costs
from scotfarm.market.ukamm.projection import baseline, project
from scotfarm.market.ukamm.year import UkammYear
from scotfarm.notices import Notice
from scotfarm.scenario.market import ENGINES, UKAMM, Market


@dataclass(frozen=True)
class Solved:
    """A scenario's market in each year, with the engine's own results and warnings."""

    observed: Sequence[UkammYear]  # As they were
    years: Sequence[UkammYear]  # Under another engine, shocked years hold only prices and costs.
    changes: Sequence[Change] = ()
    warnings: Sequence[Notice] = ()
    file_hashes: Mapping[str, str] = field(default_factory=dict)


def engine_named(name: str) -> Engine:
    """Import an engine by name, so that a run loads only the engines that it uses."""
    respond: Engine = import_module(f"scotfarm.market.{name}").respond
    return respond


def solve(shock: Shock, market: Market, years: range, parameters: Values) -> Solved:
    """Solve the market under a shock, with the engine that the settings name."""
    _refuse_other_levers(market)
    last = max(years[-1], BASE_YEAR)
    if market.engine == UKAMM:
        return Solved(*project(parameters, shock, last))
    response = engine_named(market.engine)(shock, market, years)
    observed, usual = baseline(parameters, shock.start_year, last)
    shifted = _shifted_baseline(usual, shock, response)
    return Solved(observed, shifted, response.changes, response.warnings, response.file_hashes)


def _refuse_other_levers(market: Market) -> None:
    for name in ENGINES:
        if name not in (UKAMM, market.engine) and getattr(market, name) != getattr(Market(), name):
            raise InputError(
                f"the {market.engine} engine cannot represent the settings under market.{name}. "
                f'They need market.engine = "{name}".'
            )


def _shifted_baseline(
    usual: Sequence[UkammYear], shock: Shock, response: Response
) -> list[UkammYear]:
    """The baseline's years with real prices times the engine's ratios, and costs from the drivers.

    UKAMM never sees the shock, so its own response cannot be counted on top of the engine's.
    """
    defaults = default_drivers(usual[-1].given.year, usual[0].parameters)
    years = [y for y in usual if y.given.year < shock.first_year]
    for was in usual[len(years) :]:
        year = was.given.year
        drivers, residuals = shock.drivers_in(year, defaults), shock.residuals_in(year)
        given = replace(was.given, drivers=drivers, residuals=residuals)
        y = UkammYear(was.model, given, years[-1:])
        for commodity in dict.fromkeys((*LINKED, *CROPS)):
            ratio = response.prices[commodity][year] if commodity in LINKED else 1.0
            if not 0 < ratio < inf:
                raise InputError(f"the market for {commodity} has no positive price in {year}.")
            y["price", commodity] = was.real("price", commodity) * ratio * drivers["deflator"]
        add_costs(y, CROPS)
        years.append(y)
    return years
