"""A user's names for crops and levers never collide silently with the model's own."""

import pytest
from pytest import approx

from tests.support import flat
from tests.support.farms import frame, years

QUICK = {"shadow_prices": False, "years": 7, "window": [2, 6]}
FARM = {"oats_ha": 10, "oats_price_gbp_t": 100, "oats_cost_gbp_ha": 10, "bps_gbp": 2000}
FARM |= {"rough_grazing_ha": 20, "lfass_gbp": 500, "bps_region_1_ha": 10, "region": "North"}


@pytest.mark.parametrize(
    ("crop", "name", "lever", "line"),
    [
        (
            "scheme_wood",
            "wood",
            {"kind": "land_scheme", "most_share": 0.1, "gbp_ha": 9000},
            "scheme",
        ),
        ("in_wood", "wood", {"kind": "land_scheme", "most_share": 0.1, "gbp_ha": 9000}, "scheme"),
        (
            "paid_x",
            "x_ha",
            {"kind": "coupled", "per": "oats_ha", "most": 2, "gbp": 9000},
            "coupled",
        ),
    ],
)
def test_a_crop_and_a_lever_can_have_names_that_run_together(crop, name, lever, line):
    own = {"_ha": 10, "_yield_t_ha": 2, "_price_gbp_t": 500, "_cost_gbp_ha": 100}
    record = FARM | {crop + suffix: figure for suffix, figure in own.items()}
    plan = years(record, QUICK | {f"levers.{name}": lever})
    assert plan.loc[3, f"account_{line}_support_gbp"] == approx(2 * 9000)
    assert plan.loc[3, f"{crop}_ha"] == approx(10)


def test_a_crop_named_like_one_of_the_models_own_variables_is_rejected_with_its_cause():
    own = {"_ha": 10, "_yield_t_ha": 2, "_price_gbp_t": 500, "_cost_gbp_ha": 100}
    record = FARM | {f"rent_in_arable{suffix}": figure for suffix, figure in own.items()}
    run = flat.run(frame(record, FARM), settings=QUICK | {"land.market": "fixed_rent"})
    clash, fine = run.summary["status"]
    assert "'rent_in_arable_ha' would be used twice" in clash
    assert fine == "optimal"
