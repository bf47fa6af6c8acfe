"""Rows of units, repeated headers and notes are told from farms."""

import pytest
from pytest import approx

from scotfarm import InputError
from scotfarm.market.files.names import Names
from scotfarm.market.files.series import read_series
from scotfarm.tables.table import Reading
from tests.support.farm_files import read, written
from tests.support.saving import save

pytestmark = pytest.mark.lowest_versions

ACRES_100 = 40.468564224


@pytest.mark.parametrize("label", ["", "Units", "Unit:", "id", "Holding"])
@pytest.mark.parametrize(
    "unit",
    [
        *("£ thousand", "thousand £", "£ thousands", "k£", "£k", "'000 £", "GBP 000", "£000s"),
        *("£ 000's", "(£ '000)", "£\N{RIGHT SINGLE QUOTATION MARK}000", "£1000"),
    ],
)
def test_a_row_of_units(tmp_path, label, unit):
    text = f"farm_id,Grass,Ewes,Subsidies\n{label},acres,head,{unit}\na,100,200,50\n"
    (record,) = read(written(tmp_path, text)).records
    assert record.numbers == approx({"grass_ha": ACRES_100, "ewes": 200, "subsidies_gbp": 50_000})


@pytest.mark.parametrize("form", ["titles.xlsx", "titles.csv", "plain.parquet"])
def test_a_row_of_units_may_repeat_the_headers_own(tmp_path, form):
    rows = [
        ["farm_id", "farm_type", "year", "grass_ha", "Oats", "bps_gbp"],
        ["Units", "text", "year", "ha", "acres", "£'000"],
        ["1", "dairy", "2014", "7", "100", "2"],
    ]
    (record,) = read(save(rows, tmp_path, form)).records
    assert record.text["farm_type"] == "dairy"
    assert record.numbers == approx(
        {"year": 2014, "grass_ha": 7, "oats_ha": ACRES_100, "bps_gbp": 2000}
    )


@pytest.mark.parametrize("units", [",roods,head", ",ha,LU", ",ha,000s", "Units,roods,score"])
def test_a_unit_that_is_not_known_is_refused_and_not_dropped(tmp_path, units):
    with pytest.raises(InputError, match="cannot be turned into"):
        read(written(tmp_path, f"farm_id,Grass,Ewes\n{units}\na,100,200\n"))


def test_a_first_farm_with_no_figures_is_not_a_row_of_units(tmp_path):
    survey = read(written(tmp_path, "farm_id,organic,ewes\na,no,n/a\nb,yes,5\n"))
    assert [(r.farm_id, bool(r.problems)) for r in survey.records] == [("a", True), ("b", False)]


def test_a_row_of_units_in_a_price_file(tmp_path):
    path = written(tmp_path, "Year,Beef,Milk\nUnits,p/kg,ppl\n2014,400,30\n2015,440,24\n")
    found = read_series(str(path), Reading(), Names(["beef", "milk"]), lambda *_: None)
    values = {name: rows.values for name, rows in found.by_scenario[""].items()}
    assert values == {"beef": {2014: 400, 2015: 440}, "milk": {2014: 30, 2015: 24}}


HEADER = "farm_id,farm_type,grass_ha,ewes,suckler_cows"


@pytest.mark.parametrize("form", ["plain.csv", "plain.xlsx", "plain.parquet"])
@pytest.mark.parametrize(
    ("again", "column"),
    [
        ("farm_id,farm_type,grass_ha,suckler_cows,ewes", 4),
        ("farm_id,farm_type,grass_acres,ewes,suckler_cows", 3),
        ("farm_id,farm_type,grass_ha,ewes,", 5),
        ("farm_type,farm_id,grass_ha,ewes,suckler_cows", 1),
        ("Farm ID,Kind,Pasture,Cows,Sheep", 2),
    ],
)
def test_a_second_header_that_differs_is_refused(tmp_path, form, again, column):
    rows = [line.split(",") for line in (HEADER, "a,mixed,9,200,20", again, "b,mixed,9,20,200")]
    with pytest.raises(InputError, match=f"row 3, column {column}: a second header"):
        read(save(rows, tmp_path, form))


def test_a_second_header_may_be_styled_otherwise_and_have_the_same_units(tmp_path):
    text = "farm_id,Oats\n,acres\na,100\nFarm ID,OATS\n,{}\nb,100\n"
    survey = read(written(tmp_path, text.format("acres")))
    assert [r.numbers["oats_ha"] for r in survey.records] == approx([ACRES_100] * 2)
    with pytest.raises(InputError, match=r"row 5, column 2: .*'Oats \(ha\)' where"):
        read(written(tmp_path, text.format("ha")))


def test_a_farm_whose_labels_are_also_headers_is_a_farm(tmp_path):
    survey = read(written(tmp_path, "farm_id,farm_type,Cereals\ncereals,cereals,80\n"))
    assert survey.records[0].numbers == {"cereals_ha": 80}


@pytest.mark.parametrize(
    ("last", "ewes"),
    [
        ("# 2,100,200,,,", 200),
        ("Key Farm: East,100,200,1,1,1", 200),
        ("* Mains of Tarves,100,200,,,", 200),
        ("(a) North,100,200,,,", 200),
        ("Hill Farm,n/a,n/a,,,", None),
        ("Hill Farm,#REF!,,,,", None),
        ("Hill Farm,,[c],,,", None),
    ],
)
def test_a_last_farm_is_not_a_note(tmp_path, last, ewes):
    text = f"farm_id,grass_ha,ewes,suckler_cows,dairy_cows,oats_ha\na,9,9,1,1,1\n{last}\n"
    _, record = read(written(tmp_path, text)).records
    assert (record.numbers.get("ewes"), bool(record.problems)) == (ewes, ewes is None)


@pytest.mark.parametrize(
    "note", ["Source: our survey, 2016", "# Written by our office, 2016", "Note 1: rounded,,"]
)
def test_a_note_with_a_year_in_it_is_still_a_note(tmp_path, note):
    survey = read(written(tmp_path, f"farm_id,grass_ha,ewes\na,9,9\n{note}\n"))
    assert len(survey.records) == 1 and "row 3 is taken as a note" in survey.warnings[0]
