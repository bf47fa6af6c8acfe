"""Puts the farms of each type together as one weighted sample."""

from numbers import Integral

import numpy as np
import pandas as pd

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.synth.accounts import draw_accounts
from scotfarm.synth.budget import RECORDED
from scotfarm.synth.draws import Draws, draw_sizes
from scotfarm.synth.figures import defaults, grouped, parameters
from scotfarm.synth.land import draw_land
from scotfarm.synth.means import type_means
from scotfarm.synth.stock import draw_lambs, draw_stock
from scotfarm.synth.support import draw_support

MOST_FARMS = 1_000_000
_ID_DIGITS = 5
_LABELS = ("farm_id", "farm_type", "region", "year", "weight")
_GRAZING = ("permanent_grass_ha", "temporary_grass_ha", "rough_grazing_ha")
_PERFORMANCE = ("milk_yield_l", "milk_price_p_l", "family_labour_fte")
_MONEY = (
    "crop_output_gbp",
    "livestock_output_gbp",
    "other_income_gbp",
    "crop_expenses_gbp",
    "livestock_expenses_gbp",
    "overheads_gbp",
    "subsidies_gbp",
    "bps_gbp",
    "lfass_gbp",
)


def synthetic_farms(farms: int, seed: int) -> pd.DataFrame:
    """A weighted sample of made-up Scottish farms for 2024-25, one row a farm.

    The same `farms` and `seed` give the same table. No row describes a real farm.
    """
    if not _whole(farms) or not 1 <= farms <= MOST_FARMS:
        raise InputError(f"farms must be a whole number from 1 to {MOST_FARMS:,}, not {farms!r}.")
    if not _whole(seed) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}.")
    random = np.random.default_rng(seed)
    types = [_of_type(name, count, random) for name, count in _counts(int(farms)).items() if count]
    # Shuffled, so that the first rows of a file are a fair taste of it.
    order = np.argsort(random.random(farms), kind="stable")
    table = pd.concat(types).iloc[order].reset_index(drop=True)

    digits, year = len(str(farms)), int(parameters()["year"])
    width = max(digits, _ID_DIGITS)
    table["farm_id"] = [f"synthetic-{number + 1:0{width}}" for number in range(farms)]
    table["year"] = f"{year}-{str(year + 1)[-2:]}"
    table["weight"] = table["weight"].round(digits)  # The total stays within one farm.
    table["data_source"] = "synthetic: not a real farm"
    for column in ("milk_yield_l", "milk_price_p_l"):
        table[column] = table[column].where(table["dairy_cows"] > 0)
    table = table.astype({**dict.fromkeys((*RECORDED, *_MONEY), "int64"), "milk_yield_l": "Int64"})
    crops = [f"{crop}_ha" for crop in data.standard_crops()]
    return table[[*_LABELS, *_GRAZING, *crops, *RECORDED, *_PERFORMANCE, *_MONEY, "data_source"]]


def _whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def _counts(farms: int) -> dict[str, int]:
    """The number of farms of each type: one each if there are enough, then as in the survey."""
    survey = grouped("survey")
    sampled = np.array([figures["sample_farms"] for figures in survey.values()])
    first = int(farms >= len(survey))
    quotas = (farms - first * len(survey)) * sampled / sampled.sum()
    counts = first + quotas.astype(int)
    counts[np.argsort(-(quotas % 1), kind="stable")[: farms - counts.sum()]] += 1
    return dict(zip(survey, counts.tolist(), strict=True))


def _of_type(farm_type: str, count: int, random: np.random.Generator) -> pd.DataFrame:
    survey, shares, published, regions = (
        grouped(name)[farm_type] for name in ("survey", "enterprises", "accounts", "regions")
    )
    means = type_means(farm_type)
    draws = draw_sizes(random, max(count, int(parameters()["least_drawn"])))
    farm = draw_stock(draws, means, shares)
    farm |= draw_land(draws, means, shares, farm)
    farm["lambs"] = draw_lambs(draws, farm)
    farm["family_labour_fte"] = _family_labour(draws, survey["family_labour"])
    farm |= draw_support(draws, published, shares, farm)
    farm |= draw_accounts(draws, published, farm)

    region = np.array(list(regions))[draws.pick(list(regions.values()))]
    table = pd.DataFrame(farm).assign(farm_type=farm_type, region=region).head(count)
    weight = draws.weight[:count]
    population = parameters()["population"] * survey["population_share"] / _all_shares()
    return table.assign(weight=population * weight / weight.sum())


def _all_shares() -> float:
    """The sum of the types' population shares, which is not quite 1 as each is rounded."""
    return sum(figures["population_share"] for figures in grouped("survey").values())


def _family_labour(draws: Draws, survey_units: float) -> Array:
    figures = parameters()
    mean = survey_units * figures["survey_labour_unit"] / defaults()["labour.hours_per_unit"]
    basis = draws.size ** figures["elasticity.labour"] * draws.spread("labour")
    return np.maximum(draws.scaled(basis, mean), figures["least.family_labour"]).round(1)
