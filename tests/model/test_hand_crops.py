"""Crops, land and N2O on farms small enough to work by hand."""

from pytest import approx

from tests.support import flat
from tests.support.farms import assume, frame, years

NO_ROTATION = {"crops.rotation": False}


def crop(name, area, margin):
    """A crop that yields 5 t/ha at 200 a tonne, with its cost set to leave this margin."""
    figures = {"ha": area, "yield_t_ha": 5, "price_gbp_t": 200, "cost_gbp_ha": 1000 - margin}
    return {f"{name}_{suffix}": value for suffix, value in figures.items()}


def test_a_poor_crop_halves_each_year_and_a_good_one_stops_at_five_times():
    plan = years(crop("spring_barley", 100, 300) | crop("winter_wheat", 20, 600), NO_ROTATION)
    assert list(plan.loc[1:5, "spring_barley_ha"]) == approx([100, 50, 25, 20, 20])
    assert list(plan.loc[1:5, "winter_wheat_ha"]) == approx([20, 70, 95, 100, 100])
    assert plan.loc[5, "crop_margin_gbp"] == approx(20 * 300 + 100 * 600)


def test_rotation_limits_a_crop_but_never_below_its_recorded_share():
    quarter = assume({"winter_wheat.rotation_share": 0.25})
    for recorded, most in ((10, 25), (40, 40)):
        record = crop("spring_barley", 100 - recorded, 300) | crop("winter_wheat", recorded, 600)
        assert years(record, quarter).loc[8, "winter_wheat_ha"] == approx(most)


def test_potatoes_stay_within_the_record_unless_freed():
    record = crop("spring_barley", 90, 300) | crop("potatoes", 10, 900)
    assert years(record, NO_ROTATION).loc[8, "potatoes_ha"] == approx(10)
    freed = NO_ROTATION | {"crops.hold_specialist": False}
    assert years(record, freed).loc[8, "potatoes_ha"] == approx(50)


def test_field_work_is_charged_on_the_change_in_area():
    record = crop("spring_barley", 90, 0) | {"winter_wheat_ha": 10}
    settings = NO_ROTATION | assume({"winter_wheat.field_work": 100})
    plan = years(record, settings)
    assert list(plan.loc[[1, 8], "account_field_work_gbp"]) == approx([0, -40 * 100])


def test_a_price_fall_hits_revenue_alone_unless_the_index_moves_the_margin():
    record, fall = crop("oats", 10, 400), {"prices.scale.oats": 0.9}
    assert list(years(record, fall).loc[1:2, "crop_margin_gbp"]) == approx([4000, 3000])
    assert years(record, fall | {"crops.index": "margin"}).loc[2, "crop_margin_gbp"] == approx(3600)


def test_users_can_record_or_define_more_crops():
    assert years(crop("rye", 10, 250)).loc[8, "crop_margin_gbp"] == approx(2500)
    hemp = {"yield_t_ha": 2, "price_gbp_t": 600, "cost_gbp_ha": 400, "new_area_share": 0.1}
    plan = years(crop("spring_barley", 80, 300), {"crops.define.hemp": hemp})
    assert list(plan.loc[1:2, "hemp_ha"]) == approx([0, 8])
    assert plan.loc[2, "crop_margin_gbp"] == approx(72 * 300 + 8 * 800)


def test_temporary_grass_is_ploughed_at_once_permanent_later_and_rough_never():
    land = {"temporary_grass_ha": 10, "permanent_grass_ha": 30, "rough_grazing_ha": 100}
    plan = years(crop("spring_barley", 50, 500) | land)
    assert list(plan.loc[1:7, "spring_barley_ha"]) == approx([50, 60, 60, 60, 60, 90, 90])
    assert list(plan.loc[[1, 7], "permanent_grass_ha"]) == approx([30, 0])
    assert list(plan["rough_grazing_ha"]) == [100] * 15


def test_land_that_loses_money_lies_idle_or_else_goes_to_grass():
    record = crop("spring_barley", 80, -100)
    assert list(years(record).loc[1:3, "idle_ha"]) == approx([0, 40, 60])
    farmed = years(record, {"land.idle": False} | assume({"grass.upkeep": 25})).loc[3]
    assert (farmed["idle_ha"], farmed["grazing_unfertilised_ha"]) == approx((0, 60))
    assert farmed["forage_margin_gbp"] == approx(-60 * 25)


def test_stock_follow_the_grass_at_the_recorded_rate():
    # 70 ha of grass and 100 of rough carry 100 head: 1 a hectare, and 0.3 on the rough.
    record = {"beef_yearlings": 100, "beef_yearling_price_gbp": 5000, "capacity_multiple": 2}
    record |= {"permanent_grass_ha": 70, "rough_grazing_ha": 100} | crop("oilseed_rape", 16, 100)
    assert list(years(record).loc[1:4, "beef_yearlings"]) == approx([100, 108, 112, 114])


def test_n2o_from_a_crop_in_tonnes_and_pounds():
    record = crop("spring_barley", 100, 500) | {"spring_barley_yield_t_ha": 6}
    given = {"spring_barley.nitrogen": 120, "spring_barley.organic_nitrogen": 50}
    year = years(record, {"carbon.price_gbp_t": 100} | assume(given)).loc[2]
    # Harvest 6 x 0.86 = 5.16 t. Tops 0.98 x 5.16 + 0.59 = 5.6468 t, less straw 2.838, leave 2.8088.
    # Roots 0.22 x 10.8068 = 2.377496 t. Residue N = 19.6616 + 33.284944 = 52.946544 kg.
    # Direct 2.22946544, deposition 0.22 and leaching 0.50162972 make 2.95109516 kg N2O-N a hectare.
    assert year["n2o_kg"] == approx(463.743526)
    assert year["ghg_t_co2e"] == approx(122.892034)
    assert year["carbon_cost_gbp"] == approx(12289.2034)


def test_n2o_from_grass_and_manure():
    only_grazing = {"land.grass_intensities": False, "land.idle": False}
    year = years({"permanent_grass_ha": 10}, only_grazing).loc[2]
    # 80 kg of fertiliser. Tops 1.26 t and roots 4.4604 t hold 72.4248 kg N, one year in ten.
    assert year["n2o_kg"] == approx(10 * (80 * 0.01325 + 7.24248 * 0.01225) * 44 / 28)
    cows = years({"suckler_cows": 10, "beef_calves": 0}, assume({"suckler_cows.weight": 600}))
    # 0.33 x 0.6 t x 365 = 72.27 kg N a cow; half is collected, and 65% of that is spread.
    assert cows.loc[1, "n2o_kg"] == approx(10 * 23.48775 * 0.01425 * 44 / 28)


def test_the_shadow_price_of_land_is_the_margin_of_the_crop_that_would_use_it():
    record = crop("spring_barley", 100, 300) | crop("winter_wheat", 10, 600)
    prices = flat.run(frame(record), settings=NO_ROTATION).shadow_prices.set_index("limit")
    assert prices.loc["land", "gbp_per_unit"] == approx(300, abs=0.01)
