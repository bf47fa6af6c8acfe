"""Whole-farm greenhouse gases, by hand and by property."""

import numpy as np
import pytest
from pytest import approx

from tests.support import flat
from tests.support.farms import assume, years
from tests.support.random_farms import random_farms

COWS = {"grass_ha": 100, "suckler_cows": 100, "beef_calves": 0}
WEIGHT = assume({"suckler_cows.weight": 600})
EXCRETED = 100 * 0.33 * 0.6 * 365  # Kg of nitrogen, half of it indoors


def test_a_suckler_herd_by_hand():
    first = years(COWS, WEIGHT).loc[1]
    enteric = first.filter(regex="^feed_.*_t_dm").sum() * 1000 * 18.45 * 0.065 / 55.65
    stored = EXCRETED / 2 * (0.005 + 0.35 * 0.01) * 44 / 28
    grazing = EXCRETED / 2 * (0.004 + 0.2 * 0.01 + 0.3 * 0.0075) * 44 / 28
    assert (first["ch4_kg"], first["livestock_n2o_kg"]) == approx((enteric + 600, stored + grazing))
    sources = [enteric * 28, 600 * 28, stored * 265, grazing * 265, first["n2o_kg"] * 265]
    assert list(first.filter(regex="^ghg_.+_t_co2e") * 1000) == approx(sources)
    assert first["ghg_t_co2e"] == approx(sum(sources) / 1000)


def test_a_dairy_cows_enteric_methane_is_near_the_ipccs_default():
    first = years(
        {
            "grass_ha": 80,
            "dairy_cows": 100,
            "dairy_calves": 0,
            "dairy_heifers": 0,
            "milk_yield_l": 6000,
        }
    ).loc[1]
    assert first["ghg_enteric_ch4_t_co2e"] / 28 * 1000 / 100 == approx(117, rel=0.1)


@pytest.mark.parametrize(
    ("report", "ch4", "n2o"), [("ar4", 25, 298), ("ar5", 28, 265), ("ar6", 27.9, 273)]
)
def test_the_whole_farm_is_priced_at_the_chosen_warming_potentials(report, ch4, n2o):
    settings = {
        "carbon": {"price_gbp_t": 20, "scope": "whole_farm"},
        "emissions.warming_potentials": report,
    }
    year = years(COWS, settings).loc[4]
    tonnes = (year["ch4_kg"] * ch4 + (year["n2o_kg"] + year["livestock_n2o_kg"]) * n2o) / 1000
    assert (year["ghg_t_co2e"], year["carbon_cost_gbp"]) == approx((tonnes, 20 * tonnes))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scope", "priced"), [("soil_n2o", "ghg_soil_n2o_t_co2e"), ("whole_farm", "ghg_t_co2e")]
)
def test_priced_emissions_never_rise_with_the_carbon_price(scope, priced):
    scenarios = {
        f"{price:04}": {"carbon.price_gbp_t": price} for price in (1, 20, 50, 100, 300, 2000)
    }
    settings = {
        "carbon.scope": scope,
        "shadow_prices": False,
        "prices.source": "market",
        "start_year": 2025,
    }
    annual = flat.run(random_farms(24, seed=9), scenarios, settings=settings).annual
    totals = annual.pivot_table(priced, "farm_id", "scenario", "sum")[["baseline", *scenarios]]
    assert (np.diff(totals, axis=1) <= 1e-4).all() and (
        totals["2000"] < 0.9 * totals["baseline"]
    ).any()
