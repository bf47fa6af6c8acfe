"""The CAPRI-style engine in a world of two regions and one product, worked by hand.

A duty of 150% takes the price abroad from £120 to £100, so imports land at £250, and takes the
price at home to £150. With equal shares and an Armington elasticity of 2:

    price index    1 / (0.5 / 150 + 0.5 / 250)              187.5, or 1.25 ** 2 of the base
    demand         100 (1 + 2 x 0.25 (1 / 1.25 - 1))        90, as Generalised Leontief
    home sales     45 (187.5 / 150) ** 2                    70.3125 = 50 (1 + 1.625 x 30 / 120)
    imports        45 (187.5 / 250) ** 2                    25.3125 = 50 (1 - 2.9625 x 20 / 120)

The right-hand sides are the two supplies, so both markets clear.
"""

from copy import copy
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from scotfarm.data.capri import capri_parameters
from scotfarm.market.capri import aggregation
from scotfarm.market.capri.clearing import clear
from scotfarm.market.capri.model import CapriConditions
from scotfarm.market.capri.policy import AdministeredPrice, ImportQuota, MarketPolicy, duties, fill
from scotfarm.market.capri.trade_matrix import balance
from scotfarm.market.capri.welfare import public_accounts, welfare
from tests.support.capri_worlds import ABROAD, HOME, IMPORTS, THIRD, small_model, solved

MODEL = small_model()
FREE = solved(MODEL)
AT_HOME, OVERSEAS = np.array([True, False]), np.array([False, True])
WEDGE = 150 * 25.3125  # Thousands of pounds between the landed value and the value abroad
PRODUCERS = [30 * (50 + 70.3125) / 2, -20 * (50 + 25.3125) / 2]
# The area under that demand: 12,000 (0.5 (1.5625 - 1) + (1.25 - 1))
CONSUMERS = [-6375, 0]


def assert_is_the_hand_solution(found):
    assert found.state.price[:, 0] == approx([150, 100])
    assert found.state.production[:, 0] == approx([70.3125, 25.3125])
    assert found.state.flows[IMPORTS] == approx(25.3125)
    assert found.state.uses["food"][HOME, 0] == approx(90)


def gains(found, model=MODEL):
    return {name: list(each) for name, each in welfare(model, FREE, found).items()}


def test_a_duty_gives_the_hand_solution_and_its_welfare():
    found = solved(MODEL, percent=150)
    assert_is_the_hand_solution(found)
    assert gains(found) == {
        "producers": approx(PRODUCERS),
        "processors": approx([0, 0]),
        "consumers": approx(CONSUMERS),
        "budget": approx([WEDGE, 0]),
        "quota_holders": approx([0, 0]),
        "total": approx([-773.4375, -753.125]),
    }


@pytest.mark.parametrize(
    ("levers", "revenue"),
    [
        ({"gbp_t": 150}, WEDGE),
        ({"percent": 50, "gbp_t": 100}, WEDGE),
        ({"cost": 1.5}, 0),
        ({"minimum_price": 250, "gbp_t": 500}, WEDGE),  # The levy makes up the difference,
        ({"minimum_price": 900, "gbp_t": 150}, WEDGE),  # but never passes the bound rate.
    ],
    ids=str,
)
def test_any_other_way_to_land_at_that_price_gives_it_too(levers, revenue):
    found = solved(MODEL, **levers)
    assert_is_the_hand_solution(found)
    assert gains(found)["budget"] == approx([revenue, 0])


@pytest.mark.parametrize("levers", [{"minimum_price": 119}, {"entry_price": 80}], ids=str)
def test_no_levy_is_due_on_dear_imports(levers):
    assert solved(MODEL, gbp_t=150, **levers).state.flows[IMPORTS] == approx(50)


def quota(kt, **given):
    return ImportQuota(0, (HOME,), (ABROAD,), kt, **given)


@pytest.mark.parametrize(
    ("outside", "kt", "inside", "revenue", "rent"),
    [
        pytest.param(400, 30, 150, WEDGE, 0, id="underfilled"),
        pytest.param(400, 25.3125, 20, 20 * 25.3125, 130 * 25.3125, id="binding"),
        pytest.param(150, 10, 20, 20 * 10 + 150 * 15.3125, 130 * 10, id="overfilled"),
    ],
)
def test_a_quota_in_each_regime(outside, kt, inside, revenue, rent):
    model = small_model(rent_to_importer=0.25)
    found = solved(model, percent=outside, quotas=[quota(kt, percent=inside)])
    assert_is_the_hand_solution(found)
    assert gains(found, model)["budget"] == approx([revenue, 0])
    assert gains(found, model)["quota_holders"] == approx([rent / 4, 3 * rent / 4], abs=1e-5)


def test_a_bilateral_quota_fills_before_a_global_one():
    # 10 kt of the 25.3125 come in free, and the global quota binds on the rest.
    quotas = [quota(15.3125, percent=20), quota(10, bilateral=True)]
    found = solved(MODEL, percent=400, quotas=quotas)
    assert_is_the_hand_solution(found)
    assert fill(found.given.policy, found.state.flows)[0] == approx([15.3125, 25.3125])
    assert gains(found)["budget"] == approx([20 * 15.3125, 0])


def test_a_quota_that_costs_more_than_the_duty_is_not_used():
    assert_is_the_hand_solution(solved(MODEL, percent=150, quotas=[quota(100, percent=300)]))


def test_a_duty_falls_on_freight_too():
    model = small_model(freight=100, freight_in_europe=0.3)
    state = solved(model, percent=10, gbp_t=7).state
    assert state.landed[IMPORTS] == approx((state.price[ABROAD, 0] + 30) * 1.1 + 7)


def test_a_tax_on_producers_and_an_equal_subsidy_to_consumers_move_no_quantity():
    policy = MarketPolicy.none(MODEL.world)
    policy.producer_wedge[:, 0], policy.consumer_wedge[HOME, 0] = -40, 40
    found = clear(MODEL, CapriConditions.under(MODEL.world, policy))
    assert found.state.price[:, 0] == approx([160, 160])
    assert found.state.production == approx(FREE.state.production)
    assert gains(found)["budget"] == approx([50 * 40 - 100 * 40, 50 * 40])
    assert gains(found)["consumers"] == approx([0, 0], abs=1e-3)


def test_an_export_subsidy_spends_half_its_limit_at_the_administered_price():
    # Exporters get £100 and pay a duty of £190, so a subsidy of £40 lands their pork at £250.
    subsidy = AdministeredPrice(0, OVERSEAS, price=100, most=2 * 40 * 25.3125)
    found = solved(MODEL, gbp_t=190, export_subsidies=[subsidy])
    assert_is_the_hand_solution(found)
    assert gains(found)["budget"] == approx([190 * 25.3125, -40 * 25.3125])


def test_intervention_buys_half_its_limit_at_the_administered_price():
    # With a supply elasticity of 1.625 and a subsidy of £24, home makes 16.25 kt more to be bought.
    model = small_model(intervention_release=5)
    stock = AdministeredPrice(0, AT_HOME, price=150, most=32.5)
    found = solved(model, percent=150, intervention=[stock], market={"producer_wedge": 24})
    assert found.state.price[:, 0] == approx([150, 100])
    assert public_accounts(model, found)["intervention"][:, 0] == approx([-150 * 16.25, 0])


def test_intervention_sells_half_its_stock_at_the_release_price():
    stock = AdministeredPrice(0, AT_HOME, price=125, most=0, stock=32.5)
    found = solved(MODEL, percent=150, intervention=[stock], market={"producer_wedge": -24})
    assert found.state.price[:, 0] == approx([150, 100])
    assert found.state.stock_change[HOME, 0] == approx(-16.25)


def test_the_farms_share_replaces_the_engines_own_supply():
    # 0.6 x 70.3125 from the engine, and 0.4 x 70.3125 given
    given = CapriConditions.under(MODEL.world, MarketPolicy.none(MODEL.world))
    given.policy.percent[IMPORTS] = 150
    given.farm_share[HOME], given.farm_output[HOME] = 0.4, 70.3125
    assert_is_the_hand_solution(clear(MODEL, given))
    given.farm_output[HOME] = 50
    state = clear(MODEL, given).state
    own = 50 * (1 + 1.625 * (state.price[HOME, 0] / 120 - 1))
    assert state.production[HOME, 0] == approx(0.6 * own + 0.4 * 50)


def test_a_zero_flow_opens_only_with_its_commitment_term():
    # A commitment of 12.5 kt has a fifth of the weight. At a quarter of its price the index is
    # 1 / (0.8 + 0.2 x 4) = 0.625, and the flow 12.5 ((0.625 / 0.25) ** 2 - 1) = 65.625 kt.
    shut, flow = small_model(third=True), (HOME, 0, THIRD)
    state, opened = solved(shut).state, copy(shut)
    opened.armington = shut.armington.with_opening(flow, state.landed, state.flows, 0.25, 65.625)
    assert opened.armington.commitment[flow] == approx(12.5)
    landed = state.landed.copy()
    landed[flow] = 30
    bought = opened.armington.source(state.price, landed).flows[HOME, 0]
    assert bought[THIRD] / bought[ABROAD] == approx(65.625 / (50 * 0.625**2))

    assert solved(opened).state.flows[flow] == 0
    assert solved(shut, percent=150).state.flows[flow] == 0
    assert solved(opened, percent=150).state.flows[flow] > 1
    assert solved(opened, percent=-20).state.flows[flow] == 0


def test_an_entry_price_can_sustain_itself():
    # Half of the duty is due at 96% of it, so a price of £100 abroad is a second equilibrium.
    free = solved(MODEL, entry_price=100 / 0.96, gbp_t=300)
    assert free.state.flows[IMPORTS] == approx(50, rel=1e-3)
    gaps = MODEL.evaluate(free.given, solved(MODEL, gbp_t=150).unknowns).gaps
    assert gaps.price == approx(0, abs=1e-8)


def test_an_entry_price_is_mostly_due_at_92_per_cent_and_mostly_not_at_98():
    policy = MarketPolicy.none(MODEL.world)
    policy.entry_price[IMPORTS], policy.gbp_t[IMPORTS] = 100, 1
    due = [
        duties(policy, np.full((2, 1, 2), cif), np.zeros(0), MODEL.parameters).outside[IMPORTS]
        for cif in (92.0, 98.0)
    ]
    assert due == approx([1 / (1 + np.exp(-2)), 1 / (1 + np.exp(1))])


def test_scaling_keeps_the_odds_of_the_prior_and_meets_the_totals():
    # Two buyers of 30 and 10, two sellers of 20 each. With odds of 1, each flow is a product.
    fixed, prior = np.zeros((2, 4, 1, 4))
    prior[:2, 0, 2:], fixed[2, 0, 0] = [[1, 2], [3, 6]], 5
    buys, sells = np.array([[30.0, 10, 5, 0]]).T, np.array([[5.0, 0, 20, 20]]).T
    flows = balance(fixed, prior, buys, sells)[:, 0]
    assert flows == approx(np.array([[0, 0, 15, 15], [0, 0, 5, 5], [5, 0, 0, 0], [0, 0, 0, 0]]))
    with pytest.raises(ValueError, match="no trade matrix"):
        balance(fixed, prior, buys, 2 * sells)


@pytest.mark.parametrize(
    ("filled", "paid", "macmap"),
    [(0.5, 0.1, 0.1), (1, 0.1, 0.25), (3, 0.3, 0.4), (np.inf, 0.4, 0.4)],
)
def test_the_mean_duty_by_the_fill_of_a_quota(filled, paid, macmap):
    lines = aggregation.Lines(np.array([0.75, 0.25]), np.array([0.3, 0.7]), np.full(2, 0.1), filled)
    assert aggregation.trade_weighted(lines) == approx(paid)
    assert aggregation.macmap(lines, capri_parameters()) == approx(macmap)


def test_the_restrictiveness_index():
    # Small duties on a small trade cost the square of each rate, so it is their root mean square.
    weights, rates = np.array([0.75, 0.25]), np.array([0.0, 0.002])
    assert aggregation.restrictiveness(weights, rates, 1e-3, 4, 4) == approx(0.001, rel=5e-3)
    # With an elasticity of 2, shares s cost sum(s / T^2) / sum(s / T)^2 at duties T - 1. Home has
    # half, and one of two lines a duty of 100%: 0.8125 / 0.875^2 = 52 / 49. One rate on both costs
    # 2 (T^2 + 1) / (T + 1)^2, which is the same where 23 T^2 - 52 T + 23 = 0.
    found = aggregation.restrictiveness(np.full(2, 0.5), np.array([0.0, 1.0]), 0.5, 2, 2)
    assert 1 + found == approx((26 + sqrt(147)) / 23)
