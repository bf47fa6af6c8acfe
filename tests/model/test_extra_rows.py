"""A user's own rows, on every farm."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from scotfarm import InputError
from tests.support import flat
from tests.support.farms import assume, frame
from tests.support.random_farms import random_farms
from tests.support.reports import Page

SHORT = {"years": 7, "window": [3, 6]}
# Each hectare makes 700, with 100 kg of nitrogen. Land that is not sown lies idle.
OATS = {"oats_ha": 100, "oats_yield_t_ha": 5, "oats_price_gbp_t": 200, "oats_cost_gbp_ha": 300}
NITROGEN = SHORT | assume({"oats.nitrogen": 100})


def plan(rows, record=OATS, settings=NITROGEN):
    return flat.run(frame(record), settings=settings, extra_rows=rows).annual


def test_a_limit_in_one_scenario_from_one_year_with_its_shadow_price_and_report(tmp_path):
    def limit(farm):
        if farm.scenario == "less" and farm.year >= 2016:
            most = 0.8 * farm.recorded["synthetic_nitrogen_kg"]
            return {"nitrogen": farm["synthetic_nitrogen_kg"] <= most}

    run = flat.run(
        frame(*[OATS] * 5), {"less": {}}, settings=NITROGEN, extra_rows=limit, out=tmp_path
    )
    areas = run.select("annual", farm_id="f0").groupby("scenario")["oats_ha"].agg(list)
    assert areas["baseline"] == approx([100] * 7)
    assert areas["less"] == approx([100, 100, 80, 80, 80, 80, 80])
    worth = run.select("shadow_prices", farm_id="f0", limit="extra_nitrogen")
    assert list(worth["gbp_per_unit"]) == approx([700 / 100])
    assert run.info["warnings"] == []
    assert "Farms must also meet the user's own limits, named 'nitrogen'." in Page(tmp_path).words


@pytest.mark.parametrize(
    ("rows", "areas"),
    [
        (lambda f: f["oats_ha"] <= 0.9 * f.last_year["oats_ha"], [100, 90, 81, 72.9]),
        (lambda f: f["idle_ha"] - f.last_year["idle_ha"] == 5, [100, 95, 90, 85]),
        (lambda f: [np.float64(30) <= f["idle_ha"], f["oats_ha"] / 2 <= 45], [100, 70, 70, 70]),
        (
            lambda f: sum(f[n] for n in ("oats_ha", "grass_ha")) <= f.record["oats_ha"] - 9,
            [100, 91, 91, 91],
        ),
        (lambda f: 200 - f["oats_ha"] >= 100 + f.model_year, [100, 98, 97, 96]),
        (lambda f: f["output_gbp"] <= 0.9 * f.last_year["output_gbp"], [100, 90, 81, 72.9]),
        (lambda f: None, [100] * 4),
    ],
)
def test_each_form_of_row_by_hand(rows, areas):
    assert list(plan(rows)["oats_ha"][:4]) == approx(areas)


def test_money_is_at_each_scenarios_prices_and_includes_fixed_sums():
    def rows(farm):
        return farm["output_gbp"] + farm["support_gbp"] <= 90_000

    lever = {"kind": "area_payment", "gbp_ha": 50}
    scenarios = {"dear": {"prices.scale.oats": 1.25}, "paid": {"levers.new": lever}}
    run = flat.run(frame(OATS | {"bps_gbp": 10_000}), scenarios, settings=SHORT, extra_rows=rows)
    assert list(run.summary["oats_ha"]) == approx([80, 64, 75])


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"calibration.method": "pmp", "risk.group": "moderate"},
        {"land.market": "fixed_rent", "levers.c": {"kind": "condition", "nitrogen_kg_ha": 60}},
        {"levers.dry": {"kind": "shock", "parameters": "grass.yield", "scale": 0.9, "years": 2}},
    ],
)
def test_the_fast_path_agrees_with_the_same_rows_in_pulp(settings):
    farms, settings = random_farms(5, seed=4).iloc[[0, 4]], SHORT | settings

    def limit(farm):
        most = (1 - 0.03 * farm.model_year) * farm.recorded["ghg_t_co2e"]
        return farm["ghg_t_co2e"] <= most

    run = flat.run(farms, settings=settings, extra_rows=limit)
    for farm_id, ours in run.annual.groupby("farm_id"):
        most = (1 - 0.03 * ours["model_year"]) * ours["ghg_t_co2e"].iloc[0]
        assert (ours["ghg_t_co2e"] <= most + 1e-4).iloc[1:].all()
        if "levers.c" not in settings:  # PuLP would keep the choice that was made without the row.
            farm = flat.pulp_farm(farms, farm_id, settings=settings)
            for year in farm.years:
                farm.problem += farm.quantity("ghg_t_co2e", year) <= float(most.iloc[year - 1])
            assert list(farm.solve()["net_margin_gbp"]) == approx(
                list(ours["net_margin_gbp"]), abs=1
            )


@pytest.mark.slow
def test_a_budget_is_met_under_the_rows_and_workers_change_nothing():
    most = 60  # A local name, as a notebook would have, must reach the other processes.
    lever = {"kind": "coupled", "per": "oats_ha", "gbp": 1}
    scenario = {"s": {"levers.pay": lever, "support.scale.bps": 0, "budget.rate": "levers.pay.gbp"}}
    farms = frame(*[OATS | {"bps_gbp": 6000}] * 2)
    one, two = (
        flat.run(
            farms, scenario, settings=SHORT, extra_rows=lambda f: f["oats_ha"] <= most, workers=n
        )
        for n in (1, 2)
    )
    assert one.info["budgets"]["s"]["value"] == approx(6000 / 60, rel=1e-3)
    assert_frame_equal(one.annual, two.annual)


def test_a_farm_that_cannot_meet_a_row_names_it():
    run = flat.run(
        frame(OATS, {"grass_ha": 50, "suckler_cows": 40}),
        settings=SHORT,
        extra_rows=lambda farm: {"no_cows": farm["suckler_cows"] <= 1},
    )
    assert list(run.summary["status"]) == [
        "optimal",
        "infeasible: in model year 2, your row 'no_cows' cannot be met",
    ]


def test_work_done_under_one_function_is_never_reused_under_another(tmp_path):
    def stop(done, farms):
        raise KeyboardInterrupt

    farms = frame(*[OATS] * 16)
    with pytest.raises(KeyboardInterrupt):
        flat.run(
            farms,
            settings=SHORT,
            out=tmp_path,
            progress=stop,
            extra_rows=lambda f: f["oats_ha"] <= 90,
        )
    run = flat.run(
        farms, settings=SHORT, out=tmp_path, report=False, extra_rows=lambda f: f["oats_ha"] <= 70
    )
    assert list(run.summary["oats_ha"]) == approx([70] * 16)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (lambda f: f["oat_ha"] <= 1, "no figure 'oat_ha'. Did you mean 'oats_ha'"),
        (lambda f: f["ewes"] <= f.recorded["ewe"], "Did you mean 'ewes'"),
        (lambda f: f["margin_sd_gbp"] <= 1, "is not linear"),
        (lambda f: f["ewes"] * f["lambs"] <= 1, "must be linear"),
        (lambda f: 0 <= f["ewes"] <= 1, "write a range as two rows"),
        (lambda f: f["ewes"] <= 1 if f["ewes"] else None, "Use farm.recorded"),
        (lambda f: f["ewes"] < 1, "no strict inequality"),
        (lambda f: f["ewes"] <= float("nan"), "needs finite numbers"),
        (lambda f: f.recorded["ewes"] <= 1, "is not a row"),
        (lambda f: f["ewes"], "is not a row"),
        (lambda f: {"<b>": f["ewes"] <= 1}, "must be of a-z"),
        ("ewes <= 1", "extra_rows must be a function"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(rows, message):
    with pytest.raises(InputError, match=message):
        plan(rows)
