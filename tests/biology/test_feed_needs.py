"""Feed needs against Figure 6 of Shrestha (2020), and against hand calculation."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import scotfarm
from scotfarm.biology import afrc, life
from scotfarm.biology.growth import live_weight
from scotfarm.scenario.load import load_scenarios
from scotfarm.survey.complete import model_values
from tests.support.farms import assume

# The largest error of an independent check from the same weights. The table has two decimals.
TOLERANCE = {
    "energy_maintenance_mj": 0.005,
    "energy_growth_mj": 0.03,
    "energy_pregnancy_mj": 0.005,
    "protein_growth_g": 4.1,
    "protein_pregnancy_g": 0.004,
    "dmi_kg": 0.005,
    "energy_value_of_gain_mj_per_kg": 0.005,
}
# Age in months; maintenance protein then and a month before, which give the weights; and the rest.
FIGURE_6 = pd.DataFrame(
    [
        (2, 1799.26, 1525.58, 435.91, 125.57, 0, 3843.52, 0, 72.05, 8.22),
        (9, 3708.87, 3450.12, 854.73, 247.05, 0, 4172.83, 0, 148.52, 13.25),
        (12, 4435.74, 4202.22, 1010.98, 272.32, 0, 3874.09, 0, 177.63, 15.20),
        (18, 5640.53, 5463.05, 1267.78, 270.78, 0, 3079.68, 0, 225.87, 18.29),
        (19, 5776.67, 5640.53, 1296.66, 210.27, 1.41, 2404.06, 1.25, 231.32, 18.34),
        (23, 6606.11, 6409.89, 1472.16, 366.86, 16.88, 3465.43, 26.04, 264.54, 21.26),
        (27, 7347.34, 7171.66, 1564.79, 371.39, 198.19, 3207.35, 213.95, 282.31, 23.17),
        (28, 7070.22, 7347.34, 1508.70, 0, 0, 0, 0, 271.66, 20.64),
        (38, 8203.56, 8078.69, 1737.73, 295.29, 107.25, 2420.82, 135.79, 315.21, 24.95),
        (46, 8685.74, 8599.08, 1834.92, 215.67, 9.09, 1755.12, 13.45, 333.74, 25.74),
    ],
    columns=["age_months", "protein_maintenance_g", "month_before", *TOLERANCE],
)


def largest_errors(table):
    settings = load_scenarios("published", None)["published"]
    values, month = model_values(settings), table["age_months"].to_numpy() - 1
    weight, before = (
        (table[column].to_numpy() / 69) ** (4 / 3)
        for column in ("protein_maintenance_g", "month_before")
    )
    own = life.dairy_life(values, settings.feed).state
    gain = np.maximum(weight - before, 0) / 30
    state = afrc.BodyState(
        weight, gain, own.quality[month], own.days_pregnant[month], own.milk[month]
    )
    energy, protein = life.cattle_needs("dairy", state, values, settings.feed)
    daily = [*energy[:3], *protein[1:3], afrc.cattle_intake(weight, state.quality)]
    in_gain = afrc.energy_in_gain(weight, gain, values["dairy.gain_energy_factor"])
    ours = dict(zip(TOLERANCE, [*(30 * part for part in daily), in_gain], strict=True))
    return {column: (table[column] - ours[column]).abs().max() for column in TOLERANCE}


def assert_as_close_as_the_independent_check(errors):
    for column, most in TOLERANCE.items():
        assert float(f"{errors[column]:.{len(str(most).split('.')[1])}f}") <= most, column


def test_rows_of_figure_6():
    assert_as_close_as_the_independent_check(largest_errors(FIGURE_6))


def test_all_of_figure_6():
    path = Path(os.environ.get("SCOTFARM_SOURCE_DATA", ""), "coefficients", "figure6.csv")
    if not path.is_file():
        pytest.skip("needs a transcription of Figure 6 in the folder SCOTFARM_SOURCE_DATA")
    table = pd.read_csv(path)
    table["month_before"] = table["protein_maintenance_g"].shift(fill_value=69 * 50**0.75)
    errors = largest_errors(table)
    print(errors)
    assert_as_close_as_the_independent_check(errors)


def test_the_published_growth_curve_gives_figure_6_until_pregnancy():
    table = scotfarm.feed(["dairy_calves", "dairy_heifers"], scenario="published")
    for row in FIGURE_6[FIGURE_6["age_months"] <= 18].itertuples():
        ours = table.iloc[row.age_months - 1]
        assert ours["energy_maintenance_mj"] == approx(row.energy_maintenance_mj, abs=0.01)
        assert ours["energy_growth_mj"] == approx(row.energy_growth_mj, abs=0.03)
        assert ours["intake_floor_kg"] == approx(row.dmi_kg, abs=0.01)


def test_brody_growth_closes_a_fixed_share_of_the_gap_each_year():
    ages = np.array([0, 12, 24])
    weights = live_weight("brody", ages, birth=40, mature=640, known_age=12, known_weight=340)
    assert list(weights) == approx([40, 340, 490])


def cattle_energy(weight, gain=0.0, days_pregnant=0.0, milk=0.0):
    state = afrc.BodyState(*np.array([[weight], [gain], [0.6], [days_pregnant], [milk]]))
    rates = {"activity": 0.0095, "breed_factor": 1.0, "calf_weight": 40, "milk_energy": 3.15}
    return float(sum(afrc.cattle_energy(state, **rates, figure6=False))[0])


def test_full_afrc_energy_by_hand():
    # At 540 kg basal needs are 34.087 + 5.13 = 39.217 MJ, and maintenance 39.217 / 0.713 = 55.003.
    # 30 kg of milk take 94.5 / 0.63 = 150 MJ, and the feeding level adds 1.8% x 2.7271.
    assert cattle_energy(540, milk=30) == approx(205.003 * 1.049088, rel=1e-4)
    # At day 250, x = 0.9857032 and the conceptus holds 155.94 MJ: 3.0896 MJ a day, over 0.133.
    assert cattle_energy(540, days_pregnant=250) == approx(55.003 + 23.230, rel=1e-3)
    # 0.5 kg of gain holds 10.4743 MJ, so r = 0.29379; b = 2.98326 and k = 0.29110.
    assert cattle_energy(540, gain=0.5) == approx(39.217 / 0.29110 * 0.56861, rel=1e-3)


def test_a_ewe_with_triplets_needs_about_what_vets_advise():
    # Vet Times (2017) gives 16.7 MJ a day for a 70 kg ewe three weeks before lambing.
    state = afrc.BodyState(*np.array([[70], [0], [0.61], [126], [0.0]]))
    rates = {"activity": 0.0054, "litter_weight": 11, "milk_energy": 4.7}
    parts = afrc.sheep_energy(state, adult=True, figure6=False, **rates)
    assert sum(parts)[0] == approx(16.7, rel=0.05)


def test_needs_follow_the_milk_yield():
    low, high = (
        scotfarm.feed("dairy_cows", settings=assume({"dairy_cows.milk_yield": litres}))
        for litres in (5000, 10000)
    )
    assert (low["milk_kg"].sum(), high["milk_kg"].sum()) == approx((5150, 10300))
    # Each kg of milk at 33.1 g of protein needs 0.95 x 33.1 / 0.68 g.
    assert high["protein_g"].sum() - low["protein_g"].sum() == approx(5150 * 46.24265)


def test_lambs_and_hoggs_share_one_year():
    table = scotfarm.feed(["lambs", "ewe_hoggs"])
    assert dict(table.groupby("animal").size()) == {"lambs": 7, "ewe_hoggs": 5}
    assert table["month"].is_unique
