"""One equation of each kind, worked by hand as a change from the base year."""

from dataclasses import replace

import pytest
from pytest import approx

from scotfarm.data.markets import market_parameters
from scotfarm.market.tariffs import borders
from scotfarm.market.ukamm import system
from scotfarm.market.ukamm.projection import history
from scotfarm.market.ukamm.year import UkammYear
from scotfarm.scenario.market import Trade

MODEL, BEFORE, (BASE, *_) = history(market_parameters(), anchored=False)


def year(prices=None, last=None, drivers=None, **given):
    """The base year again, not cleared, with some of its inputs multiplied."""
    now = {name: value * (drivers or {}).get(name, 1) for name, value in BASE.drivers.items()}
    previous = {key: value * (last or {}).get(key, 1) for key, value in BEFORE[-1].items()}
    y = UkammYear(MODEL, replace(BASE.given, drivers=now, **given), [*BEFORE[:2], previous])
    for market in system.MARKETS:
        y["price", market] = BASE["price", market] * (prices or {}).get(market, 1)
    y.quota_flows = BASE
    for step in (system.before_prices, system.at_prices, system.after_prices):
        step(y)
    return y


CROP_COSTS = 1 + 0.17 * 0.5  # With fertiliser, 17% of costs, dearer by half


@pytest.mark.parametrize(
    ("key", "inputs", "expected"),
    [
        (("costs", "wheat"), {"drivers": {"fertiliser": 1.5}}, CROP_COSTS),
        (("costs", "livestock"), {"drivers": {"oil": 2, "gbp_per_eur": 1.2}}, 1 + 0.1 + 0.35 * 0.2),
        (("yield", "wheat"), {"drivers": {"fertiliser": 1.5}}, (2 / (1 + CROP_COSTS)) ** 0.11),
        (("yield", "barley"), {"year": 2027}, 2.718281828 ** (10 * 0.0053)),
        # Barley earned 118.71 x 7169 / 1177 = 723.05 a hectare, beside 0.3 x 2825 / 17.3 = 48.99.
        (("area", "barley"), {"last": {("returns", "barley"): 1.2}}, (916.65 / 772.04) ** 0.3034),
        (("area", "oats"), {"year": 2027}, 2.718281828 ** (10 * (0.0053 + 0.0026))),
        (("returns", "wheat"), {"prices": {"wheat": 1.2}}, 0.5 * 1.2 + 0.3 + 0.2),
        (("biofuel", "wheat"), {"drivers": {"oil": 2}}, 2**0.3),
        (("biofuel", "wheat"), {"drivers": {"oil": 50}}, 2200 / 1049),
        (("private_stocks", "wheat"), {"prices": {"wheat": 1.21}}, 1 / 1.1),
        (("consumer_price", "beef"), {"prices": {"beef": 1.21}}, 1.1),
        (("food", "beef"), {"prices": {"beef": 1.21, "poultry": 1.44}}, 1.1**-0.2899 * 1.2**0.03),
        (("food", "beef"), {"drivers": {"population": 1.1}}, 1.1 * (1 / 1.1) ** 0.1596),
        (("food", "milk"), {"residuals": {("food", "milk"): 1.2}}, 1.2),
        (("crush_margin", "rapeseed"), {"prices": {"rapeseed": 1.25}}, 0.8),
        (("production", "rape_oil"), {"prices": {"rapeseed": 1.25}}, 0.8**2),
        (("imports_from_world", "raw_sugar"), {"prices": {"sugar": 1.1}}, 1.1**3.6),
        (("imports_from_world", "raw_sugar"), {"prices": {"sugar": 2}}, 1200 / 457.79),
        (("price", "sugar_beet"), {"prices": {"sugar": 1.1}}, 1.1),
        (("production", "beef"), {"last": {("cows", "milk"): 0.9}}, 0.9 ** (1896 / 3485.1)),
        (("slaughter", "pigmeat"), {"last": {("price", "pigmeat"): 1.1}}, 1.1 ** (0.6834 * 0.4)),
        (("cows", "milk"), {"last": {("cows", "milk"): 1.1}}, 1.1**0.7),
        (("production", "cheese"), {"prices": {"cheese": 1.1, "fat": 1.05}}, 1.1**2 / 1.05**1.6),
        (("price", "milk"), {"prices": {"fat": 1.1, "solids": 1.1}}, 1.1),
        (("exports_to_eu", "beef"), {"prices": {"beef": 1.1}}, 1.1**-7.1),
    ],
)
def test_an_equation(key, inputs, expected):
    assert year(**inputs)[key] / BASE[key] == approx(expected, rel=1e-4)


def test_feed_use_follows_livestock_output():
    y = year(residuals={("yield", "milk"): 1.1})
    assert y["feed", "wheat"] / BASE["feed", "wheat"] == approx(1.1**0.22)


def test_dear_oats_are_replaced_by_barley_in_feed():
    dear, base = (
        y["feed", "oats"] / y["feed", "coarse_grains"] for y in (year(prices={"oats": 1.1}), BASE)
    )
    assert dear / base == approx(1.1**-1.1324, rel=1e-4)


def test_a_compound_tariff_and_border_costs_on_imports_and_exports():
    trade = Trade(imports_from_eu="mfn", exports_to_eu="mfn", eu_border_cost=0.08)
    y = year(borders=borders(trade, 2026, 0.876, market_parameters()))
    abroad = 3788.1 * 0.876
    duty = 0.12 * abroad + 2530 * 0.8  # On product weight, which is 80% of carcase weight
    imports = 344.43 * 200095 / 212337 * (1.08 + duty / abroad) ** -2.8
    assert y["imports_from_eu", "beef"] == approx(imports, rel=1e-3)
    assert y["tariff_revenue_eu", "beef"] == approx(imports * duty / 1000, rel=1e-3)
    assert y["exports_to_eu", "barley"] == approx(
        996 * (1.08 + 93 * 0.876 / 118.71) ** -6.4, rel=1e-3
    )


def test_support_a_tonne_is_the_coupled_payment_and_part_of_the_decoupled():
    decoupled = 2825e6 * 3500 / 17300 + 62e6 * 3500 / 6500
    assert BASE["support", "beef"] == approx((40e6 + 0.3 * decoupled) / 904_340, rel=1e-4)


def test_intervention_buys_only_below_its_price():
    floor = 1698 * 0.876
    assert BASE["intervention_stocks", "smp"] == 0
    y = year(prices={"smp": 0.9 * floor / BASE["price", "smp"]})
    assert y["stocks", "smp"] == approx(45 + 0.1 * 200)
