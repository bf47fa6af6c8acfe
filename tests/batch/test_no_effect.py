"""A setting that has no effect says so."""

import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import scotfarm
from scotfarm import InputError
from tests.support import flat
from tests.support.farms import frame

QUICK = {"shadow_prices": False, "years": 5, "window": [2, 4]}
FARMS = frame({"grass_ha": 40, "ewes": 200, "oats_ha": 10, "bps_gbp": 9000})
SAME = "Scenario 's': its results equal the baseline's for every farm."
REAL = {"support.scale.bps": 0.5}


def warnings(changes, settings=None):
    return flat.run(FARMS, {"s": changes}, settings=QUICK | (settings or {})).info["warnings"]


def test_a_scenario_that_has_an_effect_brings_no_warning():
    assert warnings(REAL | {"prices.scale.sheep": 0.9, "parameters.lambs.price": 70}) == []


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"prices.scale.sheep": 1},
        {"levers.wood": {"kind": "land_scheme", "gbp_ha": 0, "cost_gbp_ha": 900}},
        {"levers.cap": {"kind": "degression", "cap_gbp": 50_000}},
        {"feed.buy_maize_silage": False},
    ],
)
def test_a_scenario_whose_results_equal_the_baselines_says_so(changes):
    assert warnings(changes) == [SAME]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"carbon.scope": "whole_farm"}, "carbon.scope has no effect unless carbon has a price"),
        ({"land.payments_to": "owner"}, "land.payments_to has no effect unless land.market"),
        ({"land.rent_gbp_ha.arable": 9}, "land.rent_gbp_ha.arable has no effect unless"),
        ({"prices.basis": "real"}, "prices.basis has no effect unless prices.source is a file"),
        ({"parameters.risk.rank_cost": 9}, 'has no effect unless risk.method is "ranking"'),
        ({"parameters.calibration.headroom": 2}, "has no effect unless calibration.method"),
        ({"risk.method": "ranking"}, "risk.method applies to no farm"),
        ({"risk.aversion.moderate": 3}, "risk.aversion.moderate applies to no farm"),
        (
            {"support.scale.bps": 0, "levers.x": {"kind": "area_rates", "gbp_ha": 9}},
            "lever 'x' acts on the Basic Payment, which support.scale sets to nothing",
        ),
        (
            {"levers.new": {"kind": "area_rates", "gbp_ha": 90}}
            | {"levers.old": {"kind": "area_rates", "gbp_ha": 9, "from_year": 2010}},
            "lever 'new' replaces lever 'old' in every year",
        ),
        (
            {"parameters.lambs.price": 70}
            | {"levers.x": {"kind": "shock", "parameters": "lambs.price", "value": 90}},
            "lever 'x' replaces parameters.lambs.price in every year",
        ),
        ({"prices.scale.milk": 2}, "prices.scale.milk applies to no farm"),
        ({"support.scale.lfass": 0}, "support.scale.lfass applies to no farm"),
        ({"parameters.potatoes.yield": 9}, "parameters.potatoes.yield applies to no farm"),
        (
            {"levers.x": {"kind": "coupled", "per": ["ewes", "suckler_cows"], "gbp": 5}},
            "suckler_cows in lever 'x' applies to no farm",
        ),
        (
            {"levers.x": {"kind": "price", "items": "wheat", "scale": 2}},
            "wheat in lever 'x' applies to no farm",
        ),
        (
            {"levers.x.kind": "shock", "levers.x.parameters": "grass.yield", "levers.x.scale": 0.5}
            | {"levers.x.from_year": 2013, "levers.x.years": 2},
            "lever 'x' has no effect, as it ends before changes start in 2015",
        ),
    ],
)
def test_one_idle_setting_is_named_even_beside_one_that_works(changes, words):
    (said,) = warnings(REAL | changes)
    assert said.startswith("Scenario 's': ")
    assert words in said


def test_a_setting_for_every_scenario_need_only_work_in_one():
    scope = {"carbon.scope": "whole_farm"}
    assert warnings({"carbon.price_gbp_t": 50}, scope) == []
    assert warnings(REAL, scope) == [
        "Scenario 'baseline': carbon.scope has no effect unless carbon has a price."
    ]


@pytest.mark.slow
def test_set_says_when_it_overrides_a_scenarios_own_key(command, tmp_path):
    FARMS.to_csv(tmp_path / "farms.csv", index=False)
    flags = ("-s", "carbon-100", "--set", "carbon.price_gbp_t=50")
    said = "--set overrides its own carbon.price_gbp_t, which is 50 in place of 100"
    export = ("export", "farms.csv", "f0", "--out", "f0.lp")
    for arguments in (
        export,
        ("run", "farms.csv"),
        ("check", "farms.csv"),
        ("market", "--out", "m"),
        ("feed",),
    ):
        code, out, errors = command(*arguments, *flags)
        assert code == 0
        assert said in " ".join((out + errors).split()), arguments
    page = (tmp_path / "runs/farms/report.html").read_text(encoding="utf-8")
    assert "its results equal the baseline" in page


def test_set_says_nothing_when_it_repeats_a_scenarios_own_value():
    assert warnings(REAL | {"carbon.price_gbp_t": 50}, {"carbon.price_gbp_t": 50.0}) == []


def test_a_sweep_says_when_its_grid_does_nothing_and_not_when_one_end_does():
    def said(scenario, grid):
        return flat.sweep(FARMS, {"s": scenario}, grid=grid, settings=QUICK).info["warnings"]

    assert said({"carbon.scope": "whole_farm"}, {"carbon.price_gbp_t": [0, 50]}) == []
    idle, same = said({}, {"parameters.land.lease_cost": [1, 5]})
    assert "parameters.land.lease_cost has no effect unless land.market is on" in idle
    assert same == SAME


def test_the_market_says_when_a_scenario_moves_no_price():
    said = scotfarm.project({"s": {"carbon.price_gbp_t": 9}}, settings=QUICK).info["warnings"]
    assert said == ["Scenario 's': its farm prices equal the baseline's."]


def test_feed_applies_shocks(tmp_path):
    path = tmp_path / "dry.toml"
    path.write_text(
        '[levers.dry]\nkind = "shock"\nparameters = "suckler_cows.weight"\nvalue = 550\n'
        "from_year = 2028\nphase_years = 2\nyears = 3\n"
    )
    shocked = scotfarm.feed("suckler_cows", scenario=path)
    assert shocked.attrs["year"] == 2029
    twin = scotfarm.feed("suckler_cows", settings={"parameters.suckler_cows.weight": 550})
    assert_frame_equal(shocked, twin)
    for year, weight in ((2025, 650), (2027, 650), (2028, 600), (2030, 550), (2031, 650)):
        needs = scotfarm.feed("suckler_cows", scenario=path, year=year)
        assert list(needs["live_weight_kg"]) == approx([weight] * 12)
    with pytest.raises(InputError, match="from 2025 to 2039, not 2050"):
        scotfarm.feed(scenario=path, year=2050)


def test_feed_says_when_a_scenario_changes_no_need(command):
    code, _, errors = command("feed", "ewes", "-s", "no-bps")
    assert code == 0
    assert "these feed needs equal the baseline's" in errors
