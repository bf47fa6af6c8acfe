"""Merged cells, hidden parts and stray cells in each format of workbook."""

import zipfile
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

from scotfarm import InputError, check
from scotfarm.batch.job import plan_job
from tests.support.workbooks import WRITERS, write_workbook

pytestmark = pytest.mark.lowest_versions


@pytest.fixture(params=WRITERS)
def workbook(request, tmp_path):
    return partial(write_workbook, tmp_path / f"farms.{request.param}")


def read(path):
    return plan_job(path, (), {})[1]


def said(survey):
    return "\n".join(survey.warnings)


HEADER = ["farm_id", "farm_type", "year", "grass_ha", "ewes", "suckler_cows"]
FARMS = [HEADER, *([name, "mixed", 2016, 80, 300, 20] for name in "abc")]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_cells_merged_down_any_column_read_as_if_each_were_typed(workbook, seed):
    rng = np.random.default_rng(seed)
    rows, merged = [HEADER, *([f"f{n}"] for n in range(8))], []
    clean = [list(row) for row in rows]
    choices = [["dairy", "mixed"], [2014, 2019], [40.5, 90], [100, 250], [0, 12]]
    for column, values in enumerate(choices, 1):
        cuts = [1, *sorted(rng.choice(range(2, 9), 3, replace=False).tolist()), 9]
        for top, end in pairwise(cuts):
            value = values[rng.integers(2)]
            merged += [(top, end - 1, column, column)] * (end - top > 1)
            for row in range(top, end):
                rows[row].append(value if row == top else None)
                clean[row].append(value)
    survey = read(workbook(rows, merged))
    assert "is read in every row that it covers" in said(survey)
    assert survey.records == read(workbook(clean)).records


def test_a_record_that_is_two_rows_tall_is_one_farm(workbook):
    survey = read(workbook([*FARMS[:2], [], FARMS[2]], [(1, 2, n, n) for n in range(6)]))
    assert [r.farm_id for r in survey.records] == ["a", "b"] and not survey.warnings


@pytest.mark.slow
def test_cells_merged_across_columns(workbook):
    rows = [
        ["farm_id", "owner", "ewes", "suckler_cows", "grass_ha"],
        ["a", "n/a", None, 5, 80],
        ["b", "Reid", 60, None, 80],
        [],
        ["Source: our own survey"],
    ]
    survey = read(workbook(rows, [(1, 1, 1, 2), (2, 2, 2, 3), (4, 4, 0, 4)]))
    withheld, shared = survey.records
    assert [(p.column, p.value) for p in withheld.problems] == [("ewes", "n/a")]
    assert shared.numbers == {"ewes": 60, "grass_ha": 80}
    assert "under the first only: C3:D3" in said(survey)


@pytest.mark.slow
def test_hidden_rows_and_columns_are_read_and_named(workbook):
    survey = read(workbook([["Our farms"], [], *FARMS], hidden_rows=[0, 4], hidden_columns=[4]))
    assert [record.numbers["ewes"] for record in survey.records] == [300] * 3
    assert "1 row is hidden, and was read: row 5." in said(survey)
    assert "1 column is hidden, and was read: column 'ewes'." in said(survey)
    assert "2 rows are hidden, and were read: rows 2, 4." in said(
        read(workbook(FARMS, hidden_rows=[1, 3]))
    )
    assert not read(workbook(FARMS)).warnings


@pytest.mark.parametrize("workbook", ["xlsx", "xls"], indirect=True)
def test_a_hidden_sheet_is_named(workbook):
    assert "sheet 'Farms': the sheet is hidden" in said(read(workbook(FARMS, hidden=True)))


@pytest.mark.slow
def test_a_farm_far_below_the_others_keeps_its_row_and_figures(workbook):
    far = {(60_000, column): cell for column, cell in enumerate(["z", "mixed", 2016, 7, 8, 9])}
    survey = read(workbook([[], [], *FARMS], cells=far | {(60_000, 40): "x"}, hidden_rows=[60_000]))
    assert [record.row for record in survey.records] == [4, 5, 6, 60_001]
    assert survey.records[-1].numbers == {"year": 2016, "grass_ha": 7, "ewes": 8, "suckler_cows": 9}
    assert "column 41 has no header" in said(survey) and "read: row 60001" in said(survey)


@pytest.mark.parametrize("workbook", ["xlsx"], indirect=True)
def test_an_error_stays_in_its_cell_when_gaps_are_closed(workbook):
    path = workbook([[], *FARMS], cells={(3, 4): "=1/0", (90_000, 30): "x"})
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(b"</f><v>0</v>", b"</f>"))
    assert check(path, fit=False).problems[["row", "column"]].values.tolist() == [[4, "ewes"]]


@pytest.mark.parametrize("workbook", ["xlsx", "ods"], indirect=True)
def test_a_stray_cell_past_the_limit_is_named(workbook):
    with pytest.raises(InputError, match=r"too large.* as far as CW900001"):
        read(workbook(FARMS, cells={(900_000, 100): "x"}))
