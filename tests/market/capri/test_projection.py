"""The CAPRI-style engine, from a scenario to prices."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import scotfarm
from benchmarks.capri import DEALS, arguments, deals, random_scenario, results, welfare
from scotfarm import InputError
from scotfarm.market.capri import respond
from scotfarm.market.capri.response import periods
from scotfarm.market.capri.world import exports, imports
from scotfarm.market.engine import LINKED
from scotfarm.market.shock import FarmSupply, Shock
from scotfarm.scenario.market import Trade
from tests.support.farms import ROOT, SCOTLAND

SHORT = {"years": 4, "window": [2, 4]}
named = cache(results)


def levers(**own):
    return {"market.capri": own}


def change(found, *key):
    return found[key].value / found[key].baseline - 1


def assert_clears(period):
    """From the tonnages, and not from the solver's own gaps."""
    state, model, given = period.equilibrium.state, period.base.model, period.equilibrium.given
    world, free = model.world, model.has_market & np.isnan(given.held_price)
    taken = state.home_sales + exports(state.flows) + state.stock_change
    assert np.abs(taken[free] / state.production[free] - 1).max() < 1e-8
    assert min(state.flows.min(), state.home_sales.min(), state.production.min()) >= 0
    # Worldwide, what producers do not sell at home or to the state is what others import.
    sold = (state.production - state.home_sales - state.stock_change).sum(0)
    closed = np.isnan(given.held_price).all(0) & ~world.kind("milk")
    gap = (sold - imports(state.flows).sum(0)) / state.production.sum(0)
    assert np.abs(gap[closed]).max() < 1e-8
    spent = state.home_sales * state.price + imports(state.flows * state.landed)
    assert spent == approx(sum(state.uses.values()) * state.user_price, rel=1e-8)

    milk = world.products.index("milk")
    for solid in ("fat", "protein"):
        content = world.by_product(model.parameters, solid)
        in_milk = world.production @ content / world.production[:, milk]
        assert state.production @ content == approx(in_milk * state.production[:, milk], rel=1e-8)
    supply, rent = model.supply, np.exp(period.equilibrium.unknowns.rent)
    assert state.land == approx(supply.land_supply(rent), rel=1e-8)
    fed = state.uses["feed"] @ model.feed.energy
    assert fed == approx(supply.energy_demand(state.primary), rel=1e-8)
    assert max(np.abs(gap).max(initial=0) for gap in state.gaps) < 1e-8


@pytest.mark.parametrize("path", sorted(ROOT.glob("runs/*.toml")), ids=lambda path: path.stem)
def test_every_shipped_scenario_clears(path):
    solved = list(periods(*arguments(path.stem)))
    assert solved
    for period in solved:
        assert_clears(period)


@pytest.mark.parametrize("seed", range(3))
def test_random_shocks_clear(seed):
    (period,) = periods(*arguments(random_scenario(seed)))
    assert_clears(period)


def test_no_shock_changes_nothing():
    response = respond(*arguments({}))
    assert {ratio for name in LINKED for ratio in response.prices[name].values()} == {1}
    gaps = [abs(row.value - row.baseline) for row in response.changes]
    assert len(gaps) > 1000 and max(gaps) < 1e-8


def test_a_price_change_comes_in_by_equal_steps():
    whole = change(named("wto"), "uk", "beef", "price")
    path = respond(*arguments({"extends": "wto", **levers(phase_years=4)})).prices["beef"]
    steps = [(path[year] - 1) / whole for year in range(2025, 2031)]
    assert steps == approx([0, 0.25, 0.5, 0.75, 1, 1])


def test_wto_has_the_signs_of_the_fapri_study():
    signs = {"milk": 1, "beef": 1, "sheepmeat": -1, "barley": -1}
    assert {name: np.sign(change(named("wto"), "uk", name, "price")) for name in signs} == signs


def test_the_deals_open_zero_flows_and_displace_irish_beef():
    found = named(DEALS)
    for product in ("beef", "cheese"):
        row = found["uk", product, "imports_from_new_zealand"]
        assert row.baseline == approx(0, abs=1e-9) and row.value > 1
    assert change(found, "uk", "beef", "imports_from_ireland") < 0
    assert change(found, "uk", "beef", "price") < 0 < change(found, "australia", "beef", "price")
    gains = [found["uk", "all", f"welfare_{who}"].value for who in ("producers", "consumers")]
    assert gains[0] < 0 < gains[1]


def test_an_eu_policy_reaches_the_uk():
    tax = {"region": "eu", "product": "beef", "producer_gbp_t": -500}
    found = results(levers(wedges=[tax]))
    assert change(found, "ireland", "beef", "production") < 0 < change(found, "uk", "beef", "price")
    revenue = 0.5 * found["ireland", "beef", "production"].value
    assert found["ireland", "beef", "wedges"].value == approx(revenue)


def test_a_mandate_raises_the_use_of_a_biofuel_and_the_price_of_its_feedstock():
    found = results(levers(mandates=[{"region": "eu", "product": "biodiesel", "share": 0.07}]))
    # From 5% of the fuel to 7%, and up to the half point that drivers chose before
    assert 0.4 < change(found, "rest_of_eu", "biodiesel", "fuel") < 0.55
    assert change(found, "uk", "rapeseed", "price") > 0 > change(found, "uk", "rape_meal", "price")


def test_duty_free_trade_takes_up_none_of_a_global_quota():
    free = {"importer": "uk", "exporter": "australia", "product": "beef", "percent": 0, "gbp_t": 0}
    found = results(levers(duties=[free]))
    used = found["uk", "beef", "quota_used"].value
    others = ("new_zealand", "south_america", "rest_of_world")
    assert found["uk", "beef", "imports_from_australia"].value > 5 * used
    assert used == approx(sum(found["uk", "beef", f"imports_from_{r}"].value for r in others))


def test_a_quota_that_trade_already_overfills_moves_no_price_and_says_so():
    small = {"importer": "eu", "exporter": "south_america", "product": "beef", "kt": 10}
    response = respond(*arguments(levers(quotas=[small])))
    assert response.prices["beef"][2035] == approx(1)
    (warning,) = response.warnings
    assert "beef from south_america to ireland and rest_of_eu is less than" in warning


@pytest.mark.parametrize(("phase_years", "warned"), [(1, False), (2, True)])
def test_a_passing_shock_that_is_phased_in_warns(phase_years, warned):
    scenario = SHORT | {"market.scale.oil": [1.1, 1]} | levers(phase_years=phase_years)
    response = respond(*arguments(scenario))
    assert response.prices["wheat"][2026] > 1 == response.prices["wheat"][2027]
    assert ("phase_years" in "".join(response.warnings)) == warned


def test_a_specific_duty_is_in_pounds_of_the_start_year():
    found = named("wto")
    # All imports pay the UK's £1,390 a tonne.
    paid = 1.39 * found["uk", "cheese", "imports"].value
    assert found["uk", "cheese", "tariff_revenue"].value == approx(paid)


def test_a_price_abroad_is_held_where_a_driver_sets_it():
    found = results({"market.scale.eu_beef": 1.2})
    assert change(found, "ireland", "beef", "price") == approx(0.2)
    assert found["ireland", "beef", "outside_buying"].value > 0
    assert 0 < change(found, "uk", "beef", "price") < 0.2


def test_a_cut_in_one_tariff_line_cuts_the_aggregate():
    # Of the UK's pigmeat duties, by weight: 0.1 x 440 + 0.85 x 0.3 x (720 + 720 + 1260) = 732.5
    def rate(**own):
        (period,) = periods(*arguments(levers(aggregation="trade_weighted", **own)))
        world = period.base.model.world
        return period.equilibrium.given.policy.percent[0, world.products.index("pigmeat"), -1]

    cut = rate(lines=[{"line": "02101981", "scale": 0}]) / rate()
    assert cut == approx(1 - 0.85 * 0.3 * 1260 / 732.5)


def test_the_farms_output_moves_prices_in_its_own_year_and_is_not_phased_in():
    shock, market, years = arguments(SHORT)
    farms = {"beef": FarmSupply(0.25, {2026: 0.6, 2027: 1.0, 2028: 0.6})}
    beef = respond(replace(shock, farms=farms), market, years).prices["beef"]
    assert beef[2027] == approx(1) and beef[2026] == approx(beef[2028]) and beef[2026] > 1.01


def test_farms_that_answer_as_the_engine_does_give_its_prices():
    found, (shock, market, years) = named("wto"), arguments({"extends": "wto", **SHORT})
    farms = {
        name: FarmSupply(0.3, dict.fromkeys(years, 1 + change(found, "uk", name, "production")))
        for name in ("beef", "sheepmeat", "milk")
    }
    prices = respond(replace(shock, farms=farms), market, years).prices
    for name in farms:
        assert prices[name][2028] - 1 == approx(change(found, "uk", name, "price"))


def test_an_early_start_meets_the_borders_of_each_year():
    market = arguments("single-market")[1]
    shock = Shock(2017, Trade(eu_border_cost=0), {}, {}, {}, {})
    sheep = respond(shock, market, range(2017, 2023)).prices["sheepmeat"]
    assert sheep[2020] == 1 and sheep[2021] > 1.005


BEEF = {"importer": "uk", "exporter": "australia", "product": "beef"}


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"market.shocks": {"yield.wheat": 0.8}}, "market.shocks.yield.wheat: the capri engine"),
        ({"market.scale.eu_distillers_grains": 2}, "cannot represent"),
        ({"market.parameters": {"trade.quota_steepness": 5}}, "market.capri.parameters"),
        (levers(duties=[BEEF | {"exporter": "austria", "percent": 0}]), "australia"),
        (levers(duties=[BEEF]), "give percent"),
        (levers(duties=[BEEF | {"exporter": "usa", "percent": 0}]), "openings"),
        (levers(duties=[BEEF | {"importer": "usa", "percent": 0}]), "are not known"),
        (levers(quotas=[BEEF | {"exporter": "ireland", "kt": 5}]), "a quota does nothing"),
        (levers(quotas=[BEEF | {"kt": 5}] * 2), "two quotas"),
        (levers(openings=[BEEF | {"kt": 5}]), "not a flow that was nil"),
        (levers(mandates=[{"region": "uk", "product": "beef", "share": 0.1}]), "as a biofuel"),
        (levers(wedges=[{"region": "uk", "product": "milk", "producer_gbp_t": -900}]), "its price"),
        (levers(lines=[{"line": "02011000", "scale": 0}]), "aggregation"),
        (levers(parameters=[{"name": "sigma_home", "value": 1}]), "from 1.1 to 30"),
    ],
)
def test_what_it_cannot_do_is_an_error(scenario, message):
    with pytest.raises(InputError, match=message):
        respond(*arguments(scenario))


def test_the_deals_reach_the_price_indices():
    result = scotfarm.project(DEALS, settings=SHORT)
    beef = result.indices.query("item == 'beef' and year == 2028").set_index("scenario")["index"]
    whole = change(named(DEALS), "uk", "beef", "price")
    assert beef[DEALS] / beef["baseline"] - 1 == approx(3 / 7 * whole)
    assert "welfare_total" in set(result.changes["variable"])


def test_the_tables_of_the_deals_are_fresh():
    page = (ROOT / "docs/capri.md").read_text(encoding="utf-8")
    assert deals(named(DEALS)) in page and welfare(named(DEALS)) in page


@pytest.mark.slow
def test_feedback_settles_on_calibrated_farms_and_leaves_the_baseline():
    settings = {"years": 3, "window": [2, 3], "shadow_prices": False, "calibration.method": "pmp"}
    settings |= {"market.engine": "capri", "market.feedback": True}
    scenarios = {"same": {}, "cut": {"extends": "no-bps-or-coupled"}}
    run = scotfarm.run(SCOTLAND, scenarios, settings=settings, report=False)
    assert run.info["feedback"]["cut"]["gap"] <= 0.001
    index = run.indices.pivot(index=["item", "year"], columns="scenario", values="index")
    assert list(index["same"]) == approx(list(index["baseline"]), rel=1e-9)
    assert index["cut"]["beef", 2027] > index["baseline"]["beef", 2027]
