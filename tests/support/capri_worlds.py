"""Made-up worlds for the CAPRI-style engine, small enough to work by hand."""

from dataclasses import replace

import numpy as np

from scotfarm.data.capri import capri_parameters
from scotfarm.market.capri.clearing import clear
from scotfarm.market.capri.model import CapriConditions, CapriModel
from scotfarm.market.capri.policy import MarketPolicy
from scotfarm.market.capri.world import read_world

HOME, ABROAD, THIRD = range(3)
IMPORTS = HOME, 0, ABROAD
PLAIN = {"sigma_home": 2, "sigma_origins": 2, "freight": 0, "consumer_margin": 0}


def rows(header, *lines):
    return [dict(zip(header.split(), map(str, line), strict=True)) for line in lines]


def small_model(*, third=False, **parameters):
    """Home makes 50 kt, imports 50 and eats 100, all at £120 a tonne. Abroad eats none.

    Food is too small a part of income to have an income effect. Any third region makes 1,000 kt
    for itself.
    """
    product, kind = "pork", "good"
    names = ("home", "abroad", "third")[: 2 + third]
    balances = [("home", 50, 50, 0, 100), ("abroad", 50, 0, 50, 0), ("third", 1000, 0, 0, 1000)]
    elasticities = [
        ("supply", "home", 1.625),
        ("supply", "abroad", 2.9625),
        ("food", "home", -0.25),
    ]
    elasticities += [("supply", "third", 1)] * third
    tables = {
        "regions": rows(
            "region bloc population_million gdp_gbp_billion", *((r, r, 1, 1e6) for r in names)
        ),
        "products": rows("product kind", (product, kind)),
        "prices": rows("product region price", *((product, r, 120) for r in names)),
        "balances": rows(
            "product region production imports exports food feed processing other",
            *((product, *each, 0, 0, 0) for each in balances[: len(names)]),
        ),
        "flows": rows(
            "product exporter importer kt kind", (product, "abroad", "home", 50, "fixed")
        ),
        "yields": [],
        "elasticities": rows(
            "product price_of kind region value", *((product, product, *e) for e in elasticities)
        ),
    }
    world = read_world(tables.__getitem__)
    return CapriModel(world, capri_parameters() | PLAIN | parameters, MarketPolicy.none(world))


def solved(model, *, market=None, **levers):
    """Under levers that are lists, or rates on home's imports, or (in `market`) on its market."""
    policy = MarketPolicy.none(model.world)
    for name, value in levers.items():
        if isinstance(value, list):
            policy = replace(policy, **{name: value})
        else:
            getattr(policy, name)[IMPORTS] = value
    for name, value in (market or {}).items():
        getattr(policy, name)[HOME, 0] = value
    return clear(model, CapriConditions.under(model.world, policy))


def jacobian(function, point, step=1e-5):
    """Central differences along the last axis, in proportion: by output, then by input."""
    columns = []
    for unit in np.eye(point.shape[-1]):
        rise = function(point * (1 + step * unit)) - function(point * (1 - step * unit))
        columns.append(rise / (2 * step * (point @ unit))[..., None])
    return np.stack(columns, -1)
