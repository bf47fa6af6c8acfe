"""The fast path against cold solves, shadow prices, failures, and the LP's ways out."""

import highspy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.sparse import csc_array

import scotfarm
from scotfarm.batch.job import plan_job
from scotfarm.farm import horizon
from scotfarm.farm.planning import Planner
from scotfarm.solver import highs, start
from scotfarm.solver.matrix import Lp
from scotfarm.solver.trimmed import Kept, Start, TrimmedSolver
from tests.support import flat
from tests.support.farms import ROOT, SCOTLAND, assume, frame
from tests.support.random_farms import random_farms

QUICK = {"shadow_prices": False}


def figures(annual):
    return annual.loc[:, "gross_margin_gbp":].to_numpy()


def test_warm_and_cold_starts_agree_on_every_figure(monkeypatch):
    farms, change = random_farms(12, seed=3), {"carbon.price_gbp_t": 80, "prices.scale.beef": 1.2}
    warm = flat.run(farms, {"s": change}, settings=QUICK).annual.query("scenario == 's'")
    monkeypatch.setattr(horizon, "warm_up", lambda *_: None)
    monkeypatch.setattr(highs, "_WARM", {})
    cold = flat.run(farms, settings=QUICK | change).annual
    assert_allclose(figures(warm), figures(cold), rtol=1e-6, atol=1e-2)


@pytest.mark.slow
@pytest.mark.parametrize("farm", [0, 2, 5])
def test_shadow_prices_match_a_cold_solve_with_more_of_the_limit(farm):
    job, survey = plan_job(SCOTLAND, (), flat.SETTINGS)
    (scenario,) = job.scenarios
    model, objective = Planner(job, survey.records[farm]).open(scenario)
    solution = model.solve(objective)
    assert sum(price > 1 for *_, price in solution.shadow_prices) >= 3
    for name, _, price in solution.shadow_prices:
        step = np.zeros((14, model.arrays.n_rows))
        for row, amount in model.model.limits[name].rows.items():
            step[2:10, row] = 0.005 * amount
        eased = model.lp.eased(step.ravel())
        plan = highs.optimum(highs.load(eased, objective.cost.ravel()), eased)
        gain = objective.value(plan) - objective.value(solution.plan)
        assert price == approx(gain / 0.005 / 8, rel=0.01, abs=0.02), name


@pytest.mark.slow
@pytest.mark.parametrize("farm", ["synthetic-00279", "synthetic-00291", "synthetic-00081"])
def test_an_unstable_start_leaves_no_error_in_the_plan(farm):
    """These farms' steady bases are badly conditioned. 1p of error is 12p in a shadow price."""
    job, survey = plan_job(ROOT / "farms/synthetic-2024-25.csv", (), {"farms.only.farm_id": farm})
    model, objective = Planner(job, survey.records[0]).open(job.baseline)
    cost = (objective.cost - model.tie_breaks).ravel()
    cold = highs.optimum(highs.load(objective.lp, cost), objective.lp)
    assert cost @ model.best_plan(objective) == approx(cost @ cold, rel=0, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{}, {"calibration.method": "pmp", "risk.group": "moderate"}])
def test_whatever_is_left_out_of_the_lp_is_put_back_if_it_matters(monkeypatch, settings):
    farms = random_farms(4, seed=5)
    # These make hay and maize silage worth feeding.
    other = {"feed.buy_silage": False, "feed.silage_cuts": [], "prices.scale.concentrate": 1.3}
    scenarios = {"cheap": {"prices.scale.concentrate": 0.3}, "other": other}
    monkeypatch.setattr(start, "_needed", lambda _, steady, *__: np.ones(len(steady), bool))
    whole = flat.run(farms, scenarios, settings=settings)

    def none_to_spare(blocks, steady, *_):
        seldom = [name in start._SELDOM for name, block in blocks.items() for _ in block.labels]
        assert any(seldom)
        return steady | ~np.array(seldom)

    monkeypatch.setattr(start, "_needed", none_to_spare)
    trimmed = flat.run(farms, scenarios, settings=settings)
    assert_allclose(figures(trimmed.annual), figures(whole.annual), rtol=1e-6, atol=1e-2)
    prices = [run.shadow_prices["gbp_per_unit"] for run in (trimmed, whole)]
    assert_allclose(*prices, rtol=1e-4, atol=0.01)


@pytest.mark.parametrize(
    ("rows", "columns", "least", "expected"),
    [
        ([1, 0, 0], [1, 1], 0, [3, 1]),  # It would take x = 4.
        ([1, 1, 0], [1, 0], 0, [3, 1]),  # It would leave a unit unused.
        ([1, 1, 1], [1, 0], 2, [2, 2]),  # It would have no plan.
    ],
)
def test_a_trimmed_lp_gives_the_whole_lps_optimum(rows, columns, least, expected):
    """Most 2x + y, with x + y <= 4, x <= 3 and y >= least."""
    bounds = [0, 0], [np.inf] * 2, [-np.inf, -np.inf, least], [4, 3, np.inf]
    lp = Lp(csc_array([[1.0, 1], [1, 0], [0, 1]]), *(np.array(each, float) for each in bounds))
    kept = Kept(np.array(rows, bool), np.array(columns, bool))
    slack = highs.basis_of(np.zeros(sum(rows), bool), np.zeros(sum(columns), bool))
    assert TrimmedSolver(lp).solve(np.array([2.0, 1]), Start(slack, kept)) == approx(expected)


def test_the_shadow_price_of_labour_is_the_wage_saved_or_nothing():
    herd = {"dairy_cows": 150, "wage_gbp_h": 9}
    run = flat.run(frame(herd, herd | {"family_labour_fte": 9}))
    assert list(run.shadow_prices.query("limit == 'labour'")["gbp_per_unit"]) == approx([9, 0])


def test_an_infeasible_farm_is_explained_in_farm_terms_and_has_no_figures():
    no_feed = {"feed.buy_silage": False, "feed.buy_maize_silage": False}
    farms = frame({"ewes": 300, "rough_grazing_ha": 900}, {"oats_ha": 10})
    run = flat.run(farms, {"no-feed": no_feed})
    summary = run.summary.set_index(["scenario", "farm_id"])
    status = summary.loc[("no-feed", "f0"), "status"]
    assert status.startswith("infeasible: in model year 2, January energy for ewes cannot be met")
    assert summary.loc[("no-feed", "f0"), "gross_margin_gbp":"objective_gbp"].isna().all()
    assert (summary["status"] == "optimal").sum() == 3
    assert run.problems[["scenario", "row", "cause"]].to_numpy().tolist() == [
        ["no-feed", 2, status]
    ]
    assert list(scotfarm.compare(run, by=None)["farms"]) == [2, 1]


def test_a_record_that_cannot_be_fed_fails_in_year_1():
    cows = frame({"dairy_cows": 50, "milk_yield_l": 11000}, {"oats_ha": 10})
    run = flat.run(cows, settings=assume({"dairy_cows.concentrate_most": 0}))
    assert "model year 1" in run.summary["status"][0]
    assert "for dairy cows cannot be met" in run.summary["status"][0]


def test_a_failed_warm_solve_is_retried_cold(monkeypatch):
    farms = random_farms(2, seed=1)
    expected = flat.run(farms)
    monkeypatch.setitem(highs._WARM, "simplex_iteration_limit", 1)
    retried = flat.run(farms)
    assert_allclose(figures(retried.annual), figures(expected.annual), rtol=1e-6, atol=1e-2)


def test_a_solver_that_keeps_failing_gives_blanks_and_never_zeros(monkeypatch):
    monkeypatch.setitem(highs._OPTIONS, "simplex_iteration_limit", 1)
    run = flat.run(random_farms(1, seed=1))
    assert run.summary["status"][0] == "solver failure: Iteration limit reached"
    assert np.isnan(figures(run.annual)).all()


def test_a_plan_that_breaks_a_row_is_not_taken_on_trust():
    job, survey = plan_job(frame({"oats_ha": 10}), (), None)
    lp = Planner(job, survey.records[0]).record_year(job.baseline).arrays.record_year()
    with pytest.raises(highs.SolveError, match="breaks a constraint"):
        highs.optimum(highs.load(lp, np.zeros(len(lp.lower))), lp.eased(1.0))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_an_exported_farm_solves_to_the_objective_of_the_run(tmp_path, suffix):
    crop = {
        "épeautre (2)_" + k: v for k, v in {"ha": 5, "yield_t_ha": 4, "price_gbp_t": 300}.items()
    }
    farms = random_farms(1, seed=2).assign(**crop, **{"épeautre (2)_cost_gbp_ha": 300})
    path = tmp_path / f"farm{suffix}"
    flat.export(farms, "synthetic-0", path, scenario="carbon-100")
    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str(path))
    reader.run()
    expected = flat.run(farms, "carbon-100").summary["objective_gbp"][1]
    assert reader.getObjectiveValue() == approx(expected, rel=1e-8)
    assert "y02_energy_dairy_cows_march" in path.read_text()


@pytest.mark.slow
def test_the_pulp_bridge_gives_the_same_plan_and_honours_a_users_row():
    farm = flat.pulp_farm(SCOTLAND, "cereals")
    expected = flat.run(SCOTLAND).annual.query("farm_id == 'cereals'")
    assert_allclose(figures(farm.solve()), figures(expected), rtol=1e-4, atol=0.05)
    farm.problem += farm.quantity("n2o_kg", 8) <= 500
    farm.problem += farm.quantity("net_margin_gbp", 12) == 1000
    plan = farm.solve().set_index("model_year")
    assert (plan.loc[8, "n2o_kg"], plan.loc[12, "net_margin_gbp"]) == approx((500, 1000), abs=0.01)
    farm.problem += farm.quantity("sell_lambs", 3) >= 1e6
    with pytest.raises(scotfarm.InputError, match="No optimal plan"):
        farm.solve()
