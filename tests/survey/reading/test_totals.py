"""A row that adds up or averages the others is not run as a farm."""

import pytest

from tests.support.farm_files import read, written

pytestmark = pytest.mark.lowest_versions


def farms(tmp_path, *names):
    rows = "".join(f'"{name}",5\n' for name in names)
    return read(written(tmp_path, f"farm_id,ewes\n{rows}"))


@pytest.mark.parametrize(
    "name",
    [
        *("Average", "Mean", "Sum", "All", "Total farms", "Total (2 farms)", "Scotland total"),
        *("TOTAL:", "Sub-total", "Grand Total", "Dairy total", "Weighted average", "Overall"),
        *("all_farms", "All farm types", "Average per farm", "Total, 2 farms", "Median"),
    ],
)
def test_a_total_is_left_out_with_a_warning(tmp_path, name):
    survey = farms(tmp_path, "a", "b", name)
    assert [r.farm_id for r in survey.records] == ["a", "b"]
    assert "not run as farms: 4" in survey.warnings[0]


@pytest.mark.parametrize("name", ["Dairy average", "Total Farming Ltd", "All dairy farms", "Max"])
def test_what_may_be_a_total_is_rejected(tmp_path, name):
    first, second = farms(tmp_path, "a", name).records
    assert not first.problems and "looks like a total" in second.problems[0].cause


@pytest.mark.parametrize(
    "names",
    [
        ("Allanton", "All Saints", "Summerhill", "Meanwood", "Sum Hill", "Scotland", "dairy_mean"),
        ("Dairy average", "Mixed average"),
        ("Average",),
    ],
)
def test_farms_with_such_names_are_run(tmp_path, names):
    assert [r.farm_id for r in farms(tmp_path, *names).records if not r.problems] == list(names)


@pytest.mark.parametrize("last", ["3,Average,North", "3,dairy,Total", "3,dairy,All regions"])
def test_a_total_may_be_named_in_the_type_or_region(tmp_path, last):
    text = f"farm_id,farm_type,region,ewes\n1,dairy,North,5\n{last},5\n"
    assert [r.farm_id for r in read(written(tmp_path, text)).records] == ["1"]


def test_a_total_in_a_grouping_column_brings_a_warning(tmp_path):
    survey = read(written(tmp_path, "farm_id,size,ewes\n1,Small,5\n2,Total,5\n"))
    assert "column 'size' says 'Total' in row 3" in survey.warnings[0]


def fadn_weights(tmp_path, *rows, **settings):
    text = "YEAR;COUNTRY;REGION;TF8;SIZ6;SYS02;SE035;SE071;SE085\n"
    text += "".join(f"2014;(UKI) UK;{row};1;90;50\n" for row in rows)
    return [r.numbers["weight"] for r in read(written(tmp_path, text), **settings).records]


def test_fadn_totals_over_any_class_are_left_out_unless_asked_for(tmp_path):
    rows = (
        "(431) Scotland;(5) Milk;(5) 100-500;600",
        "(431) Scotland;(5) Milk;(6) >500;400",
        "(431) Scotland;(5) Milk;Total;1000",
        "Total;(5) Milk;(6) >500;3000",
        "(431) Scotland;(0) Total (all types);(6) >500;900",
    )
    assert fadn_weights(tmp_path, *rows) == [600, 400]
    assert fadn_weights(tmp_path, *rows, **{"only.SIZ6": "Total"}) == [1000]


def test_a_fadn_table_that_is_not_split_by_size_is_run(tmp_path):
    rows = ("Total;(5) Milk;Total;600", "Total;(8) Mixed;Total;400", "Total;Total;Total;1000")
    assert fadn_weights(tmp_path, *rows) == [600, 400]
