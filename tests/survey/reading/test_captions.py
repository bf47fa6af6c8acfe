"""What a farm file says of its figures outside its headers is read, or stops the run."""

import pandas as pd
import pyreadstat
import pytest
from pytest import approx

from scotfarm import InputError
from scotfarm.batch.job import plan_job
from tests.support.workbooks import WRITERS, write_workbook

pytestmark = pytest.mark.lowest_versions

ACRES_100 = 40.468564224
OURS = "farm_id,year,grass_ha,ewes,oats_yield_t_ha,overheads_gbp\na,2015,100,300,6,5000\n"
BARE = "farm_id,year,Grass,Ewes,Oats yield,Overheads\na,2015,100,300,6,5000\n"
FADN = "ID,YEAR,SE035,SE071,SE095,SE420\n1,2015,5,90,10,3000\n"


def read(path, **settings):
    return plan_job(path, (), {f"farms.{name}": value for name, value in settings.items()})[1]


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "farms.csv").write_text(text, encoding="utf-8")
        return tmp_path / "farms.csv"

    return write


def placed(words, table, where):
    header, row = table.splitlines()
    return {
        "title": f'"{words}"\n\n{table}',
        "note": f'{table}\n"Note: {words}"\n',
        "column": f'{header},Units\n{row},"{words}"\n',
        "between": f'{table}"{words}",,,,,\nb{row[1:]}\n',
    }[where]


PLACES = ["title", "note", "column", "between"]
UNITS = [
    *("Areas in acres", "acres", "Land (ac)", "Area in square kilometres", "Yields in t/acre"),
    *("£'000", "£000s", "Money in £ thousand", "Thousands of pounds", "GBP 000", "£m", "£1,000"),
    *("All figures in thousands", "Stock ('000 head)", "Areas in 1,000 ha", "Values in euro"),
    *("EUR", "Accounts in US dollars", "Costs in £ per hectare", "Results per hectare", "£/cow"),
    *("Stock in livestock units", "Figures as % of output", "In 2023-24 prices"),
]


@pytest.mark.parametrize("where", PLACES)
@pytest.mark.parametrize("words", UNITS)
def test_a_unit_that_the_headers_do_not_have_stops_the_run(written, words, where):
    for table in (OURS, BARE):
        with pytest.raises(InputError, match=r"row \d.* says"):
            read(written(placed(words, table, where)))


@pytest.mark.slow
@pytest.mark.parametrize("where", PLACES[:3])
@pytest.mark.parametrize(
    "words",
    [
        *("Areas in hectares and money in £", "Farms of over 50 acres", "Green Acres Estate"),
        *("Rounded to the nearest £000", "Rounded to the nearest thousand", "£1 = €1.17"),
        *("Output above £25k", "Sales under £1 million", "Farms over 1,000 ha", "In 2015 prices"),
        *("Converted from acres", "Yields in tonnes per hectare", "Survey of 2000 farms"),
        *("Support was paid at £160 per ha", "Over £1,000 a year", "European farms, 10% sample"),
        "Areas were given in acres and converted to hectares",
    ],
)
def test_words_that_state_no_other_unit_change_nothing(written, words, where):
    for table in (OURS, BARE):
        clean = read(written(table)).records[0].numbers
        assert read(written(placed(words, table, where))).records[0].numbers == clean


def test_a_title_that_may_be_about_another_column_brings_a_warning(written):
    text = "{} in £'000\nfarm_id,ewes,Net worth (£'000),overheads_gbp\na,300,900,5000\n"
    assert (
        "read as their headers say: 'overheads_gbp'"
        in read(written(text.format("Assets"))).warnings[0]
    )
    with pytest.raises(InputError, match="state another unit: 'overheads_gbp'"):
        read(written(text.format("All money")))


@pytest.mark.slow
@pytest.mark.parametrize("form", WRITERS)
def test_merged_headings_over_a_header_of_two_rows_are_read(tmp_path, form):
    rows = [
        ["Our survey"],
        ["Farm ID", "Year", "Acres", None, "Ewes", "Accounts (£'000)", None],
        [None, None, "Grass", "Oats", None, "overheads_gbp", "Subsidies (£k)"],
        ["a", 2015, 100, 200, 300, 45, 12],
    ]
    merged = [(0, 0, 0, 6), (1, 2, 0, 0), (1, 2, 1, 1), (1, 1, 2, 3), (1, 2, 4, 4), (1, 1, 5, 6)]
    survey = read(write_workbook(tmp_path / f"a.{form}", rows, merged))
    assert not survey.warnings and survey.records[0].numbers == approx(
        {"year": 2015, "grass_ha": ACRES_100, "oats_ha": 2 * ACRES_100, "ewes": 300}
        | {"overheads_gbp": 45_000, "subsidies_gbp": 12_000}
    )
    rows[2][2] = "grass_ha"
    with pytest.raises(InputError, match=r"'grass_ha \(acres\)' is in a unit that cannot"):
        read(write_workbook(tmp_path / f"a.{form}", rows, merged))


def test_a_header_of_two_rows_in_a_text_file(written):
    text = "farm_id,farm_type,year,Stock,\n,,,Ewes,Sucklers\na,mixed,2015,300,20\n"
    assert read(written(text)).records[0].numbers == {"year": 2015, "ewes": 300, "suckler_cows": 20}


def test_a_heading_that_is_not_merged_reaches_to_the_next(written):
    text = ",£'000,,{}\nfarm_id,Assets,Debts,overheads_gbp,ewes\na,900,50,5000,300\n"
    assert read(written(text.format("£"))).records[0].numbers["overheads_gbp"] == 5000
    with pytest.raises(InputError, match=r"row 1 says '£'000'.*'overheads_gbp'"):
        read(written(text.format("")))


@pytest.mark.parametrize("heading", ["Sold", "Price (£/head)", "Output", "Deaths (%)"])
def test_a_heading_that_makes_a_herd_something_else_stops_the_run(written, heading):
    path = written(f",,{heading}\nfarm_id,Ewes,Lambs\na,300,90\n")
    with pytest.raises(InputError, match="of 'Lambs', which is not what the model reads"):
        read(path)
    assert read(path, keep=["Lambs"]).records[0].numbers == {"ewes": 300}


@pytest.mark.slow
@pytest.mark.parametrize("heading", ["Values", "Livestock", "Type", "Numbers (June)"])
def test_a_heading_that_only_groups_herds_changes_nothing(written, heading):
    survey = read(written(f",{heading},\nfarm_id,Ewes,Lambs\na,300,90\n"))
    assert survey.records[0].numbers == {"ewes": 300, "lambs": 90}


@pytest.mark.parametrize("name", ["Farms (£000)", "areas_acres", "EUR"])
def test_a_unit_in_the_name_of_the_sheet_stops_the_run(tmp_path, name):
    rows = [line.split(",") for line in OURS.splitlines()]
    with pytest.raises(InputError, match="the sheet's name says"):
        read(write_workbook(tmp_path / "a.xlsx", rows, name=name))


def test_a_variables_label_gives_its_unit(tmp_path):
    farms = pd.DataFrame({"farm_id": ["a"], "grass": 100.0, "ewes": 300.0, "overheads": 45.0})
    labels = ["Holding", "Grass, in acres", "Ewes over 40 kg", "Fixed costs (£'000)"]
    pyreadstat.write_dta(farms, str(tmp_path / "a.dta"), column_labels=labels)
    assert read(tmp_path / "a.dta").records[0].numbers == approx(
        {"grass_ha": ACRES_100, "ewes": 300, "overheads_gbp": 45_000}
    )


@pytest.mark.slow
@pytest.mark.parametrize("other", ["EUR", "€", "JPY"])
def test_one_row_in_another_currency_stops_the_run(written, other):
    path = written(f"farm_id,currency,ewes,bps_gbp\na,GBP,300,5000\nb,{other},300,5000\n")
    with pytest.raises(InputError, match="row 3, column 'currency' says"):
        read(path)
    assert len(read(path, only={"currency": "GBP"}).records) == 1


def test_a_surveys_layout_and_a_mapping_heed_a_title_too(written, tmp_path):
    assert read(written(f"Values in euro; stock in LU\n{FADN}")).records[0].numbers["ewes"] == 50
    for title in ("Values in £", "1000 EUR", "In national currency"):
        with pytest.raises(InputError, match=r"row 1 says .*'SE420'"):
            read(written(f"{title}\n{FADN}"))
    path, mapping = written("In £'000\nfarm_id,ewes,Aid\na,300,5\n"), tmp_path / "map.toml"
    mapping.write_text('[columns]\nbps_gbp = "Aid"', encoding="utf-8")
    with pytest.raises(InputError, match="state no unit: 'Aid'"):
        read(path, mapping=mapping)
    mapping.write_text('[columns]\nbps_gbp = { sum = "Aid", times = 1000 }', encoding="utf-8")
    assert read(path, mapping=mapping).records[0].numbers["bps_gbp"] == 5000


def test_a_year_that_is_only_in_the_title_brings_a_warning(written):
    survey = read(written("Accounts for 2014-15\nfarm_id,ewes,bps_gbp\na,300,5000\n"))
    assert "row 1 says 'Accounts for 2014-15', but there is no year column" in survey.warnings[0]


def test_each_row_is_held_to_its_own_price_basis(written):
    text = "farm_id,year,price_basis,ewes,bps_gbp\na,2015,2015,9,900\nb,2020,{},9,900\n"
    assert len(read(written(text.format(2020))).records) == 2
    with pytest.raises(InputError, match="the money in row 3 would be uprated from its year, 2020"):
        read(written(text.format(2015)))


@pytest.mark.parametrize(
    "title",
    [
        *("Costs per hectare", "Outputs and costs are per cow", "Overheads as % of output"),
        *("Figures are monthly", "Stock numbers in hundreds", "Change on previous year"),
    ],
)
def test_a_title_that_makes_the_figures_rates_or_changes(written, title):
    with pytest.raises(InputError, match="row 1 says"):
        read(written(placed(title, BARE, "title")))


@pytest.mark.parametrize(
    "title", ["Euro-area comparison", "Monthly extract", "Costs per hectare are in another file"]
)
def test_a_title_that_only_mentions_a_currency_or_a_rate(written, title):
    assert read(written(placed(title, OURS, "title"))).numbers["overheads_gbp"] == approx([5000])


def test_currency_codes_under_any_header(written):
    text = "farm_id,grass_ha,overheads_gbp,paid in\na,100,5000,GBP\nb,100,5000,{}\n"
    assert read(written(text.format("GBP"))).numbers["overheads_gbp"] == approx([5000, 5000])
    with pytest.raises(InputError, match="row 3, column 'paid in'"):
        read(written(text.format("EUR")))


@pytest.mark.parametrize("year", ["2015p", "2015-16 (provisional)", "2015/16 [r]", "2015*"])
def test_a_year_may_be_marked(written, year):
    assert read(written(OURS.replace("2015", year))).years == {2015}


def test_a_title_that_speaks_of_the_average_farm(written):
    survey = read(written(placed("Results per average farm", OURS, "title")))
    assert "farms.group_averages" in [warning.code for warning in survey.warnings]
