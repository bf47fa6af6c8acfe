"""The synthetic farms: true to the published means, sensible one by one, and repeatable."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import scotfarm
from benchmarks import sample
from scotfarm import data
from scotfarm.errors import InputError
from scotfarm.synth.sample import synthetic_farms
from tests.support.farms import ROOT

SETTINGS = {"start_year": 2024, "prices.source": "flat", "shadow_prices": False}

# Farm Business Survey 2024-25, £ a farm: output from agriculture, agricultural costs, payment
# schemes, agri-environment and other payments, and Farm Business Income.
PUBLISHED = {
    "cereals": (213_454, 246_549, 31_701, 305, 28_567),
    "general_cropping": (544_631, 433_326, 39_707, 329, 165_319),
    "dairy": (1_113_204, 963_211, 46_082, 2_587, 218_454),
    "lfa_sheep": (49_380, 93_806, 34_307, 11_999, 4_752),
    "lfa_cattle": (182_042, 197_874, 39_921, 8_839, 40_850),
    "lfa_cattle_sheep": (134_362, 170_635, 45_403, 10_916, 31_409),
    "lowland_cattle_sheep": (161_524, 209_641, 36_875, 2_873, 923),
    "mixed": (308_055, 317_748, 47_676, 2_627, 60_418),
}
# The part of that output that is miscellaneous, which a record holds in other income
MISCELLANEOUS = (22_965, 11_675, 19_463, 2_774, 5_662, 4_616, 4_285, 10_265)


@pytest.fixture(scope="module")
def farms():
    return synthetic_farms(400, 1)


def mean(farms, values):
    return np.average(values, weights=farms["weight"])


def output(farms):
    return farms["crop_output_gbp"] + farms["livestock_output_gbp"]


def costs(farms):
    return farms["crop_expenses_gbp"] + farms["livestock_expenses_gbp"] + farms["overheads_gbp"]


def income(farms):
    return output(farms) + farms["other_income_gbp"] + farms["subsidies_gbp"] - costs(farms)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_type_has_its_published_means(seed):
    farms = synthetic_farms(400, seed)
    for (name, published), miscellaneous in zip(PUBLISHED.items(), MISCELLANEOUS, strict=True):
        agriculture, spent, schemes, environment, earned = published
        own = farms[farms["farm_type"] == name]
        assert mean(own, output(own)) == approx(agriculture - miscellaneous, rel=0.005)
        assert mean(own, costs(own)) == approx(spent, rel=0.005)
        assert mean(own, own["subsidies_gbp"]) == approx(schemes + environment, rel=0.005)
        assert mean(own, income(own)) == approx(earned, abs=100)


def test_all_farms_together_have_the_published_means(farms):
    assert mean(farms, income(farms)) == approx(58_795, rel=0.005)
    assert mean(farms, farms["bps_gbp"]) == approx(32_889, rel=0.005)
    assert mean(farms, farms["lfass_gbp"]) == approx(5_454, rel=0.005)
    milk = farms["dairy_cows"] * farms["milk_yield_l"].fillna(0) * farms["milk_price_p_l"].fillna(0)
    assert mean(farms, milk / 100) == approx(54_774, rel=0.005)


@pytest.mark.parametrize(
    ("columns", "census", "least"),
    [
        ("dairy_cows", 179_561, 0.85),
        ("suckler_cows", 382_558, 0.8),
        ("ewes", 2_451_744, 0.8),
        ("wheat|barley|oats", 426_025, 0.75),
        ("potatoes", 29_085, 0.6),
        ("_grass_", 1_310_011, 0.6),
        ("rough", 2_693_305, 0.5),
    ],
)
def test_the_sample_holds_most_but_not_all_of_the_june_2024_census(farms, columns, census, least):
    total = (farms.filter(regex=columns).sum(axis=1) * farms["weight"]).sum()
    assert least < total / census < 1


def test_sizes_are_skewed_large_farms_weigh_less_and_some_lose_money(farms):
    for _, own in farms.groupby("farm_type"):
        assert output(own).mean() > output(own).median()
        assert output(own).mean() > mean(own, output(own))
    # Published: 17% in 2022-23, when incomes were higher, and 27% in 2023-24, when lower
    assert 0.17 < mean(farms, income(farms) < 0) < 0.27


def test_every_farm_hangs_together():
    farms = synthetic_farms(20_000, 4)
    numbers = farms.select_dtypes("number").drop(columns=["milk_yield_l", "milk_price_p_l"])
    assert (numbers >= 0).all().all()
    for rule in (
        "dairy_cows == 0 or dairy_cows >= 40",
        "dairy_cows > 0 or farm_type != 'dairy'",
        "dairy_cows == 0 or suckler_cows == 0",
        "dairy_heifers <= dairy_calves <= dairy_cows / 2",
        "beef_calves <= suckler_cows",
        "beef_two_year_olds <= beef_yearlings",
        "ewes / 2 <= lambs <= ewes * 2",
        "potatoes_ha == 0 or farm_type == 'general_cropping'",
        "bps_gbp + lfass_gbp + 90 * suckler_cows <= subsidies_gbp",
        "output > 0 and bps_gbp > 0 and overheads_gbp > 0",
    ):
        assert farms.assign(output=output(farms)).eval(rule).all(), rule
    stocked = farms[["dairy_cows", "suckler_cows", "beef_yearlings", "ewes"]].any(axis=1)
    for column in ("permanent_grass_ha", "livestock_output_gbp", "livestock_expenses_gbp"):
        assert (farms[column] > 0).equals(stocked), column
    assert farms["milk_yield_l"].notna().equals(farms["dairy_cows"] > 0)


def test_cattle_farms_are_breeders_rearers_and_finishers(farms):
    cattle = farms[farms["farm_type"] == "lfa_cattle"]
    kinds = set(zip(cattle["suckler_cows"] > 0, cattle["beef_yearlings"] > 0, strict=True))
    assert kinds >= {(True, False), (True, True), (False, True)}


@pytest.mark.slow
def test_farms_solve_and_year_1_is_their_income(farms):
    some = farms.groupby("farm_type").head(5).set_index("farm_id")
    run = scotfarm.run(some.reset_index(), settings=SETTINGS)
    assert set(run.summary["status"]) == {"optimal"}
    first = run.annual.query("model_year == 1").set_index("farm_id").loc[some.index]
    assert first["net_margin_gbp"].tolist() == approx(income(some).tolist(), abs=1)
    assert first["support_gbp"].tolist() == approx(some["subsidies_gbp"].tolist(), abs=1)
    assert run.completion.query("kind == 'factor'")["value"].between(0.5, 2).mean() > 0.95
    assert "subsidies_gbp" not in set(run.completion.query("kind == 'warning'")["item"])


@pytest.mark.parametrize("count", [1, 5, 8, 20, 401])
def test_any_count_gives_that_many_farms(count):
    farms = synthetic_farms(count, 0)
    assert len(farms) == farms["farm_id"].nunique() == count
    assert farms["farm_id"][0] == "synthetic-00001"
    assert farms["data_source"].str.startswith("synthetic").all()
    assert farms["farm_type"].nunique() == min(count, 8)
    if count >= 8:
        assert farms["weight"].sum() == approx(10_300, abs=1)


def test_the_seed_decides_the_table(farms):
    pd.testing.assert_frame_equal(synthetic_farms(400, 1), farms)
    assert not synthetic_farms(400, 2).equals(farms)


@pytest.mark.parametrize(
    "arguments", [(0, 1), (1_000_001, 1), (2.5, 1), (True, 1), ("9", 1), (9, -1), (9, None)]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError, match="must be a whole number"):
        synthetic_farms(*arguments)


def test_every_figure_has_a_source_or_is_a_reasoned_assumption():
    sources = {row["source"] for row in data.table("sources")}
    for path in (ROOT / "scotfarm/data/synth").glob("*.csv"):
        for row in data.table(f"synth/{path.stem}"):
            assert row["unit"] and row["year"], row
            assert row["source"] in sources or (row["source"] == "assumption" and row["note"]), row


def test_the_shipped_file_and_its_tables_are_fresh(farms):
    text = farms.to_csv(index=False, lineterminator="\n")
    assert sample.FARMS.read_text(encoding="utf-8").splitlines() == text.splitlines()
    for table in sample.tables():
        assert table in (ROOT / "docs/sample.md").read_text(encoding="utf-8")
