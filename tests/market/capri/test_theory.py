"""What theory requires of the CAPRI-style engine, on its own data."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from scotfarm import data
from scotfarm.arrays import divide
from scotfarm.data.capri import capri_parameters
from scotfarm.data.markets import base_year, market_parameters
from scotfarm.market.capri.baseline import baseline, calibrated
from scotfarm.market.capri.borders import Money
from scotfarm.market.capri.clearing import Equilibrium, clear
from scotfarm.market.capri.model import CapriConditions, CapriModel
from scotfarm.market.capri.policy import MarketPolicy
from scotfarm.market.capri.quadratic import own, slopes
from scotfarm.market.capri.welfare import welfare
from scotfarm.market.capri.world import exports, imports
from scotfarm.scenario.capri import Capri
from tests.support.capri_worlds import jacobian

PARAMETERS = market_parameters() | capri_parameters()


@pytest.fixture(scope="module")
def model():
    return calibrated(tuple(PARAMETERS.items()), "representative")[0]


@pytest.fixture(scope="module")
def base(model):
    """The base year, found again from prices up to 22% away."""
    policy = calibrated(tuple(PARAMETERS.items()), "representative")[1].base_policy()
    given, start = CapriConditions.under(model.world, policy), model.base_unknowns()
    start = start._replace(price=np.random.default_rng(0).uniform(-0.2, 0.2, start.price.shape))
    return clear(model, given, Equilibrium(given, start, model.evaluate(given, start), None))


def moved(values, seed, by=0.3):
    return values * np.random.default_rng(seed).uniform(1 - by, 1 + by, values.shape)


def cell(world, row, region="region"):
    return world.regions.index(row[region]), world.products.index(row["product"])


def assert_symmetric_and_convex(matrices):
    size = np.sqrt(np.abs(own(matrices)))
    scaled = divide(matrices, size[:, :, None] * size[:, None, :])
    assert scaled == approx(scaled.swapaxes(1, 2), abs=1e-5)
    roots = np.linalg.eigvalsh(scaled)
    assert roots.min() > -1e-5 and roots.max() >= 1


def test_the_base_year_is_found_again(model, base):
    world, state = model.world, base.state
    for row in data.table("capri/prices"):
        assert state.price[cell(world, row)] == approx(float(row["price"]), rel=1e-8), row
    for row in data.table("capri/balances"):
        at = cell(world, row)
        assert state.production[at] == approx(float(row["production"]), rel=1e-8), row
        for name, total in (("imports", imports), ("exports", exports)):
            if row[name]:  # The tables are rounded.
                assert total(state.flows)[at] == approx(float(row[name]), abs=0.1), row
    for row in data.table("capri/flows"):
        if row["kind"] == "fixed":
            flow = *cell(world, row, "importer"), world.regions.index(row["exporter"])
            assert state.flows[flow] == approx(float(row["kt"]), rel=1e-7), row
    assert state.flows == approx(world.flows, rel=1e-7)
    assert state.home_sales.min() >= 0
    for use in ("food", "feed", "processing"):
        assert state.uses[use] == approx(world.uses[use], rel=1e-7)
    assert state.uses["other"] + state.uses["fuel"] == approx(world.uses["other"], rel=1e-7)


@pytest.mark.parametrize("product", ["wheat", "barley", "oats", "rapeseed", "beef", "sheepmeat"])
def test_the_uk_has_the_base_year_of_the_other_engines(model, product):
    at = cell(model.world, {"region": "uk", "product": product})
    assert model.world.production[at] == approx(base_year()["production", product], rel=1e-4)
    assert model.world.price[at] == approx(base_year()["price", product], rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_demand_adds_up_and_is_homogeneous(model, seed):
    demand = model.demand
    price, income = moved(demand.base_price, seed), moved(demand.income, seed)
    bought = demand.per_head(price, income)
    assert (bought * price).sum(1) == approx(income, rel=1e-12)
    assert demand.per_head(3.7 * price, 3.7 * income) == approx(bought, rel=1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_the_slutsky_matrix_is_symmetric_and_concave(model, seed):
    demand = model.demand
    price, income = moved(demand.base_price, seed), demand.income
    bought = demand.per_head(price, income)
    by_income = (demand.per_head(price, 2 * income) - bought) / income[:, None]
    by_price = jacobian(lambda each: demand.per_head(each, income), price, 1e-4)
    slutsky = by_price + by_income[:, :, None] * bought[:, None, :]
    eaten = bought != 0
    assert_symmetric_and_convex(-slutsky * (eaten[:, :, None] & eaten[:, None, :]))


def test_supply_with_land_and_feed_energy_comes_from_a_convex_profit_function(model):
    supply, world = model.supply, model.world
    prices = np.column_stack([world.price, np.ones(len(world.regions)), model.feed.energy_price])

    def netputs(now):
        rise = now - prices
        output, by_yield = supply.output(rise[:, :-2], now[:, -2], rise[:, -1])
        inputs = supply.land_demand(output, by_yield), supply.energy_demand(output)
        return np.column_stack([output, *np.negative(inputs)])

    assert_symmetric_and_convex(jacobian(netputs, prices))


def test_feed_demand_comes_from_a_convex_profit_function(model):
    feed = model.feed
    prices = np.column_stack([feed.price, feed.energy_price])

    def netputs(now):
        fed = feed.demand(now[:, :-1], now[:, -1] - feed.energy_price)
        return np.column_stack([-fed, fed @ feed.energy])

    assert_symmetric_and_convex(jacobian(netputs, prices))


def test_elasticities_that_break_the_theory_are_mended():
    # The mean cross effect is 3, so the roots are 4 and -2. Without the second, every term is 2.
    ones = np.ones((1, 2))
    assert slopes(np.array([[[1.0, 2], [4, 1]]]), ones, ones) == approx(np.full((1, 2, 2), 2))


def test_own_price_and_income_elasticities_are_the_borrowed_ones(model):
    world, supply, feed, demand = model.world, model.supply, model.feed, model.demand
    rent, energy = np.ones(len(world.regions)), np.zeros(len(world.regions))
    functions = {
        "supply": (lambda price: supply.output(price - world.price, rent, energy)[0], world.price),
        "feed": (lambda price: feed.demand(price, energy), feed.price),
        "food": (lambda price: demand.per_head(price, demand.income), demand.base_price),
    }
    found = {
        kind: divide(own(jacobian(function, price)) * price, function(price), np.nan)
        for kind, (function, price) in functions.items()
    }
    by_income = (demand.per_head(demand.base_price, k * demand.income) for k in (2, 1))
    found["income"] = divide(*by_income, np.nan) - 1
    rows = [row for row in data.table("capri/elasticities") if row["product"] == row["price_of"]]
    rows = [row for row in rows if row["kind"] in found]
    gaps = np.array([found[row["kind"]][cell(world, row)] - float(row["value"]) for row in rows])
    assert np.isfinite(gaps).sum() > 300 and np.nanmax(np.abs(gaps)) < 0.05


def test_armington_demand_is_the_slope_of_its_price_index_with_flows_open_and_shut():
    opened = baseline(PARAMETERS, Capri(), 2021, Money())
    armington, state = opened.model.armington, opened.equilibrium.state
    home, landed = moved(state.price, 1), moved(state.landed, 2, by=0.5)
    found = armington.source(home, landed)
    can_open = found.flows[armington.commitment > 0]
    assert can_open.min() == 0 and can_open.max() > 0
    used = opened.model.world.use > 0
    spent = found.home_sales * home + imports(found.flows * landed)
    assert spent[used] == approx(found.price[used])
    slope = jacobian(lambda each: armington.source(home, each).price[..., None], landed)
    assert slope[:, :, 0] == approx(found.flows, abs=1e-6)


def test_doubling_all_money_moves_no_quantity(model, base):
    old = base.given.policy
    quotas = [replace(quota, gbp_t=2 * quota.gbp_t) for quota in old.quotas]
    given = CapriConditions.under(model.world, replace(old, gbp_t=2 * old.gbp_t, quotas=quotas))
    given.index *= 2
    state = clear(model, given, base).state
    assert state.flows == approx(base.state.flows, rel=1e-7)
    assert state.price == approx(base.state.price, rel=1e-8)


@pytest.fixture(scope="module")
def free_world(model):
    given = CapriConditions.under(model.world, MarketPolicy.none(model.world))
    free = CapriModel(model.world, PARAMETERS, given.policy)
    return free, clear(free, given)


@pytest.mark.parametrize("product", ["barley", "rapeseed", "beef", "milk", "butter"])
def test_a_small_subsidy_in_a_free_world_only_moves_money(free_world, product):
    # The envelope theorem: it fails if anyone's gain is left out, or counted twice.
    free, before = free_world
    world = free.world
    policy, at = MarketPolicy.none(world), cell(world, {"region": "rest_of_eu", "product": product})
    policy.producer_wedge[at] = 1e-4 * world.price[at]
    gains = welfare(free, before, clear(free, CapriConditions.under(world, policy)))
    cost = policy.producer_wedge[at] * world.production[at]
    assert gains["budget"].sum() == approx(-cost, rel=1e-3)
    assert abs(gains["total"].sum()) < 1e-3 * cost


def test_biofuel_demand_and_supply_meet_their_calibration_points(model):
    world, demand = model.world, model.biofuel_demand
    ones, at = np.ones(len(world.regions)), cell(world, {"region": "uk", "product": "ethanol"})
    # Of 5%, 4.5 points are mandated. At half the fossil price, 90% of the other 2.5 are used.
    cheap = demand.demand(demand.base_fossil_price / 2, demand.mandate, ones, ones)
    assert cheap[at] / world.uses["other"][at] == approx((4.5 + 0.9 * 2.5) / 5)
    # At 90% of the base margin the sigmoid is a half, where it was 1 / (1 + 1 / e).
    price = world.price * np.where(world.kind("biofuel"), 0.9, 1)
    before, after = (
        model.biofuel_supply.run(each, model.armington.price)[1][at]
        for each in (world.price, price)
    )
    assert after / before == approx(0.05 * 0.9 + 0.95 * 0.9**0.5 * (1 + 1 / np.e) / 2)
