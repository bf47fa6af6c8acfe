"""The report's two files: when they are written, and that they agree. Also ways to read them."""

import json
import re
import shutil
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import openpyxl
import pytest

import scotfarm
from benchmarks.report import enlarge
from scotfarm import InputError
from tests.support import flat
from tests.support.farms import ROOT, frame
from tests.support.reports import (
    MARKUP,
    Page,
    Workbook,
    sample_run,
    workbook_tables,
)

REPORTS = {"report.html", "report.xlsx"}
FIVE = frame(*({"oats_ha": 10 + n} for n in range(5)))


def as_a_spreadsheet_shows(cell):
    if not isinstance(cell.value, int | float):
        return (cell.value or "").strip()
    if cell.number_format == "General":
        return str(cell.value)
    plus, *minus = cell.number_format.split(";")
    pattern = (minus[0] if minus else f"-{plus}") if cell.value < 0 else plus
    sign, decimals, percent = re.fullmatch(r"([+-]?)#,##0\.?(0*)(%?)", pattern).groups()
    value = abs(Decimal(f"{cell.value:.15g}")) * (100 if percent else 1)
    value = value.quantize(Decimal(10) ** -len(decimals), ROUND_HALF_UP)
    return f"{sign.replace('-', chr(0x2212))}{value:,f}{percent}"


@pytest.mark.slow
def test_the_page_and_the_workbook_agree_in_every_cell():
    page, book = Page(sample_run().folder).tables, workbook_tables(sample_run().folder)
    assert list(page) == list(book) and len(page) > 60
    for caption, rows in page.items():
        for texts, cells in zip(rows, book[caption][1:], strict=True):
            assert texts == [as_a_spreadsheet_shows(cell) for cell in cells[: len(texts)]], caption


@pytest.mark.slow
def test_the_workbook_has_real_numbers_with_units_and_no_formulas():
    tables = workbook_tables(sample_run().folder)
    header, baseline, *_ = next(iter(tables.values()))
    assert header[1].value == "Income (£ a farm)"
    assert (baseline[1].data_type, baseline[1].number_format) == ("n", "#,##0")
    book = openpyxl.load_workbook(sample_run().folder / "report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"n", "s"}
    texts = {str(cell.value).strip() for cell in cells}
    assert {MARKUP, "=1+1", "{=1+1}", "<r>&</r>", "=no-lfass"} <= texts


@pytest.mark.slow
def test_users_text_is_not_markup_in_the_page():
    page = Page(sample_run().folder)
    assert MARKUP in page.words and "<b>tariffs" in page.words
    assert page.tags.count("script") == 3 and not {"b", "r"} & {*page.tags}


@pytest.mark.slow
def test_the_size_does_not_grow_with_the_number_of_farms(tmp_path):
    sizes = []
    for copies in (8, 32):  # 400 and 1,600 farms
        enlarge(sample_run().folder, tmp_path / str(copies), copies)
        sizes.append(
            [path.stat().st_size for path in scotfarm.write_report(tmp_path / str(copies))]
        )
    assert sum(sizes[0]) < 3e6
    assert sizes[1] == pytest.approx(sizes[0], rel=0.03)


@pytest.mark.slow
def test_a_run_owns_its_report(tmp_path):
    def reports():
        return {path.name for path in tmp_path.glob("report.*")}

    run = flat.run(FIVE, out=tmp_path)
    assert reports() == REPORTS
    flat.run(FIVE, out=tmp_path, overwrite=True, report=False)
    assert not reports()
    assert {path.name for path in scotfarm.write_report(run)} == reports() == REPORTS
    flat.run(FIVE, out=tmp_path, overwrite=True, report=False)
    assert not reports()


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(REPORTS))
def test_a_users_file_with_a_reports_name_is_never_lost(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="would be lost"):
        flat.run(FIVE, out=tmp_path, overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    for _ in range(2):
        flat.run(FIVE, out=tmp_path, overwrite=True, report=False)
    with pytest.raises(InputError, match="would be lost"):
        scotfarm.write_report(tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_a_run_in_the_first_format_has_a_report(tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored/format-1/run", tmp_path / "run")
    before = json.loads((folder / "run.json").read_text())
    scotfarm.write_report(folder)
    assert "This report has no figures, as fewer than 5 sample farms" in Page(folder).words
    scotfarm.write_report(folder, least_farms=1)
    # 10 ha of oats at 5 t, and 100 a tonne less.
    assert Workbook(folder).table("per farm, a year")["cheap-oats"]["Income"] == -5000
    for words in ("Nothing is suppressed", "made before that was stored", "N2O from soils alone"):
        assert words in Page(folder).words
    after = json.loads((folder / "run.json").read_text())
    assert after == before | {"files": [*before["files"], *sorted(REPORTS)]}


@pytest.mark.slow
def test_the_commands(command):
    FIVE.assign(tenure="owned").to_csv("farms.csv", index=False)
    run = ("run", "farms.csv", "-s", "no-bps", "--set", "prices.source=flat", "--out", "r")
    assert command(*run, "--no-report")[0] == 0 and not Path("r/report.html").exists()
    code, out, _ = command("report", "r", "--by", "tenure", "--baseline", "no-bps")
    assert code == 0 and "report.xlsx" in out
    assert "owned" in Workbook(Path("r")).table("baseline: mean income and its change")
    for wrong, hint in (
        (("r", "--by", "tenur"), "Did you mean 'tenure'?"),
        (("r", "--by", "farm_id"), "would name single farms"),
        (("r", "--baseline", "nobps"), "Did you mean 'no-bps'?"),
        (("r", "--least-farms", "0"), "--least-farms"),
        (("elsewhere",), "not a complete run folder"),
    ):
        code, _, err = command("report", *wrong)
        assert code == 2 and hint in err


@pytest.mark.slow
@pytest.mark.parametrize("name", ["summary.parquet", "annual.parquet", "completion.csv"])
def test_a_damaged_run_is_refused_by_name(tmp_path, name):
    flat.run(FIVE, out=tmp_path, report=False)
    (tmp_path / name).write_bytes(b"cut short")
    with pytest.raises(InputError, match=f"{name}: is missing or damaged"):
        scotfarm.write_report(tmp_path)


def test_a_run_with_no_folder_has_nowhere_for_a_report():
    with pytest.raises(InputError, match="no folder"):
        scotfarm.write_report(flat.run(FIVE))
