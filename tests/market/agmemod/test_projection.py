"""The AGMEMOD-style engine as a whole: its base year, its balances, and its levers."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import scotfarm
from benchmarks.agmemod import random_shock, shipped, tables, worst_gap
from scotfarm import InputError
from scotfarm.market.agmemod.clearing import solve
from scotfarm.market.agmemod.products import DAIRY, MARKETS
from scotfarm.market.agmemod.projection import project
from scotfarm.market.agmemod.year import AgmemodYear
from scotfarm.market.shock import FarmSupply
from scotfarm.scenario.agmemod import Agmemod
from tests.support.agmemod_runs import LAST, SHORT, at, paths, records
from tests.support.farms import ROOT

YEARS = range(2026, LAST + 1)
WTO = {"extends": "wto"}


def test_the_base_year_is_found_again_from_other_prices():
    usual = paths()[0][2017]
    model, given = usual.model, replace(usual.given, anchors={})
    guess = model.base["price"] * np.random.default_rng(0).uniform(0.8, 1.25, model.key.shape)
    y = solve(AgmemodYear(model, given, model.base), guess)
    for key, value in records().items():
        if key[1] != "soya_meal":  # It has no market.
            # The tables' trade is rounded.
            assert at(y, *key) == approx(value, rel=1e-8, abs=0.01 * key[2].endswith("ports")), key


def test_the_baseline_has_defras_output_and_use_of_2025():
    y = paths()[0][2025]
    assert at(y, "uk", "sheepmeat", "production") == approx(281.732)
    assert at(y, "uk", "sheepmeat", "use") == approx(274.221)
    assert at(y, "uk", "milk", "production") == approx(16_471.2)


def test_no_change_of_policy_moves_nothing():
    usual, path = paths()
    assert all((path[year]["price"] == usual[year]["price"]).all() for year in YEARS)


def test_every_shipped_scenario_clears():
    model = paths()[0][2017].model
    shocks = shipped()
    assert len(shocks) >= 6
    for shock in shocks:
        path = project(model, shock, Agmemod(), LAST)
        assert worst_gap({year: path[year] for year in YEARS}) < 1e-8


@pytest.mark.parametrize("seed", range(3))
def test_every_balance_closes_under_random_shocks(seed):
    _, path = paths(random_shock(seed))
    assert worst_gap(path) < 1e-8
    for year in YEARS:
        y, last = path[year], path[year - 1]
        assert y["use"] == approx(y["food"] + y["feed"] + y["other_use"] + crushed(y))
        assert y["area"].sum(axis=0) == approx(y["group_area"].sum(axis=0))
        herd = last["animals"] + y["young"] - y["slaughter"]
        assert y["animals"][:, :5] == approx(herd[:, :5])  # The sixth has the simplified template.
        milk, sold = y["milk_production"][0], y["milk_production"][0] - y["milk_feed"][0]
        assert milk == approx(y["cows"][0] * y["milk_yield"][0])
        made = y["production"][[MARKETS.index(name) for name in DAIRY]]
        for part, in_milk, in_fluid in (("fat", 0.04, 0.02), ("protein", 0.033, 0.033)):
            used = (made * y.coefficients["content"][part]).sum(axis=0)
            used += in_fluid * y["milk_food"][0] + y[f"milk_other_{part}"][0]
            assert used == approx(in_milk * sold) and y[f"milk_other_{part}"].min() > 0


def crushed(y):
    return np.outer([name == "rapeseed" for name in MARKETS], y["crush"])


def test_the_check_on_clearing_can_fail():
    y = paths(WTO)[1][LAST]
    wrong = AgmemodYear(y.model, y.given, y.last)
    wrong["price"] = y["price"] * 1.000001
    assert worst_gap({LAST: wrong}) > 1e-8


def test_an_eu_milk_quota_reaches_a_scottish_farms_price():
    scenario = {"quota": {"market.agmemod.milk_quota.scale": 0.9}}
    result = scotfarm.project(scenario, settings=SHORT)
    milk = result.indices.query("item == 'milk'").pivot_table("index", "year", "scenario")
    own = result.changes.query("scenario == 'quota' and region == 'uk' and commodity == 'milk'")
    own = own.query("variable == 'price'")
    assert list(milk["quota"] / milk["baseline"]) == approx(list(own["value"] / own["baseline"]))
    assert (milk["quota"] > 1.03 * milk["baseline"]).loc[2026:].all()


def test_duties_both_ways_cut_trade_both_ways():
    usual, path = paths(WTO)
    for product in ("beef", "sheepmeat", "cheese"):
        for flow in ("imports", "exports"):
            assert at(path[LAST], "uk", product, flow) < at(usual[LAST], "uk", product, flow)


def test_less_support_means_fewer_ewes_and_dearer_lamb():
    usual, path = paths({"extends": "no-bps-or-coupled"})
    ewes, price = (
        [at(each[LAST], "uk", "sheepmeat", name) for each in (usual, path)]
        for name in ("breeding_herd", "price")
    )
    assert ewes[1] < ewes[0] and price[1] > price[0]


def test_the_farms_replace_their_share_of_supply():
    products = ("milk", "beef", "sheepmeat", "wheat", "barley", "oats", "rapeseed")
    # So near the whole of supply that the engine's own part is lost in the tolerance
    farms = dict.fromkeys(products, FarmSupply(1 - 1e-9, dict.fromkeys(YEARS, 0.9)))
    usual, path = paths(WTO, farms=farms)
    for name in products:
        found, was = (at(each[LAST], "uk", name, "production") for each in (path, usual))
        assert found == approx(0.9 * was)
    # A harvest is sown on last year's prices, so the rest of the UK's is at first unchanged.
    usual, path = paths(farms={"barley": FarmSupply(0.25, dict.fromkeys(YEARS, 0.8))})
    assert at(path[2026], "uk", "barley", "production") == approx(
        0.95 * at(usual[2026], "uk", "barley", "production")
    )
    assert at(path[2026], "uk", "barley", "price") > at(usual[2026], "uk", "barley", "price")
    assert worst_gap(path) < 1e-8


def test_farms_that_change_nothing_move_no_price():
    farms = dict.fromkeys(("milk", "beef", "wheat"), FarmSupply(0.2, dict.fromkeys(YEARS, 1.0)))
    usual, path = paths(farms=farms)
    assert path[LAST]["price"] == approx(usual[LAST]["price"], rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"market.scale.eu_beef": 1.1}, "eu_beef: .* cannot represent .* finds the EU's prices"),
        ({"market.scale.world_soybeans": 1.1}, "no market that answers"),
        ({"market.scale.us_deflator": 1.1}, "no market that answers"),
        ({"market.shocks.ewes.sheepmeat": 0.9}, "can shock are food.beef"),
        ({"market.parameters.intervention.buying.wheat": 1}, "the ukamm engine's"),
        ({"market.agmemod.leave": "irland"}, "not a country .*'ireland'"),
        ({"market.agmemod.leave": "france"}, "sets key prices"),
        ({"market.agmemod.join": "uk", "extends": "wto"}, "no trade policy of its own"),
        ({"market.agmemod.join": "uk", "market.agmemod.switch_year": 2020}, "2026 or later"),
        ({"market.agmemod.switch_year": 2030}, "needs a country"),
        ({"market.agmemod.milk_quota.abolition_year": 2030}, "no quota to end"),
        ({"market.agmemod.countries": "nowhere"}, "no folder 'nowhere'"),
        (
            {"market.agmemod.coefficients": [{"name": "cows.al.price", "value": 1}]},
            "cows.all.price",
        ),
        ({"market.agmemod.coefficients": [{"name": "cows.all.price", "value": -1}]}, "from 0 to 2"),
    ],
)
def test_what_it_cannot_represent_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        scotfarm.project(settings=SHORT | changes)


def test_a_market_that_cannot_clear_is_named():
    with pytest.raises(InputError, match=r"milk in 'uk' does not clear in 2026: there would be"):
        paths(farms={"milk": FarmSupply(0.9, dict.fromkeys(YEARS, 0.0))})


def test_levers_that_mislead_are_warned_of():
    changes = {"market.agmemod.leave": "uk", "market.agmemod.milk_quota.scale": 1.1}
    idle, forced = scotfarm.project(settings=SHORT | changes).info["warnings"]
    assert "'uk' changes nothing" in idle and "forces output above the baseline's in 2026" in forced


def test_the_tables_in_the_docs_are_fresh():
    for table in tables():
        assert table in (ROOT / "docs/agmemod.md").read_text(encoding="utf-8")
