"""Leases and the regional market, worked by hand on farms that grow only oats."""

import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from tests.support import flat
from tests.support.examples import COSTS, MARKET, oats
from tests.support.farms import frame, years
from tests.support.random_farms import random_farms


def at_rent(rent, farm=None, **settings):
    fixed = {"land.market": "fixed_rent", "land.rent_gbp_ha.arable": rent}
    return years(farm or oats(700), COSTS | fixed | settings)


@pytest.mark.parametrize(("rent", "gained"), [(894, 25), (896, 0), (904, 0), (906, -25)])
def test_a_farm_leases_if_that_beats_its_margin_and_payment(rent, gained):
    plan = at_rent(rent)
    assert list(plan["rented_arable_ha"]) == approx([0] + [gained] * 14)
    lines = ["oats_ha", "support_gbp", "account_land_rent_gbp", "account_lease_costs_gbp"]
    assert list(plan.loc[5, lines]) == approx(
        [100 + gained, 200 * (100 + gained), -rent * gained, -5 * abs(gained)]
    )


@pytest.mark.parametrize(("rent", "gained"), [(694, 25), (706, -25)])
def test_payments_can_stay_with_the_owner(rent, gained):
    year = at_rent(rent, **{"land.payments_to": "owner"}).loc[5]
    assert list(year[["rented_arable_ha", "support_gbp"]]) == approx([gained, 20_000])


def test_letting_two_classes_loses_no_more_than_the_whole_payment():
    farm = oats(700, permanent_grass_ha=100, bps_gbp=3000)
    year = at_rent(5000, farm, **{"land.rent_gbp_ha.permanent_grass": 5000}).loc[5]
    figures = ["rented_arable_ha", "rented_permanent_grass_ha", "support_gbp"]
    assert list(year[figures]) == approx([-25, -25, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("lever", "paid"),
    [
        ({"kind": "degression", "cap_gbp": 21_000}, 21_000),
        ({"kind": "area_rates", "gbp_ha": 80}, 125 * 80),
        ({"kind": "front_loading", "gbp_ha": 10, "first_ha": 110}, 25_000 + 1100),
        ({"kind": "area_payment", "gbp_ha": 4}, 125 * 204),
        ({"kind": "condition", "nitrogen_kg_ha": 100}, 25_000),
        ({"kind": "condition", "nitrogen_kg_ha": 50}, 0),
    ],
)
def test_levers_apply_to_the_land_that_is_rented(lever, paid):
    year = at_rent(100, **{"levers.mine": lever}).loc[5]
    assert list(year[["oats_ha", "support_gbp"]]) == approx([125, paid])


def test_rented_permanent_grass_is_ploughed_only_after_the_ban_and_rough_grazing_carries_stock():
    free = {"land.rent_gbp_ha.permanent_grass": 0, "land.rent_gbp_ha.rough_grazing": 0}
    plan = at_rent(900, oats(700, permanent_grass_ha=40), **free)
    assert list(plan.loc[5:6, "oats_ha"] - plan.loc[5:6, "rented_arable_ha"]) == approx([100, 150])
    assert plan.loc[2, "rented_permanent_grass_ha"] == approx(10)
    hill = {"rough_grazing_ha": 1000, "ewes": 400, "lamb_price_gbp": 150, "capacity_multiple": 2}
    plan = at_rent(0, hill, **free)
    assert plan.loc[9, "rough_grazing_ha"] == approx(1250)
    assert plan.loc[9, "livestock_units"] == approx(1.25 * plan.loc[1, "livestock_units"])


def test_the_indifferent_farm_sets_the_rent_and_lets_what_balances_the_market():
    """The best farm wants 2 x 25 ha. The worst has 25 to let, and the middle one 3 x 25."""
    farms = frame(oats(700, weight=2), oats(400, weight=3), oats(100))
    run = flat.run(farms, "no-bps", settings=MARKET)
    assert list(run.land_market["rent_gbp_ha"]) == approx([400 + 200 + 5, 400 + 5], abs=1e-3)
    assert list(run.summary["rented_arable_ha"]) == approx([25, -25 / 3, -25] * 2, abs=1e-4)
    assert list(run.land_market.loc[0, "area_ha":]) == approx([600, 50, 50], abs=1e-3)


def test_equal_farms_share_alike_and_regions_do_not_trade():
    farms = frame(*(oats(n, region=r) for n, r in ((700, "A"), (400, "a"), (400, "A"), (100, "B"))))
    run = flat.run(farms, settings=MARKET)
    assert list(run.summary["rented_arable_ha"]) == approx([25, -12.5, -12.5, 0], abs=1e-3)
    assert list(run.land_market["rent_gbp_ha"].isna()) == [False, True]


def test_where_half_a_lease_is_worst_some_of_the_farms_take_all_of_it():
    """Letting 25 ha brings the second farm under its cap on emissions, and saves its payment.

    That gains 25 (rent - 705) + 2,000, and renting in gains 25 (695 - rent). Three quarters let.
    """
    cap = {"kind": "condition", "emissions_share": 0.75, "target": {"farm_id": "f1"}}
    farms = frame(oats(900), oats(700, weight=2, bps_gbp=2000))
    settings = MARKET | {"levers.cap": cap, "land.payments_to": "owner"}
    run = flat.run(farms, settings=settings)
    assert run.land_market.loc[0, "rent_gbp_ha"] == approx(660, abs=1e-3)
    assert list(run.summary.loc[1, ["rented_arable_ha", "support_gbp"]]) == approx([-12.5, 1500])


@pytest.mark.slow
def test_a_budget_is_met_with_the_market_cleared_at_each_trial():
    coupled = {"kind": "coupled", "per": "oats_ha", "gbp": 1, "target": {"farm_id": "f0"}}
    changes = {"support.scale.bps": 0.5, "levers.c": coupled, "budget.rate": "levers.c.gbp"}
    run = flat.run(frame(oats(700), oats(400, weight=2)), {"s": changes}, settings=MARKET)
    assert run.info["budgets"]["s"]["value"] == approx(30_000 / 125, rel=1e-4)


@pytest.mark.slow
def test_every_region_clears_no_farm_loses_and_order_does_not_matter():
    farms = random_farms(10, seed=3).assign(region=["n", "s"] * 5, weight=range(1, 11))
    settings = {"shadow_prices": False, "years": 6, "window": [2, 5]}
    settings |= {"risk.shares": {"risk_taking": 0.5, "moderate": 0.5}}
    run, shuffled = (
        flat.run(each, {"market": {"land.market": "regional"}}, settings=settings)
        for each in (farms, farms[::-1])
    )
    market = run.land_market
    assert (abs(market["rented_in_ha"] - market["let_out_ha"]) <= 1e-6 * market["area_ha"]).all()
    objectives = run.summary.pivot_table("objective_gbp", "farm_id", "scenario")
    gains = objectives["market"] - objectives["baseline"]
    assert gains.min() > -0.01 and gains.max() > 1000
    assert_frame_equal(shuffled.land_market, market)
