"""`scotfarm validate` as a user meets it: its folder, its page, and what it refuses."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import scotfarm
from scotfarm.api.validation import VALIDATION
from scotfarm.store.folder import read_info
from scotfarm.validation.run import OPTIONAL
from tests.support.farms import ROOT, frame
from tests.support.reports import MARKUP, Page

FIT_ONLY = [word for test in OPTIONAL for word in ("--skip", test)]
STORED = ROOT / "tests/stored/format-1"


def farms(**counts):
    types = [name for name, count in counts.items() for _ in range(count)]
    return frame(
        *(
            {"farm_id": f"holding-{n}", "farm_type": name, "oats_ha": 10 + n}
            for n, name in enumerate(types)
        )
    )


def rows(page, title):
    (found,) = (rows for caption, rows in page.tables.items() if caption.endswith(title))
    return found


def test_a_bad_record_is_named_and_the_rest_are_tested(command):
    table = farms(cereals=6).astype({"oats_ha": object})
    table.loc[5, "oats_ha"] = "lots"
    table.to_csv("mine.csv", index=False)
    code, out, err = command("validate", "mine.csv", *FIT_ONLY)
    assert code == 3 and "5 of 5 records" in " ".join(out.split())
    assert "mine.csv, row 7, column 'oats_ha'" in err
    folder = Path("runs/mine-validation")
    assert list(pd.read_csv(folder / "problems.csv")["farm_id"]) == ["holding-5"]
    fit = pd.read_csv(folder / "fit.csv").query("method == 'pmp'")
    assert list(fit["record"]) == [10, 11, 12, 13, 14] and fit["at_record"].all()
    assert json.loads((folder / "validation.json").read_text())["tests"] == ["fit"]
    assert "on 5 of the farm file's 6 records" in Page(folder).words
    code, _, err = command("validate", "mine.csv", *FIT_ONLY, "--out", folder)
    assert code == 2 and "--overwrite" in err


def test_the_page_names_no_farm_and_hides_small_groups(tmp_path):
    table = farms(**{MARKUP: 6, "mixed": 5, "rare": 1})
    table.loc[0, ["ewes", "grass_ha"]] = 777, 90
    scotfarm.validate(table, skip=OPTIONAL, out=tmp_path)
    page, text = Page(tmp_path), (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "holding-" not in text and MARKUP not in text and MARKUP in page.words
    # Mixed farms go in with the rare one, or it would be all farms less the other types.
    assert "rare" not in page.words and "Together: Mixed; smaller groups" in page.words
    assert [row[4] for row in rows(page, "Herds") if len(row) > 1][-3:] == ["[c]"] * 3
    assert [row[4] for row in rows(page, "Areas") if row[0] == "Record"][-1] == "16"  # 15.5 ha


def test_a_handful_of_farms_gets_no_figures(tmp_path):
    found = scotfarm.validate(farms(cereals=2), skip=OPTIONAL[1:], out=tmp_path)
    assert len(found.findings) == 2 and all("not shown" in each for each in found.findings)
    assert len(Page(tmp_path).tables) == 1  # Of versions


@pytest.mark.slow
def test_a_response_that_few_farms_have_is_left_out(tmp_path):
    table = farms(cereals=5)
    table.loc[0, "potatoes_ha"] = 3
    scotfarm.validate(table, skip=OPTIONAL[1:], out=tmp_path)
    assert [row[0] for row in rows(Page(tmp_path), "at a rise of 10%")] == ["Oats"]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["--skip", "hindcst"], "Did you mean 'hindcast'?"),
        (["--skip", "sensitivity", "--all-assumptions"], "which is skipped"),
        (["--set", "prices.scale.milk=2"], "sets its own prices"),
        (["--set", "calibration.method=pmp"], "sets its own prices"),
        (["--set", "assumptions.grass.utilisaton=0.5"], "grass.utilisation"),
        (["--workers", "0"], "workers"),
    ],
)
def test_a_bad_call_writes_nothing(command, arguments, told):
    farms(cereals=1).to_csv("mine.csv", index=False)
    code, _, err = command("validate", "mine.csv", *arguments)
    assert code == 2 and told in err
    assert not Path("runs").exists()


def test_a_file_with_no_usable_record_is_refused():
    with pytest.raises(scotfarm.InputError, match=r"No record can be used\.\n.*oats_ha"):
        scotfarm.validate(frame({"oats_ha": -1}))


def test_the_first_format_still_opens_and_loses_no_column(tmp_path):
    folder = shutil.copytree(STORED / "validation", tmp_path / "old")
    info = read_info(folder, VALIDATION)
    old = {name: pd.read_csv(folder / name) for name in ("fit.csv", "problems.csv")}
    assert list(old["fit.csv"]["record"]) == [10, 10]
    scotfarm.validate(STORED / "farms.csv", skip=OPTIONAL, out=folder, overwrite=True)
    assert info.keys() <= read_info(folder, VALIDATION).keys()
    for name, table in old.items():
        assert set(table) <= set(pd.read_csv(folder / name))
