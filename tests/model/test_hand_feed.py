"""Rations worked by hand, for 100 dry, empty 540 kg cows that need only maintenance.

A cow needs (0.53 x 500^0.67 + 0.0071 x 540) / 0.713 = 53.185 MJ and 2.3 x 540^0.75 = 257.65 g of
protein a day. Silage has 10.6 MJ a kg, grass 11.2, hay 8.6, grain 13.8 and concentrate 12.5.
"""

from functools import partial

import pytest

from scotfarm.data import MONTHS
from tests.support.farms import assume, years

approx = partial(pytest.approx, rel=1e-4)

GJ = 53.185 * 36.5  # For the herd in a year
COWS = {"suckler_cows": 100, "beef_calves": 0}
PLAIN = {
    "suckler_cows.weight": 540,
    "suckler_cows.milk_yield": 0,
    "suckler_cows.concentrate_least": 0,
    "cattle.calf_weight": 0,
    "diet.quality_adult": 0.6,
    "silage.price": 30,
    "silage.feeding_cost": 0,
    "concentrate.price": 430,
    "maize_silage.price": 100,
}
# Grass grows 1.2 t a hectare in each of May to September, and 0.4 t in each of April and October.
GRASS = {f"grass_growth.{month}": 0 for month in MONTHS}
GRASS |= {f"grass_growth.{month}": 0.3 for month in MONTHS[4:9]}
GRASS |= {"grass_growth.april": 0.1, "grass_growth.october": 0.1}
GRASS |= {"grass.yield": 6.8, "grass.utilisation": 0.5}


def fed(record=None, values=None, settings=None):
    changes = {"hold_at_record": True} | assume(PLAIN | (values or {})) | (settings or {})
    return years(COWS | (record or {}), changes).loc[8]


def test_energy_is_met_from_the_cheapest_feed():
    year = fed()
    assert year["silage_bought_t_dm"] == approx(GJ / 10.6)
    assert year["account_bought_silage_gbp"] == approx(-GJ / 10.6 / 0.3 * 30)


def test_maize_silage_is_bought_when_it_is_cheaper():
    year = fed(values={"maize_silage.price": 14.5})
    assert year["account_bought_maize_silage_gbp"] == approx(-GJ / 11.3 / 0.29 * 14.5)


def test_protein_binds_on_poor_silage():
    # 60 g of crude protein give 0.6375 x 45 + 0.85 x 15 = 41.4375 g.
    year = fed(values={"silage.protein": 60, "concentrate.price": 1000})
    assert year["feed_silage_t_dm"] == approx(257.65 / 41.4375 * 36.5)


def test_a_small_appetite_calls_for_concentrate():
    # 4.86 kg of silage would give 51.516 MJ, and each kg swapped for concentrate adds 1.9.
    year = fed(values={"cattle.appetite_weight": 0.009, "maize_silage.price": 500})
    assert year["feed_concentrate_t_dm"] == pytest.approx(1.669 / 1.9 * 36.5, rel=1e-3)
    assert year["feed_concentrate_t_dm"] + year["feed_silage_t_dm"] == approx(4.86 * 36.5)


def test_cheap_concentrate_stops_at_the_least_share_of_forage():
    year = fed(values={"concentrate.price": 20})
    assert year["feed_silage_t_dm"] == approx(0.4 * GJ / (0.4 * 10.6 + 0.6 * 12.5))


def test_least_and_most_concentrate():
    least = fed(values={"suckler_cows.concentrate_least": 200})
    assert least["account_beef_concentrate_gbp"] == approx(-20 * 430)
    assert least["feed_silage_t_dm"] == approx((GJ - 20 * 0.86 * 12.5) / 10.6)
    most = fed(values={"concentrate.price": 20, "suckler_cows.concentrate_most": 300})
    assert most["concentrate_suckler_cows_t"] == approx(30)


def test_the_printed_intake_floor_feeds_a_dry_cow_twice_her_needs():
    # (116.8 - 46.6 x 0.6) x 540^0.75 / 1000 = 9.9519 kg a day.
    assert fed(settings={"feed.intake": "floor"})["feed_silage_t_dm"] == approx(9.9519 * 36.5)


def test_rough_grazing_yields_its_share_and_only_above_the_threshold():
    rough = {"rough_grazing_ha": 50}
    assert fed(rough, GRASS)["feed_grazing_t_dm"] == approx(50 * 0.3 * 0.5 * 5 * 1.2)
    lower = GRASS | {"grass.grazing_threshold": 0.4}
    assert fed(rough, lower)["feed_grazing_t_dm"] == approx(50 * 0.3 * 0.5 * 6.8)


def test_surplus_grazing_cannot_be_kept_for_winter():
    year = fed({"rough_grazing_ha": 5000}, GRASS)
    assert year["feed_grazing_t_dm"] == approx(GJ * 5 / 12 / 11.2)
    assert year["silage_bought_t_dm"] == approx(GJ * 7 / 12 / 10.6)


@pytest.mark.parametrize(
    ("cuts", "cut", "aftermath_months", "nitrogen"),
    [(1, 6, 3, 70 + 80 * 4 / 6.8), (2, 8, 2, 130 + 80 * 2.8 / 6.8), (3, 10.5, 0, 250 + 80 / 17)],
)
def test_silage_cuts_and_their_aftermath(cuts, cut, aftermath_months, nitrogen):
    # Bought silage is so dear that all 10 ha are cut.
    dear = GRASS | {"silage.price": 90, "hay.yield": 1, "grass.intensive_share": 1}
    year = fed({"permanent_grass_ha": 10}, dear, {"feed.silage_cuts": [cuts]})
    assert year["feed_silage_t_dm"] - year["silage_bought_t_dm"] == approx(10 * cut * 0.8)
    assert year["feed_grazing_t_dm"] == approx(10 * aftermath_months * 0.6)
    assert year["synthetic_nitrogen_kg"] == approx(10 * nitrogen)


def test_hay_is_limited_to_what_is_made():
    year = fed({"permanent_grass_ha": 10}, GRASS | {"silage.price": 90}, {"feed.silage_cuts": []})
    assert year["feed_hay_t_dm"] == approx(10 * 5.5 * 0.8)


def test_a_fodder_crop_takes_the_place_of_bought_silage():
    year = fed({"fodder_ha": 5, "fodder_yield_t_ha": 40})
    assert year["silage_bought_t_dm"] == approx(GJ / 10.6 - 5 * 40 * 0.25 * 0.8)


def test_grain_is_fed_when_cheap_and_sold_when_dear_but_never_both():
    # Silage at 100 a tonne of dry matter makes grain worth 100 x 13.8 / 10.6 x 0.86 = 112.
    oats = {"oats_ha": 10, "oats_yield_t_ha": 5, "oats_cost_gbp_ha": 0}
    cheap, dear = (fed(oats | {"oats_price_gbp_t": price}) for price in (110, 114))
    assert (cheap["feed_grain_t_dm"], cheap["grain_sold_t"]) == approx((43, 0))
    assert cheap["account_beef_own_grain_gbp"] == approx(-cheap["account_oats_output_gbp"])
    assert (dear["feed_grain_t_dm"], dear["grain_sold_t"]) == approx((0, 50))


def test_a_stock_farm_with_no_crop_output_feeds_all_its_grain():
    year = fed({"oats_ha": 10, "oats_yield_t_ha": 5, "crop_output_gbp": 0}, {"oats.price": 300})
    assert (year["feed_grain_t_dm"], year["account_oats_output_gbp"]) == approx((43, 0))
