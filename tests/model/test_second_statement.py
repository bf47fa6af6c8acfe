"""The product against a second statement of the model, written from the manual in plain PuLP.

Set SCOTFARM_RANDOM_FARMS for a wider search than the default.
"""

import os

import numpy as np
import pandas as pd
import pytest

from scotfarm import data
from scotfarm.batch.job import plan_job
from scotfarm.farm.solve import solve_farm
from tests.support import pulp_statement
from tests.support.farms import ROOT
from tests.support.random_farms import random_farms

SHIPPED_FARMS = pd.read_csv(ROOT / "farms" / "scotland-2014-15.csv")
SHIPPED_SCENARIOS = ["no-bps", "milk-down-20", "carbon-100", "published"]
RANDOM_FARMS = random_farms(int(os.environ.get("SCOTFARM_RANDOM_FARMS", "24")), seed=1)

# What the random farms lack: their own prices, a crop of their own, and missing classes of stock.
ODD_FARMS = {
    "income-only": {"grass_ha": 90, "cereals_ha": 30, "suckler_cows": 70, "subsidies_gbp": 31000}
    | {"livestock_output_gbp": 52000, "other_income_gbp": 4000, "farm_income_gbp": -2500},
    "own-prices": {
        "grass_ha": 120,
        "winter_wheat_ha": 30,
        "winter_wheat_price_gbp_t": 110,
        "oats_ha": 10,
        "oats_cost_gbp_ha": 600,
        "hemp_ha": 5,
        "hemp_yield_t_ha": 6,
        "hemp_price_gbp_t": 160,
        "hemp_cost_gbp_ha": 500,
        "dairy_cows": 100,
        "dairy_calves": 60,
        "dairy_heifers": 10,
        "beef_calves": 20,
        "beef_yearlings": 35,
        "dairy_heifer_price_gbp": 1100,
        "beef_calf_price_gbp": 650,
        "concentrate_price_gbp_t": 260,
        "wage_gbp_h": 11,
        "capacity_multiple": 1.5,
        "crop_output_gbp": 52000,
        "livestock_output_gbp": 240000,
        "other_income_gbp": 9000,
        "crop_expenses_gbp": 30000,
        "livestock_expenses_gbp": 120000,
        "overheads_gbp": 30000,
    },
    "missing-classes": {
        "grass_ha": 40,
        "oilseed_rape_ha": 10,
        "spring_barley_ha": 10,
        "dairy_heifers": 15,
        "suckler_cows": 30,
        "beef_calves": 0,
        "beef_two_year_olds": 12,
        "crop_output_gbp": 0,
        "livestock_expenses_gbp": 500,
    },
}

OBJECTIVE_TOLERANCE = 1e-6
# The product's tie-break, £0.0001 a unit, can give up about a pound over ten thousand units of
# activity. Plans that tie exactly could differ by more, with the same objective; none here does.
WINDOW_TOLERANCE = {"net_margin_gbp": 1.0, "n2o_kg": 0.1}

MOVING_PRICES = {"prices.source": "indices.csv"}
SHORT = {"years": 7, "window": [2, 5]}  # Quicker, and still outlasts the ban on ploughing
# Dealt to the random farms in turn. Eleven against twelve kinds, so 132 farms give every pair.
VARIANTS = {
    "parameters": SHORT
    | {
        "carbon.price_gbp_t": 40,
        "parameters": {
            "dairy_cows.milk_yield": 8000,
            "dairy_cows.replacement_rate": 0.3,
            "suckler_cows.replacement_rate": 0.16,
            "suckler_cows.young_reared": 0.95,
            "ewes.young_reared": 1.4,
            "beef_yearlings.price": 1400,
            "herd.capacity_multiple": 1.6,
            "herd.growth_rate": 0.05,
            "grass.yield": 8,
            "grass.plough_ban": 3,
            "crops.least_share": 0.8,
            "spring_barley.yield": 8,
            "spring_barley.organic_nitrogen": 40,
            "fertiliser.price": 1.0,
            "n2o.direct_organic": 0.006,
            "support.bps_region_1": 150,
            "support.hogg_area": 10,
        },
    },
    "concentrate-limits": SHORT
    | {
        "prices.scale.concentrate": 0.3,
        "parameters": {
            "dairy_cows.concentrate_most": 3000,
            "suckler_cows.concentrate_most": 100,
            "beef_yearlings.concentrate_most": 600,
            "ewes.concentrate_most": 60,
        },
    },
    "dear-carbon": SHORT | {"carbon.price_gbp_t": 700, "prices.scale.fertiliser": 1.5},
    "scales": SHORT
    | MOVING_PRICES
    | {
        "prices.scale": {"milk": 0.7, "beef": 1.4, "sheep": 1.5, "barley": 1.3, "labour": 2},
        "support.scale": {"bps": 0.5, "lfass": 1.2, "calf": 3, "hogg": 2, "other": 0},
    },
    "moving-prices": MOVING_PRICES | {"carbon.price_gbp_t": 60},
    "new-crops": SHORT
    | MOVING_PRICES
    | {
        "carbon.price_gbp_t": 50,
        "crops.define.rye": {
            "like": "oats",
            "yield_t_ha": 7,
            "price_gbp_t": 150,
            "cost_gbp_ha": 450,
            "nitrogen_kg_ha": 90,
            "new_area_share": 0.4,
        },
        "crops.define.kale": {
            "like": "fodder",
            "yield_t_ha": 50,
            "price_gbp_t": 0,
            "cost_gbp_ha": 300,
            "new_area_share": 0.1,
        },
    },
    "free-crops": SHORT
    | MOVING_PRICES
    | {
        "crops": {"rotation": False, "hold_specialist": False, "index": "margin"},
        "herds.growth": False,
        "parameters.fodder.price": 30,
    },
    "all-land-farmed": SHORT
    | MOVING_PRICES
    | {
        "land": {"idle": False, "grass_intensities": False},
        "herds.adjustment_penalty": False,
        "crops.field_work": False,
    },
    "own-forage": SHORT
    | {
        "feed": {"silage_cuts": [2], "buy_silage": False, "buy_maize_silage": False},
        "prices.scale.beef": 1.3,
    },
    "held": SHORT | MOVING_PRICES | {"hold_at_record": True, "carbon.price_gbp_t": 200},
    "other-assumptions": SHORT
    | {
        "feed": {"intake": "floor", "growth_curve": "von_bertalanffy"},
        "assumptions": {
            "herd.female_share": 0.6,
            "grass.grazing_threshold": 0.3,
            "maize_silage.price": 20,
            "fit.least_factor": 0.9,
            "fit.most_factor": 1.1,
        },
    },
}


@pytest.fixture
def index_file(tmp_path, monkeypatch):
    """Every item takes its own random walk, so that a line on the wrong index shows."""
    rng = np.random.default_rng(2)
    years = range(2014, 2040)
    paths = {item: np.exp(rng.normal(0, 0.07, len(years)).cumsum()) for item in data.price_items()}
    paths["deflator"] = 1.03 ** np.arange(len(years))
    table = pd.DataFrame(paths).assign(year=years).melt("year", var_name="item", value_name="index")
    table.to_csv(tmp_path / "indices.csv", index=False)
    monkeypatch.chdir(tmp_path)


def compare(farms, scenarios, start_year=2025):
    job, survey = plan_job(farms, scenarios, {"shadow_prices": False, "start_year": start_year})
    (record,) = survey.records
    outcomes = solve_farm(job, record).outcomes
    for scenario in job.scenarios:
        outcome = outcomes[scenario.name]
        try:
            second = pulp_statement.solve(record, job.own_crops, scenario.settings, scenario.paths)
        except pulp_statement.Infeasible:
            assert scenario.name != "baseline"
            assert outcome.status.startswith("infeasible"), scenario.name
            continue
        assert outcome.status == "optimal", scenario.name
        objective = pytest.approx(second["objective_gbp"], rel=OBJECTIVE_TOLERANCE)
        assert outcome.objective == objective, scenario.name

        first, last = scenario.settings.window
        means = outcome.annual[first - 1 : last].mean(axis=0)
        product = dict(zip(job.figures.names, means, strict=True))
        for name, tolerance in WINDOW_TOLERANCE.items():
            assert product[name] == pytest.approx(second[name], abs=tolerance), scenario.name


@pytest.mark.slow
@pytest.mark.parametrize("row", SHIPPED_FARMS.index, ids=SHIPPED_FARMS["farm_id"])
def test_shipped_farm(row):
    compare(SHIPPED_FARMS.loc[[row]], SHIPPED_SCENARIOS)


@pytest.mark.slow
@pytest.mark.parametrize("row", RANDOM_FARMS.index)
@pytest.mark.usefixtures("index_file")
def test_random_farm(row):
    name = list(VARIANTS)[row % len(VARIANTS)]
    compare(RANDOM_FARMS.loc[[row]], {name: VARIANTS[name]}, start_year=(2014, 2025)[row // 12 % 2])


@pytest.mark.parametrize("name", ODD_FARMS)
@pytest.mark.usefixtures("index_file")
def test_odd_farm(name):
    farms = pd.DataFrame([{"farm_id": name, "year": 2014} | ODD_FARMS[name]])
    compare(farms, {"scales": VARIANTS["scales"]})
