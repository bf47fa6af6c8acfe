"""Turns the drivers, borders and payments that all engines share into a year's conditions."""

from collections.abc import Mapping

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array, Mask, divide
from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR
from scotfarm.market.agmemod.countries import UK
from scotfarm.market.agmemod.products import CROPS, MARKETS
from scotfarm.market.agmemod.year import AgmemodConditions, AgmemodModel, BorderArrays
from scotfarm.market.payments import Multipliers, payment_rates
from scotfarm.market.tariffs import LEFT_THE_EU, Border, borders
from scotfarm.market.ukamm.support import INTERVENED
from scotfarm.scenario.market import FLOWS, Trade


def world_drivers() -> list[str]:
    """The name of the driver that gives each market's world price."""
    drivers = {row["product"]: row["world_driver"] for row in data.table("agmemod/products")}
    return [drivers[product] for product in MARKETS]


def conditions(
    model: AgmemodModel,
    year: int,
    drivers: Values,
    member: Mask,
    trade: Trade,
    support: Multipliers,
) -> AgmemodConditions:
    """What a year takes as given, under these drivers, EU members, borders and payments.

    Every country but the UK has the euro, or keeps its real rate against it.
    """
    index = {name: value / model.base_drivers[name] for name, value in drivers.items()}
    exchange_rate = np.ones(len(model.countries))
    exchange_rate[UK] = index["gbp_per_eur"] * index["eu_deflator"] / index["deflator"]
    euro = 1 / index["eu_deflator"]  # A euro of this year, in real money
    pound = exchange_rate * euro / drivers["gbp_per_eur"]

    def world(driver: str) -> float:
        return index[driver] * index["gbp_per_usd"] / index["gbp_per_eur"] * euro

    def costs(sector: str, **inputs: Array) -> Array:
        """What the inputs leave is not traded, and is level in real terms."""
        shares = {name: model.parameters[f"costs.{sector}.{name}"] for name in inputs}
        return sum((shares[name] * (inputs[name] - 1) for name in inputs), np.ones(1))

    population, gdp = np.array([each.population_and_gdp(year) for each in model.countries]).T
    population[UK], gdp[UK] = index["population"], index["gdp"]
    energy, fertiliser = world("oil") * exchange_rate, world("fertiliser") * exchange_rate
    indices = {
        "exchange_rate": exchange_rate,
        "population": population,
        "income": gdp / population,
        "world": np.array([[world(driver)] for driver in world_drivers()]),
        "soya_meal": world("world_soya_meal") * exchange_rate,
        "fertiliser": fertiliser,
        "crop_costs": costs("crops", energy=energy, fertiliser=fertiliser, tradable=exchange_rate),
        "livestock_costs": costs("livestock", energy=energy, tradable=exchange_rate),
    }
    floors = {name: model.parameters[f"intervention.price.{name}"] for name in INTERVENED}
    payments, milk_payments = _payments(model, support)
    # A UK that leaves early has the borders that it had when it did leave.
    rules = year if member[UK] else max(year, LEFT_THE_EU)
    rate = drivers["gbp_per_eur"]
    uk, member = borders(trade, rules, rate, model.parameters), member.copy()
    if member[UK]:  # With borders of its own, its prices are found as an outsider's.
        member[UK] = uk == borders(Trade(), rules, rate, model.parameters)
    return AgmemodConditions(
        year,
        indices,
        member,
        _duties(model, uk, rate, pound),
        payments * pound,
        milk_payments * pound,
        np.array([[floors.get(product, 0.0) * euro] for product in MARKETS]),
    )


def _payments(model: AgmemodModel, support: Multipliers) -> tuple[Array, Array]:
    """The UK's payments in pounds a tonne, by market and for milk. Others' are taken as level."""
    paid = payment_rates(model.parameters, support)
    payments, milk = np.zeros_like(model.base["price"]), np.zeros_like(model.base["milk_price"])
    payments[:, UK] = [paid.get(product, 0.0) for product in MARKETS]
    a_hectare = np.full(len(CROPS), paid["crops"])
    payments[: len(CROPS), UK] = divide(a_hectare, model.base["yield"][:, UK])
    milk[:, UK] = paid["milk"]
    return payments, milk


def _duties(
    model: AgmemodModel, uk: Mapping[tuple[str, str], Border], gbp_per_eur: float, pound: Array
) -> dict[str, BorderArrays]:
    """The border terms that each country has when it is outside the EU, by flow.

    Any other country outside has the EU's tariff, no quotas, and the UK's terms with the EU.
    """
    parameters = model.parameters
    terms = Trade(eu_border_cost=parameters["trade.border_cost"])
    others = borders(terms, BASE_YEAR, gbp_per_eur, parameters)
    found: dict[str, BorderArrays] = {}
    for flow in FLOWS:
        table = np.empty((len(BorderArrays._fields), *model.base["price"].shape))
        for columns, given in ((slice(None), others), (slice(UK, UK + 1), uk)):
            free = Border(given[flow, "wheat"].cost)  # For maize, which has no tariff line here
            rows = [_figures(given.get((flow, product), free)) for product in MARKETS]
            table[:, :, columns] = np.array(rows).T[:, :, None]
        duties = BorderArrays(*table)
        found[flow] = duties._replace(
            specific=duties.specific * pound,
            in_quota_specific=duties.in_quota_specific * pound,
            quota_kt=duties.quota_kt * (np.arange(len(model.countries)) == UK),
        )
    return found


def _figures(b: Border) -> tuple[float, ...]:
    return b.cost, b.percent, b.gbp_t, b.quota_kt, b.in_quota_percent, b.in_quota_gbp_t
