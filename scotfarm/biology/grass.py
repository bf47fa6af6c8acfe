"""What a hectare of grass gives under each use."""

from dataclasses import dataclass

import numpy as np

from scotfarm.arrays import Array
from scotfarm.data import MONTHS, NitrogenRates, Values
from scotfarm.errors import InputError
from scotfarm.scenario.settings import Settings


@dataclass(frozen=True)
class GrassUse:
    """What a hectare gives in one use. Feed is in tonnes of dry matter that reach the animal."""

    kind: str  # The area that it is reported under
    grazing: Array  # By month
    grown: float  # Before any loss
    nitrogen: float  # kg
    silage: float = 0.0
    hay: float = 0.0
    making_cost: float = 0.0


def _season(values: Values) -> Array:
    """Each month's share of the year's growth."""
    weights = np.array([values[f"grass_growth.{month}"] for month in MONTHS])
    if not weights.any():
        raise InputError("grass_growth needs growth in at least one month.")
    return np.asarray(weights / weights.sum())


def monthly_growth(values: Values) -> Array:
    """The growth of fertilised grass by month, in tonnes of dry matter a hectare."""
    return values["grass.yield"] * _season(values)


def monthly_grazing(values: Values) -> Array:
    """What stock eat of that growth: nothing in a month below the grazing threshold."""
    growth = monthly_growth(values)
    # Rounded, so that growth of exactly the threshold counts whatever the arithmetic.
    open_months = growth.round(9) >= values["grass.grazing_threshold"]
    return growth * open_months * values["grass.utilisation"]


def grass_uses(values: Values, settings: Settings, rates: NitrogenRates) -> dict[str, GrassUse]:
    """The ways of grazing and cutting grass that a farm may choose among, by name."""
    growth, grazing = monthly_growth(values), monthly_grazing(values)
    usual = values["grass.nitrogen"]

    def grazed(kind: str, nitrogen: float, response: Array | float) -> GrassUse:
        grown = float((growth * response).sum())
        return GrassUse(f"grazing_{kind}", grazing * response, grown, nitrogen)

    def cut(name: str, nitrogen: float, response: float) -> GrassUse:
        aftermath = np.arange(1, 13) >= values[f"{name}.aftermath_month"]
        taken = values[f"{name}.yield"] * response
        stored = taken * (1 - values["grass.storage_loss"])
        return GrassUse(
            "hay" if name == "hay" else "silage",
            grazing * aftermath,
            taken + growth[aftermath].sum(),
            # The aftermath grows as fertilised grazing does, so it takes its share of nitrogen.
            nitrogen + usual * _season(values)[aftermath].sum(),
            silage=0.0 if name == "hay" else stored,
            hay=stored if name == "hay" else 0.0,
            making_cost=values[f"{name}.making_cost"],
        )

    uses = {"grazing_fertilised": grazed("fertilised" if usual else "unfertilised", usual, 1.0)}
    if settings.land.grass_intensities and rates.get("grass"):
        for rate, response in rates["grass"].items():
            kind = "intensive" if rate > usual else "fertilised" if rate else "unfertilised"
            uses[f"grazing_at_{rate:g}"] = grazed(kind, rate, np.array(response))
    elif settings.land.grass_intensities:
        low, high = values["grass.unfertilised_share"], values["grass.intensive_share"]
        uses["grazing_unfertilised"] = grazed("unfertilised", 0.0, low)
        uses["grazing_intensive"] = grazed("intensive", values["grass.intensive_nitrogen"], high)
    for name in (*(f"silage_{n}_cut" for n in sorted(set(settings.feed.silage_cuts))), "hay"):
        uses[name] = cut(name, values[f"{name}.nitrogen"], 1.0)
        for rate, (share,) in rates.get(name, {}).items():
            uses[f"{name}_at_{rate:g}"] = cut(name, rate, share)
    return uses
