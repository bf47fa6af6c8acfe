"""Draws crops, and the grass and rough grazing that a farm's stock need."""

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data import Values
from scotfarm.synth import budget
from scotfarm.synth.draws import Draws
from scotfarm.synth.figures import Columns, parameters


def draw_land(draws: Draws, means: Values, shares: Values, stock: Columns) -> Columns:
    """Draw each farm's hectares of crops, grass and rough grazing, with the type's means."""
    typical = {item: np.full_like(draws.size, means[item]) for item in means}
    units = budget.livestock_units(typical | stock)
    arable = draws.some(shares.get("cereals", 0), draws.size) * draws.size
    land = {}
    for crop in data.standard_crops():
        basis = units if crop == "fodder" else arable
        # Every cereal grower has spring barley, Scotland's main crop.
        share = 1 if crop == "spring_barley" else shares.get(crop, 0)
        basis = basis * draws.some(share, basis) * draws.spread("enterprise")
        land[f"{crop}_ha"] = _hectares(draws, basis, means[f"{crop}_ha"])

    hill = units * draws.some(shares["rough_grazing"], units) * draws.spread("rough_grazing")
    land["rough_grazing_ha"] = _hectares(draws, hill, means["rough_grazing_ha"])
    land["grass_ha"] = draws.scaled(units * draws.spread("stocking"), means["grass_ha"])
    # Where rough grazing feeds more of the stock, they need less grass.
    relief = (1 - budget.hill_share(land)) ** parameters()["elasticity.grass"]
    grass = _hectares(draws, land["grass_ha"] * relief, means["grass_ha"])

    leys = np.where(
        arable > 0, parameters()["temporary_grass.cropping"], parameters()["temporary_grass.other"]
    )
    temporary = (grass * np.minimum(leys * draws.spread("enterprise"), 1)).round(1)
    permanent = (grass - temporary).round(1)
    return land | {
        "permanent_grass_ha": permanent,
        "temporary_grass_ha": temporary,
        "grass_ha": permanent + temporary,
    }


def _hectares(draws: Draws, basis: Array, mean: float) -> Array:
    area = draws.scaled(basis, mean)
    return np.where(area > 0, np.maximum(area.round(1), parameters()["least.crop_ha"]), 0)
