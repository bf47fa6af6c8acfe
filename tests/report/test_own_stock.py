"""A class of stock that a user adds by table rows is reported as ours are."""

import re

import pytest

from scotfarm.cli.terminal.explanation import show_explanation
from scotfarm.data.in_use import OwnTables, bundled
from tests.support import flat
from tests.support.examples import HELD
from tests.support.farms import frame
from tests.support.reports import Workbook

(EWES,) = (row for row in bundled("stock") if row["animal"] == "ewes")
HINDS = EWES | {"animal": "hinds", "label": "Red hinds", "enterprise": "deer", "younger": ""}
DEER = OwnTables({"stock": [HINDS]})


def flocks():
    survey = frame(*({"farm_id": f"f{n}", "ewes": 100 + 10 * n} for n in range(5)))
    return flat.run(survey, {"dear": {"prices.scale.sheep": 1.5}}, settings=HELD)


@pytest.fixture(scope="module")
def deer():
    """The results of five flocks, under the names that deer would have."""
    run = flocks()
    for table in (run.summary, run.annual, run.old_plan):
        table.columns = [
            re.sub("^ewes$", "hinds", name).replace("account_sheep_", "account_deer_")
            for name in table.columns
        ]
    run.info["own_tables"] = DEER.to_store()
    return run


@pytest.mark.slow
def test_it_has_its_herd_its_drift_and_its_account_lines(deer, tmp_path):
    flocks().write_report(tmp_path / "sheep")
    deer.write_report(tmp_path / "deer")
    book, twin = Workbook(tmp_path / "deer"), Workbook(tmp_path / "sheep")
    herd = book.table("herds, land use and labour on all farms")["Red hinds, head"]
    assert herd["Per farm: Baseline"] == pytest.approx(120)
    assert book.table("Drift")["Red hinds"]["Grossed up: Record"] == pytest.approx(600)
    lines, by_group = "the effect of every account line", "to scenario income, by group"
    assert book.table(lines)["Deer sales"] == twin.table(lines)["Sheep sales"]
    assert book.table(by_group) == twin.table(by_group)
    assert book.table(by_group)["All farms"]["At the old plan: Livestock output"] > 0


def test_the_terminal_shows_its_herd_by_year(deer, capsys):
    show_explanation(deer.explain("f0"))
    assert re.search(r"Year +Red hinds", capsys.readouterr().out)
