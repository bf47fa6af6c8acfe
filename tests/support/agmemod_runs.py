"""Short runs of the AGMEMOD-style engine, for its tests."""

from dataclasses import replace

from benchmarks.agmemod import shock_of
from benchmarks.agmemod_series import COUNTRIES
from scotfarm import data
from scotfarm.market.agmemod.products import products_of
from scotfarm.market.agmemod.projection import baseline, project
from scotfarm.market.agmemod.response import model_for
from scotfarm.scenario.load import BASELINE, load_scenarios

LAST = 2028
SHORT = {"years": 4, "window": [2, 4], "shadow_prices": False, "market.engine": "agmemod"}


def settings_of(changes=None, coefficients=None):
    rows = [{"name": name, "value": value} for name, value in (coefficients or {}).items()]
    changes = SHORT | {"market.agmemod.coefficients": rows} | (changes or {})
    return load_scenarios((), changes)[BASELINE]


def paths(changes=None, coefficients=None, farms=None):
    """The baseline and the scenario, by year."""
    settings = settings_of(changes, coefficients)
    model, shock = model_for(settings.market), replace(shock_of(settings), farms=farms or {})
    last = settings.calendar[-1]
    return baseline(model, last), project(model, shock, settings.market.agmemod, last)


def at(y, country, product, variable):
    name = f"milk_{variable}" if product == "milk" and variable != "cows" else variable
    column = COUNTRIES.index(country) if country in COUNTRIES else len(COUNTRIES)
    return y[name][products_of(name).index(product), column]


def records():
    """The base year as its table has it."""
    rows = data.table("agmemod/base_year")
    return {(r["country"], r["product"], r["variable"]): float(r["value"]) for r in rows}
