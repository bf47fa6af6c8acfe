"""Small tables have no flags, so their messages must say how to change the file."""

import re

import pandas as pd
import pytest

from scotfarm.errors import InputError
from scotfarm.tables.columns import Columns

pytestmark = pytest.mark.lowest_versions


@pytest.mark.parametrize("cell", ["7.250", "7,250", "£7.250"])
def test_the_advice_on_an_unclear_decimal_mark_works(tmp_path, cell):
    def read(written):
        (path := tmp_path / "yields.csv").write_text(f"year;oats\n2020;{written}\n", "utf-8")
        return Columns(path, ["year", "oats"]).numbers("oats")[0, 0]

    with pytest.raises(InputError, match="row 2, column 'oats'") as refused:
        read(cell)
    advice = re.search(r"as (\S+) if it is for decimals, or as (\S+) if", str(refused.value))
    assert [read(each) for each in advice.groups()] == [7.25, 7250]


def test_no_flag_is_advised_for_a_sheet_or_an_encoding(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "yields.xlsx", engine="xlsxwriter") as book:
        for name in ("old", "new"):
            pd.DataFrame({"year": [2020], "oats": [7]}).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(InputError, match=r"old, new\. Save the right one as a file of its own"):
        Columns(path, ["year", "oats"])

    (path := tmp_path / "sites.csv").write_text("site,oats\nCrêt,7\n", "cp1252")
    (note,) = Columns(path, ["site", "oats"]).table.notes
    assert note.endswith("if accents are wrong, save it as UTF-8")
