"""A unit that only a number format shows is named in a warning."""

import openpyxl
import pytest

from tests.support.farm_files import read


@pytest.mark.parametrize(
    ("header", "code", "sign"),
    [
        ("overheads_gbp", "[$€-2] #,##0", "€"),
        ("overheads_gbp", '"$"#,##0', "$"),
        ("overheads_gbp", "0%", "%"),
        ("overheads_gbp", "0.0%", "%"),
        ("overheads_gbp", "[$£-809]#,##0", ""),
        ("Overheads (€)", "[$€-2] #,##0", ""),
    ],
)
def test_a_sign_that_the_header_lacks(tmp_path, header, code, sign):
    book = openpyxl.Workbook()
    book.active.append(["farm_id", "year", "grass_ha", header])
    book.active.append(["a", 2020, 80, 9000])
    book.active["D2"].number_format = book.active["A2"].number_format = code
    book.save(tmp_path / "farms.xlsx")
    said = [w for w in read(tmp_path / "farms.xlsx").warnings if w.code == "table.number_format"]
    assert [f"'{sign}' under '{header}'," in each for each in said] == [True] * bool(sign)
