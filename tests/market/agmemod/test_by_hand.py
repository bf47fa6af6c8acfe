"""The AGMEMOD-style engine's equations, worked by hand. Numbers in brackets are the paper's."""

from dataclasses import replace

from pytest import approx

from scotfarm.market.agmemod.clearing import at_prices, before_prices
from scotfarm.market.agmemod.products import MARKETS, only
from scotfarm.market.agmemod.year import AgmemodYear
from tests.support.agmemod_runs import at, paths, records

ROUND = {
    "group_area.all.last": 0.5,
    "group_area.grains.price": 1,
    "share.all.last": 0,
    "share.all.price": 1,
    "yield.all.price": 0.5,
    "breeding_herd.all.last": 0.5,
    "breeding_herd.all.price": 1,
    "animals.all.last": 0.5,
    "animals.all.price": 1,
    "cull_rate.all.price": 0,
    "finishing_rate.all.price": 0,
    "food_per_head.all.last": 0.5,
    "food_per_head.all.price": -1,
    "milk_under_quota.all.price": 0,
    "key_price.all.last": 0.5,
    "key_price.all.world": 1,
    "key_price.all.eu_ssr": 0,
    "key_price.barley.eu_ssr": -1,
    "price.all.last": 0.5,
    "price.all.ssr": 0,
    "price.all.key_ssr": 0,
}
BASE = records()


def base_year(*, was=None, now=None):
    """With one product 21% dearer everywhere, last year or now."""
    usual = paths(coefficients=ROUND)[0][2017]
    base = usual.base
    before, price = (base["price"] * (1 + 0.21 * only(name, MARKETS)) for name in (was, now))
    last = base | {"price": before, "returns": before + usual.given.support}
    y = AgmemodYear(usual.model, replace(usual.given, anchors={}), last)
    before_prices(y)
    at_prices(y, price)
    return y


def change(changes, country, product, variable, year=2026):
    usual, path = paths(changes, ROUND)
    return at(path[year], country, product, variable) / at(usual[year], country, product, variable)


def test_land_goes_to_groups_and_then_to_crops():
    y, grains = base_year(was="wheat"), ("wheat", "barley", "oats", "maize")
    wheat, barley, *_ = areas = [BASE["france", crop, "area"] for crop in grains]
    group_price = 1 + 0.21 * wheat / sum(areas)
    land = sum(areas) * group_price**0.5  # (1)
    wanted = sum(areas) + 0.21 * wheat  # (2)
    assert at(y, "france", "wheat", "area") == approx(land * 1.21 * wheat / wanted)
    assert at(y, "france", "barley", "area") == approx(land * barley / wanted)
    usual_yield = BASE["france", "wheat", "production"] / wheat
    assert at(y, "france", "wheat", "yield") == approx(1.1 * usual_yield)  # (3)


def test_crush_follows_last_years_margin():
    seed = BASE["germany", "rapeseed", "crush"] / 1.1  # (6)
    y = base_year(was="rapeseed")
    assert at(y, "germany", "rapeseed", "crush") == approx(seed)
    assert at(y, "germany", "rape_meal", "production") == approx(0.56 * seed, rel=1e-6)


def test_a_growing_flock_sends_fewer_to_slaughter_at_first():
    y, ewes = base_year(now="sheepmeat"), BASE["ireland", "sheepmeat", "breeding_herd"]
    assert at(y, "ireland", "sheepmeat", "breeding_herd") == approx(1.1 * ewes)  # (10)
    killed = BASE["ireland", "sheepmeat", "production"] * 1000 / 20
    lambs, followers = killed - 0.2 * ewes, BASE["ireland", "sheepmeat", "animals"] - ewes
    fewer = 0.1 * ewes * lambs / (lambs + followers)  # (12)
    assert at(y, "ireland", "sheepmeat", "slaughter") == approx(killed - fewer)
    eaten = BASE["ireland", "sheepmeat", "food"] / 1.1  # (15)
    assert at(y, "ireland", "sheepmeat", "food") == approx(eaten)


def test_the_simplified_template_has_one_count_of_animals():
    y, key = base_year(now="pigmeat"), ("rest_of_eu", "pigmeat")
    assert at(y, *key, "animals") == approx(1.1 * BASE[*key, "animals"])  # (25)
    young, slaughter, weight = 0.5 * 0.02, 0.05, 0.5 * 0.05  # (27), (28) and (29)
    output = BASE[*key, "production"] * 1.21 ** (young + slaughter + weight)
    assert at(y, *key, "production") == approx(output)


def test_milk_moves_to_the_dearer_product_in_both_templates():
    y = base_year(now="cheese")
    for country in ("france", "rest_of_eu"):
        made = {
            name: at(y, country, name, "production") / BASE[country, name, "production"]
            for name in ("cheese", "wmp")
        }
        assert made["cheese"] / made["wmp"] == approx(1.21 ** (1.5 * 0.5))  # (21) and (34)


def test_a_world_price_passes_to_the_key_price_and_on_to_a_members():
    dearer = {"market.scale.world_beef": 1.1**4}
    assert change(dearer, "france", "beef", "price") == approx(1.1**2)  # (24)
    assert change(dearer, "germany", "beef", "price") == approx(1.1)  # (23)


def test_the_key_price_falls_as_the_eu_has_more_to_spare():
    usual, path = (each[2026] for each in paths({"market.shocks.yield.barley": 1.2}, ROUND))
    row = MARKETS.index("barley")
    spare = path["eu_ssr"][row, 0] / usual["eu_ssr"][row, 0]
    price = at(path, "france", "barley", "price") / at(usual, "france", "barley", "price")
    assert spare > 1 and price == approx(spare**-0.5)
    assert at(path, "uk", "barley", "yield") == approx(1.2 * at(usual, "uk", "barley", "yield"))


def test_intervention_is_a_floor_under_the_key_price():
    y = paths({"market.scale.world_smp": 0.2}, ROUND)[1][2026]
    floor = 1698 * y.given.intervention[MARKETS.index("butter"), 0] / 2217
    assert 1100 < floor < 1400  # Cash, in the euro of 2017
    assert at(y, "netherlands", "smp", "price") == approx(floor)


def test_outside_the_eu_a_buyer_pays_import_parity_and_a_seller_gets_export_parity():
    duties = {"imports_from_eu.cheese": 10, "imports_from_world.cheese": 500}
    duties |= {"exports_to_eu.wmp": 4, "exports_to_world.wmp": 500}
    changes = {f"trade.duties.{name}.percent": rate for name, rate in duties.items()}
    assert change(changes, "uk", "cheese", "price") == approx(1.15 / 1.05)  # (35)
    assert change(changes, "uk", "wmp", "price") == approx(1.05 / 1.09)


def test_the_linkage_switches_on_joining_and_leaving():
    # An exporter that leaves must bear the border cost of 5% at once.
    leaves = {"market.agmemod.leave": "ireland", "market.agmemod.switch_year": 2027}
    usual, path = paths(leaves, ROUND)
    assert (path[2026]["price"] == usual[2026]["price"]).all()
    key = at(path[2027], "france", "beef", "price")  # Ireland's was the same in the base year.
    assert at(path[2027], "ireland", "beef", "price") == approx(key / 1.05)
    # A member's price goes half of the way to the key price's each year (36).
    _, path = paths({"market.agmemod.join": "uk"}, ROUND)
    y = path[2026]
    gap = BASE["uk", "cheese", "price"] / BASE["france", "cheese", "price"]
    in_eu = at(y, "france", "cheese", "price") * gap * y.indices["exchange_rate"][0]
    before = at(path[2025], "uk", "cheese", "price")
    assert at(y, "uk", "cheese", "price") == approx((before * in_eu) ** 0.5)


def test_milk_under_a_quota_in_transition_and_after_abolition():
    def output(country="germany", **quota):
        changes = {f"market.agmemod.milk_quota.{name}": value for name, value in quota.items()}
        path = paths(changes, ROUND)[1]
        milk = [at(path[year], country, "milk", "production") for year in range(2025, 2029)]
        return [each / milk[0] for each in milk[1:]]

    free = output()
    assert output(scale=[0.9, 1.2]) == approx([0.9, 1.2, 1.2])  # (17)
    assert output(scale=1.2, transition_year=2026) == approx(free)  # (19)
    under, bound, abolished = output(scale=0.9, transition_year=2027, abolition_year=2028)
    assert [under, bound] == approx([0.9, 0.9]) and 0.9 < abolished < free[-1]  # (18)
    assert output("uk", scale=0.9)[0] > 1  # It is not a member.
