"""The shipped farms against the published Farm Accounts Survey of 2014-15."""

from functools import cache

import pandas as pd
import pytest
from pytest import approx

import scotfarm
from tests.support import flat
from tests.support.farms import SCOTLAND

RECORDS = pd.read_csv(SCOTLAND, index_col="farm_id")
OUTPUT = RECORDS["crop_output_gbp"] + RECORDS["livestock_output_gbp"]


@cache
def main_job():
    return flat.run(SCOTLAND, ["no-bps", "milk-down-20", "carbon-100", "published"])


@pytest.mark.slow
def test_every_farm_solves_in_every_shipped_scenario():
    assert list(main_job().summary["status"]) == ["optimal"] * 40
    assert main_job().info["settings"]["baseline"]["start_year"] == 2014


def test_year_1_matches_the_published_income():
    for _, year in main_job().annual.query("model_year == 1").groupby("scenario"):
        miss = year.set_index("farm_id")["net_margin_gbp"] - RECORDS["published_income_gbp"]
        assert (miss.abs() < 0.01 * OUTPUT).all()


def test_farms_held_at_the_record_keep_their_income():
    held = flat.run(SCOTLAND, settings={"hold_at_record": True}).summary.set_index("farm_id")
    assert ((held["net_margin_gbp"] - RECORDS["published_income_gbp"]).abs() < 0.05 * OUTPUT).all()
    herds = ["dairy_cows", "suckler_cows", "ewes", "potatoes_ha", "grass_ha"]
    assert held[herds].to_numpy() == approx(RECORDS[herds].to_numpy())


@pytest.mark.slow
def test_the_end_of_the_horizon_does_not_reach_into_the_window():
    """The error allowed is the same 1% of output as for the fit."""
    short, long = (
        flat.run(
            SCOTLAND, {"beef": {"prices.scale.beef": 0.9}}, settings={"years": years}
        ).summary.set_index("farm_id")["net_margin_gbp"]
        for years in (15, 30)
    )
    assert ((short - long).abs().groupby("farm_id").max() / OUTPUT < 0.01).all()


def test_the_weights_give_the_published_mean_income():
    assert RECORDS["weight"].sum() == approx(10300, abs=1)
    mean = (RECORDS["weight"] * RECORDS["published_income_gbp"]).sum() / RECORDS["weight"].sum()
    assert mean == approx(22991, abs=10)


def test_cheaper_milk_costs_a_herd_at_capacity_a_fifth_of_its_milk_sales():
    change = scotfarm.compare(main_job()).set_index(["scenario", "group"])["change"]
    assert change["milk-down-20", "dairy"] == approx(-0.2 * 167 * 1.2 * 7221 * 0.2983)
    assert change["milk-down-20", "lfa_sheep"] == 0
