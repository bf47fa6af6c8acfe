"""A run's own methods, its report from memory, and how each result is displayed."""

import inspect
import pickle
import re
import tomllib
import zipfile
from html import escape

import pandas as pd
import pytest

import scotfarm
from scotfarm import InputError
from tests.support import flat
from tests.support.examples import HELD, SHORT, farms
from tests.support.farms import ROOT, frame
from tests.support.reports import MARKUP, Page, Workbook

PAIR = frame(
    {"farm_id": "a", "oats_ha": 10, "bps_gbp": 100, "weight": 3},
    {"farm_id": MARKUP, "oats_ha": 5, "bps_gbp": 500, "weight": 1},
)
CUTS = {"half": {"support.scale.bps": 0.5}, "none": {"support.scale.bps": 0}}


@pytest.fixture(scope="module")
def run():
    return flat.run(PAIR, CUTS, settings=HELD)


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert scotfarm.__version__ == project["version"]


def test_compare_takes_any_scenario_as_the_baseline(run):
    table = run.compare(by=None, figure=["support_gbp"], baseline="half")
    assert table[["scenario", "baseline", "change"]].to_numpy().tolist() == [
        ["baseline", 100, 100],
        ["half", 100, 0],
        ["none", 100, -100],
    ]
    with pytest.raises(InputError, match="Did you mean 'half'"):
        run.compare(baseline="halve")


@pytest.mark.slow
def test_compare_pairs_farms_by_name_however_the_summary_is_sorted():
    run = flat.run(PAIR, CUTS, settings=HELD)
    run.summary = run.summary.iloc[[1, 0, 2, 3, 4]]  # One farm of the last scenario is dropped.
    table = run.compare(by="farm_id", figure="support_gbp").query("scenario != 'baseline'")
    assert list(table["change"].fillna(0)) == [-250, -50, 0, -100]
    assert list(table["farms"]) == [1, 1, 0, 1]


@pytest.mark.parametrize("read_at_once", [0, 5000])
def test_every_run_is_a_run_and_pickles(run, tmp_path, monkeypatch, read_at_once):
    monkeypatch.setattr("scotfarm.store.run._MOST_READ_AT_ONCE", read_at_once)
    stored = flat.run(PAIR, CUTS, settings=HELD, out=tmp_path, report=False)
    for each in (run, stored, scotfarm.read_run(tmp_path)):
        copy = pickle.loads(pickle.dumps(each))
        assert type(copy) is type(each) is scotfarm.Run
        assert list(copy.compare(by=None, figure="support_gbp")["change"]) == [0, -100, -200]
        assert list(copy.explain("a").figures.loc["support_gbp"]) == [100, 100, 50, 0]


def content(folder):
    """The page and the workbook's sheets, without the time of the run."""
    with zipfile.ZipFile(folder / "report.xlsx") as book:
        parts = [book.read(name) for name in book.namelist() if name.startswith("xl/")]
    parts.append((folder / "report.html").read_bytes())
    return [re.sub(rb"[\d-]{10} [\d:]{8} UTC", b"", part) for part in parts]


@pytest.mark.slow
@pytest.mark.lowest_versions
@pytest.mark.parametrize(
    "settings",
    [{}, {"calibration.method": "pmp", "land.market": "fixed_rent", "risk.group": "moderate"}],
)
def test_a_run_in_memory_has_the_report_of_a_stored_run(tmp_path, settings):
    survey = scotfarm.synthetic(14, seed=5).assign(adviser=["=x", "y"] * 7)
    survey.loc[0, "ewes"], survey.loc[1, "farm_id"] = -1, "=A1"
    settings = settings | {"years": 3, "window": [2, 3]}
    held = scotfarm.run(survey, "no-bps", settings=settings)
    stored = scotfarm.run(survey, "no-bps", settings=settings, out=tmp_path / "run", report=False)
    stored.write_report(by="adviser", least_farms=3)
    written = held.write_report(out=tmp_path / "new/report", by="adviser", least_farms=3)
    assert written == [tmp_path / "new/report" / name for name in ("report.html", "report.xlsx")]
    assert content(written[0].parent) == content(stored.folder)
    assert len(Page(stored.folder).tables) > 15
    assert {path.stem for path in written[0].parent.iterdir()} == {"report"}


def test_a_report_replaces_an_earlier_one_but_no_file_of_the_users(run, tmp_path):
    with pytest.raises(InputError, match="Give one as `out`"):
        run.write_report()
    with pytest.raises(InputError, match="no scenario"):
        run.write_report(tmp_path / "unmade", baseline="other")
    assert not list(tmp_path.iterdir())
    run.write_report(tmp_path / "ours")
    run.write_report(tmp_path / "ours", least_farms=1)
    assert "Nothing is suppressed" in Page(tmp_path / "ours").words
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="would be lost"):
        run.write_report(tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_a_stored_run_can_be_reported_in_another_folder(tmp_path):
    stored = flat.run(PAIR, CUTS, settings=HELD, out=tmp_path / "run", report=False)
    scotfarm.write_report(stored.folder, out=tmp_path / "shared")
    assert not list(stored.folder.glob("report.*"))
    stored.write_report(out=stored.folder)
    assert not (stored.folder / "report.json").exists()
    assert content(tmp_path / "shared") == content(stored.folder)


def test_a_column_may_be_added_in_memory_but_rows_may_not_move(tmp_path):
    run = flat.run(farms(cereals=10), CUTS, settings=HELD)
    run.summary["side"] = ["east", "west"] * 15
    run.write_report(tmp_path, by="side")
    table = Workbook(tmp_path).table("none: mean income and its change")
    assert table["east"]["Farms: In sample"] == 5
    for changed in (run.summary.sort_values("weight", ascending=False), run.summary.iloc[1:]):
        run.summary = changed
        with pytest.raises(InputError, match="sorted or removed"):
            run.write_report(tmp_path)


@pytest.fixture(scope="module")
def results():
    many = {f"{n} <i>cut": {"support.scale.bps": n / 30} for n in range(25)}
    run, short = flat.run(PAIR, many, settings=HELD), SHORT | {"prices.source": "flat"}
    bad = pd.concat([PAIR] * 40).assign(oats_ha=MARKUP)
    return {
        "Run": run,
        "Explanation": run.explain(MARKUP),
        "Check": scotfarm.check(pd.concat([bad, PAIR.head(1).assign(farm_id="b")])),
        "PulpFarm": scotfarm.pulp_farm(PAIR, MARKUP, settings=short),
        "Projection": scotfarm.project({"<i>cut": {"support.scale.bps": 0}}, settings=SHORT),
        "PlanRanking": scotfarm.rank_plans(pd.DataFrame({"plan": [MARKUP], "oats_ha": [5]})),
        "Sweep": scotfarm.sweep(PAIR, {"<i>cut": {}}, grid={"prices.oats": [1, 2]}, settings=short),
        "Emulator": scotfarm.read_emulator(ROOT / "tests/stored/format-1/emulator"),
        "Validation": scotfarm.Validation([MARKUP] * 50, run.annual, run.problems, [], None),
    }


CLASSES = [
    name
    for name in scotfarm.__all__
    if inspect.isclass(each := getattr(scotfarm, name)) and not issubclass(each, Exception)
]


@pytest.mark.parametrize("name", CLASSES)
def test_each_result_shows_as_one_line_and_a_small_table_of_text(results, name):
    result = results[name]
    assert re.fullmatch(r"<.{10,200}>", repr(result))
    html = result._repr_html_()
    tags = set(re.findall(r"</?(\w+)", html))
    assert tags == {"div", "p", "b", "table", "thead", "tbody", "tr", "th", "td"}
    assert 2 <= html.count("<tr") <= 21 and len(html) < 10_000
    assert name == "Emulator" or escape(MARKUP) in html or "&lt;i&gt;cut" in html


def test_a_runs_table_has_the_mean_change(run):
    cells = re.findall(r"<td>(.*)</td>", run._repr_html_())
    assert (cells[::5], cells[4::5]) == (["baseline", "half", "none"], ["0", "-100", "-200"])
