"""Risk in the LP: a two-crop farm worked by hand, and what must hold of any farm."""

from math import pi, sqrt

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from scotfarm import InputError
from scotfarm.risk.history import history, read_records, scottish_records
from tests.support import flat
from tests.support.examples import CROPS
from tests.support.farms import SCOTLAND, assume, frame, years
from tests.support.random_farms import random_farms

QUICK = {"shadow_prices": False}
GROUPS = ("risk_taking", "moderate", "risk_averse")
SPREAD = sqrt(pi / 2)


@pytest.mark.parametrize(("aversion", "wheat"), [(0.199, 100), (0.2, 25)])
def test_two_crops_by_hand(two_crops, aversion, wheat):
    """Past the hedge at 25 ha, wheat gains 100 and adds 400 x 1.2533 of risk: even at 0.1995."""
    settings = two_crops | {"risk.group": "mine", "risk.aversion.mine": aversion}
    year = years(CROPS, settings).loc[15]
    swing = 300 * wheat - 100 * (100 - wheat)
    assert year["winter_wheat_ha"] == approx(wheat, abs=0.01)
    assert list(year[["margin_sd_gbp", "margin_risk_gbp"]]) == approx(
        [swing, SPREAD * swing], abs=3
    )
    assert year["gross_margin_gbp"] == approx(70_000 + 100 * wheat, abs=1)  # No penalty is in it.


def test_risk_is_weighed_at_the_scenarios_prices_and_is_in_the_objective(two_crops):
    """With oats at 300, a hectare swings 150, so the hedge is a third of the land in wheat."""
    dear = {"prices.scale.oats": 1.5, "risk.group": "risk_averse"}
    assert years(CROPS, two_crops | dear).loc[8, "winter_wheat_ha"] == approx(100 / 3)
    alone = {name: value for name, value in CROPS.items() if name.startswith("oats")}
    run = flat.run(frame(alone), {"s": {"risk.group": "moderate"}}, settings=two_crops)
    assert -run.summary["objective_gbp"].diff()[1] == approx(14 * 0.5 * SPREAD * 7500)


@pytest.mark.parametrize(("cost", "wheat"), [(199, 100), (201, 0)])
def test_the_ranking_puts_a_penalty_on_the_less_steady_crop(two_crops, cost, wheat):
    settings = two_crops | {"risk.group": "moderate", "risk.method": "ranking"}
    plan = years(CROPS, settings | assume({"risk.rank_cost": cost, "crops.least_share": 0}))
    assert plan.loc[8, "winter_wheat_ha"] == approx(wheat)


def test_a_steady_trend_is_no_risk_and_the_shipped_history_has_the_spike_of_2022():
    rising = pd.DataFrame({"year": range(2000, 2008), "milk_price": 1.1 ** np.arange(8)})
    assert history(read_records(rising), True).prices["milk"] == approx(np.ones(8))
    past = history(scottish_records(), True)
    assert past.years == tuple(range(2014, 2026))
    assert past.years[past.prices["fertiliser"].argmax()] == 2022


@pytest.fixture(scope="module")
def by_group():
    scenarios = {name: {"risk.group": name} for name in GROUPS}
    scenarios["one"] = {"risk.shares": {"risk_taking": 0, "moderate": 1, "risk_averse": 0}}
    scenarios["none"] = {"risk.group": "moderate", "risk.aversion.moderate": 0}
    scenarios["mix"] = {"risk.shares": dict(zip(GROUPS, (0.2, 0.3, 0.5), strict=True))}
    return flat.run(random_farms(12, seed=6), scenarios)


def figures(table, scenario):
    return table[table["scenario"] == scenario].select_dtypes("number").reset_index(drop=True)


@pytest.mark.slow
def test_more_aversion_never_raises_risk_or_the_expected_objective(by_group):
    later = by_group.annual.query("model_year > 1")
    risk = later.pivot_table("margin_risk_gbp", "farm_id", "scenario", "sum")[list(GROUPS)]
    objective = by_group.summary.pivot_table("objective_gbp", "farm_id", "scenario")[list(GROUPS)]
    expected = objective + risk * [0, 0.5, 1.5]
    assert (np.diff(risk) <= 0.01).all() and (np.diff(expected) <= 0.01).all()
    assert (risk["risk_averse"] < 0.9 * risk["risk_taking"]).any()


def test_no_aversion_and_a_share_of_one_give_the_plain_runs_exactly(by_group):
    for table in (by_group.summary, by_group.annual):
        for one, other in (("none", "baseline"), ("risk_taking", "baseline"), ("one", "moderate")):
            assert_frame_equal(figures(table, one), figures(table, other), rtol=0, atol=2e-6)


def test_shares_give_the_weighted_mean_and_each_group_is_kept(by_group):
    for table in (by_group.summary, by_group.annual):
        mean = sum(n * figures(table, g) for n, g in zip((0.2, 0.3, 0.5), GROUPS, strict=True))
        assert_frame_equal(figures(table, "mix"), mean, atol=1e-4, check_dtype=False)
    assert set(by_group.summary.query("scenario == 'mix'")["risk_group"]) == {"mixed"}
    kept = by_group.risk_groups.query("scenario == 'mix' and risk_group == 'risk_averse'")
    bold, wary = (figures(by_group.summary, GROUPS[n])["net_margin_gbp"] for n in (0, 2))
    assert list(kept["net_margin_gbp"]) == approx(list(wary))
    assert list(kept["given_up_gbp"]) == approx(list(bold - wary), abs=1e-3)


def test_a_hill_farm_minds_livestock_prices():
    hill = {"rough_grazing_ha": 600, "grass_ha": 40, "ewes": 500, "lamb_price_gbp": 50}
    bold, wary = (years(hill, {"risk.aversion.risk_taking": n}).loc[8] for n in (0, 8))
    assert wary["ewes"] < 0.9 * bold["ewes"] and wary["margin_sd_gbp"] < bold["margin_sd_gbp"]


def test_a_farms_own_group_comes_first_and_then_its_types_shares():
    labels = [("Risk averse", "dairy"), ("", "Dairy"), ("", "mixed"), ("reckless", "mixed")]
    farms = frame(*({"risk_group": g, "farm_type": t, "oats_ha": 9} for g, t in labels))
    by_type = {"dairy": {"risk_taking": 0.25, "risk_averse": 0.75}, "diary": {"moderate": 1}}
    run = flat.run(farms, settings={"risk.group": "moderate", "risk.shares_by_type": by_type})
    assert list(run.summary["risk_group"]) == ["risk_averse", "mixed", "moderate", "reckless"]
    assert list(run.risk_groups["share"]) == [1, 0.25, 0.75, 1]
    assert list(run.problems.loc[0, ["column", "value"]]) == ["risk_group", "reckless"]
    assert "no farm of type 'diary'" in run.info["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"risk.group": "moderat"}, "Did you mean 'moderate'"),
        ({"risk.shares": {"moderate": 0.5, "risk_averse": 0.4}}, "sum to 0.9"),
        ({"risk.shares.moderate": 1, "risk.group": "risk_averse"}, "not both"),
        ({"risk.aversion.moderate": -1}, "greater than or equal to 0"),
        ({"risk.detrend": False}, "must be the baseline's"),
    ],
)
def test_bad_settings_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        flat.check(SCOTLAND, {"s": changes})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,milk_price\n2001,1\n2002,2\n", "only 2 years"),
        ("year,milk_price\n2001,1\n2001,2\n", "row 3, column 'year': '2001' is given twice"),
        ("year,milk_price\n2001,1\n2002,dear\n", "row 3, column 'milk_price': 'dear' is not a"),
        ("year,milk_price\n2001,30\n2002,0.3\n2003,31\n", "'0.3' is too far from"),
        ("year,mlik_price,oats_price\n2001,1,1\n", "Did you mean 'milk_price'"),
    ],
)
def test_a_bad_history_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "past.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        history(read_records(tmp_path / "past.csv"), True)
