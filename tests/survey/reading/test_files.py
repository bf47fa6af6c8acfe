"""Farm files as people save them give the same result as a clean one, or are refused."""

import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter
import xlwt
from pandas.testing import assert_frame_equal
from pytest import approx

from scotfarm import InputError
from scotfarm.tables import limits
from tests.support import flat, saving
from tests.support.farm_files import read, written
from tests.support.sas7bdat import write_sas7bdat
from tests.support.saving import FORMS, save

pytestmark = pytest.mark.lowest_versions

ROWS = [
    ["farm_id", "year", "owner", "ewes", "grass_ha", "other_income_gbp", "bps_gbp"],
    ["007", "2014-15", 'Ó Néill; café, "east"', 1200, 210.5, -1234.5, 21000],
    ["1e3", "2014/15", "B", 85, 1.125, 0, 1234567.25],
]


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_results(tmp_path, form):
    summary = flat.run(save(ROWS, tmp_path, form)).summary
    assert_frame_equal(summary, flat.run(saving.as_frame(ROWS)).summary, check_exact=True)
    assert list(summary["farm_id"]) == ["007", "1e3"] and summary["owner"][0] == ROWS[1][2]
    assert list(summary["account_other_income_gbp"]) == [-1234.5, 0]


def random_rows(rng):
    def words():
        return "".join(rng.choice(list("abéß0 ,;'\"=-£"), rng.integers(1, 9))).strip() or "x"

    def figure(most):
        return round(float(rng.uniform(1, most)), int(rng.integers(0, 5)))

    header = [
        "farm_id",
        "region",
        "weight",
        "ewes",
        "oats_ha",
        "milk_price_p_l",
        "other_income_gbp",
    ]
    rows = [
        [
            f"00{n}{words()}",
            words(),
            figure(99),
            figure(5000),
            figure(900),
            figure(40) + 5,
            figure(1e7) - 5e6,
        ]
        for n in range(rng.integers(2, 9))
    ]
    rows[0][2] = 2.5  # Without one plain decimal, a file can be truly ambiguous.
    rows[-1][3] = None
    order = rng.permutation(len(header))
    return [[row[column] for column in order] for row in (header, *rows)]


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_any_records_read_back_the_same(tmp_path, form):
    for seed in range(8):
        header, *rows = table = random_rows(np.random.default_rng(seed))
        records = read(save(table, tmp_path, form)).records
        for row, record in zip(rows, records, strict=True):
            given = dict(zip(header, row, strict=True))
            assert not record.problems
            assert [record.text[name] for name in ("farm_id", "region")] == [
                given["farm_id"],
                given["region"],
            ]
            assert record.numbers == approx(
                {k: v for k, v in given.items() if isinstance(v, float)}, rel=1e-14
            )


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("  DAIRY  Cows ", "12", "dairy_cows", 12),
        ("Dairy cows (head)", "'12", "dairy_cows", 12),
        ("DairyCows", "+12", "dairy_cows", 12),
        ("No. of ewes", "1 200", "ewes", 1200),
        ("Winter wheat (ha)", "12.5", "winter_wheat_ha", 12.5),
        ("Winter wheat [acres]", "100", "winter_wheat_ha", 40.468564224),
        ("winter_wheat_area_ac", "100", "winter_wheat_ha", 40.468564224),
        ("Oats yield (t/acre)", "2", "oats_yield_t_ha", 4.942107629),
        ("Milk price (ppl)", "30", "milk_price_p_l", 30),
        ("Milk price, £ per litre", "£0.30", "milk_price_p_l", 30),
        ("Milk yield (kg/cow)", "7210", "milk_yield_l", 7000),
        ("Family labour (hours)", "3300", "family_labour_fte", 1.5),
        ("Beef calves per cow", "0.9", "beef_calves_per_cow", 0.9),
        ("Overheads (£)", "£1,234", "overheads_gbp", 1234),
        ("Overheads (£'000)", "12.5", "overheads_gbp", 12_500),
        ("Other income", "(£1,234)", "other_income_gbp", -1234),
        ("Other income", "-£1,234.50", "other_income_gbp", -1234.5),
        ("Other income", "1234-", "other_income_gbp", -1234),
        ("BPS £", " £-   ", "bps_gbp", 0),
        ("Ewes", "\N{EN DASH}", "ewes", 0),
        ("Year", "2014\N{EN DASH}15", "year", 2014),
    ],
)
def test_headers_units_and_numbers_as_they_are_written(tmp_path, header, cell, column, value):
    (record,) = read(written(tmp_path, f'Farm ID,fodder_ha,"{header}"\na,1,"{cell}"\n')).records
    assert not record.problems and record.numbers[column] == approx(value)


def test_units_in_a_row_of_their_own(tmp_path):
    survey = read(written(tmp_path, "farm_id,Oats,Ewes,note\n,acres,head,text\na,100,5,\n"))
    assert survey.records[0].numbers == approx({"oats_ha": 40.468564224, "ewes": 5})


@pytest.mark.parametrize(
    "mark", ["n/a", "N/A", "..", "[x]", "[c]", "#N/A", "*", "#REF!", "£5", "12%"]
)
@pytest.mark.parametrize("form", ["plain.csv", "plain.xlsx", "titles.ods", "plain.parquet"])
def test_a_suppressed_herd_never_becomes_no_herd(tmp_path, form, mark):
    rows = [["farm_id", "oats_ha", "ewes"], ["a", 5, mark], ["b", 5, "-"], ["c", 5, ""]]
    assert [bool(r.problems) for r in read(save(rows, tmp_path, form)).records] == [
        True,
        False,
        False,
    ]


def test_a_cell_in_error_is_not_an_empty_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(
            [["farm_id", "oats_ha", "ewes"], ["a", 5], ["b", 5], ["c", 5]]
        ):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=1/0", value="#DIV/0!")
        sheet.write_formula("C3", "=2*3", value="")
        sheet.write_formula("C4", "=2*3", value=6)
    old = xlwt.Workbook()
    sheet = old.add_sheet("Data")
    for column, (header, cell) in enumerate({"farm_id": "a", "oats_ha": 5}.items()):
        sheet.write(0, column, header), sheet.write(1, column, cell)
    sheet.write(0, 2, "ewes"), sheet.row(1).set_cell_error(2, "#REF!")
    old.save(str(tmp_path / "a.xls"))
    assert list(flat.check(tmp_path / "a.xlsx").problems["value"]) == [
        "#DIV/0!",
        "=formula that was never calculated",
    ]
    assert list(flat.check(tmp_path / "a.xls").problems["value"]) == ["#REF!"]
    save([["farm_id", "oats_ha", "ewes"], ["a", 5, 77]], tmp_path, "titles.ods")
    error = (
        b'office:value-type="string" office:string-value="" '
        b'calcext:value-type="error" xmlns:calcext="c"'
    )
    rezip(
        tmp_path / "titles.ods",
        "content.xml",
        b'office:value-type="float" office:value="77"',
        error,
    )
    assert list(flat.check(tmp_path / "titles.ods").problems["value"]) == ["#ERROR!"]


def rezip(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def test_coded_missing_values_are_withheld_and_labels_are_read(tmp_path):
    frame = pd.DataFrame(
        {"farm_id": [1, 2], "farm_type": [3, 3], "oats_ha": [5, 5], "ewes": [99, 8]}
    )
    labels = {"farm_type": {3: "Dairy"}}
    pyreadstat.write_sav(
        frame, str(tmp_path / "a.sav"), missing_ranges={"ewes": [99]}, variable_value_labels=labels
    )
    write_sas7bdat(frame.assign(ewes=[".S", 8], farm_type="Dairy"), tmp_path / "a.sas7bdat")
    for name in ("a.sav", "a.sas7bdat"):
        first, second = read(tmp_path / name).records
        assert "suppressed" in first.problems[0].cause
        assert (second.farm_id, second.text["farm_type"], second.numbers["ewes"]) == (
            "2",
            "Dairy",
            8,
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    ["farm_id;ewes\na;1.234\n", "farm_id\tewes\na\t1,234\n", 'farm_id,ewes\na,1.234\nb,"2,5"\n'],
)
def test_an_unclear_mark_is_refused_and_a_flag_settles_it(tmp_path, command, text):
    path = written(tmp_path, text)
    code, _, err = command("check", path)
    assert code == 2 and "row 2, column 'ewes'" in err and "--decimal comma" in err
    both = {read(path, decimal=mark).records[0].numbers["ewes"] for mark in ("point", "comma")}
    assert both == {1.234, 1234} and command("check", path, "--decimal", "comma")[0] == 0


def test_two_likely_sheets_are_refused_and_a_flag_settles_it(tmp_path, command):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, ewes in (("2023", 5), ("2024", -6)):
            sheet = book.add_worksheet(name)
            sheet.write_row(2, 0, ["farm_id", "ewes"]), sheet.write_row(3, 0, ["a", ewes])
    assert "sheets 2023, 2024. Choose one with --sheet NAME" in command("check", "a.xlsx")[2]
    assert command("check", "a.xlsx", "--sheet", "2023")[0] == 0
    assert (
        "a.xlsx, sheet '2024', row 4, column 'ewes'"
        in command("check", "a.xlsx", "--sheet", "2024")[2]
    )


def test_another_encoding_can_be_named(tmp_path):
    (tmp_path / "a.csv").write_bytes("farm_id,ewes\nŁódź,5\n".encode("cp1250"))
    assert "--encoding NAME" in read(tmp_path / "a.csv").warnings[0]
    (tmp_path / "mixed.csv").write_bytes("farm_id,ewes\né,5\n".encode() + b"\xe9,6\n")
    with pytest.raises(InputError, match="line 3: is not utf-8"):
        read(tmp_path / "mixed.csv")
    assert read(tmp_path / "a.csv", encoding="cp1250").records[0].farm_id == "Łódź"


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("diary_cows", "looks like 'dairy_cows'"),
        ("Suckler cow", "looks like 'suckler_cows'"),
        ("Wheat (ha)", "looks like 'winter_wheat_ha'"),
        ("Hill ewes", "looks like 'ewes'"),
        ("Sheep", "looks like 'ewes'"),
        ("Cows", "looks like 'dairy_cows'"),
        ("wieght", "looks like 'weight'"),
        ("subsidy_gbp", "looks like 'subsidies_gbp'"),
        ("Dairy cows (LU)", "cannot be turned into head"),
        ("Oats (acres)", "both give oats_ha"),
    ],
)
def test_a_header_that_would_be_misread_is_refused_unless_it_is_kept(tmp_path, header, message):
    path = written(tmp_path, f"farm_id,oats_ha,{header}\na,5,7\n")
    with pytest.raises(InputError, match=message):
        read(path)
    assert read(path, keep=header).records[0].passed == {header: "7"}


@pytest.mark.parametrize(
    "header",
    [
        "farm_size",
        "size_band",
        "tenure",
        "lfa",
        "age",
        "lambs_sold",
        "farm_name",
        "Oats (£)",
        "height",
    ],
)
def test_ordinary_grouping_columns_pass_through(tmp_path, header):
    survey = read(written(tmp_path, f"farm_id,oats_ha,{header}\na,5,7\n"))
    assert survey.records[0].passed == {header: "7"}


def test_likely_unit_slips_are_pointed_out(tmp_path):
    text = (
        "farm_id,dairy_cows,milk_price_p_l,milk_yield_l,overheads_gbp\na,90,0.3,"
        "7000,120\nb,90,30,1400,95\n"
    )
    check = flat.check(written(tmp_path, text))
    assert list(check.farms["status"] == "ok") == [False, True]
    for hint in (
        "'0.3' in row 2: is it in pounds a litre",
        "'1400' in row 3",
        "is it in thousands",
    ):
        assert any(hint in warning for warning in check.warnings), hint


def test_totals_notes_and_repeated_headers_are_not_farms_and_are_accounted_for(tmp_path):
    text = (
        "farm_id,ewes,oats_ha\na,5,1\nfarm_id,ewes,oats_ha\nHill Top,6,1\nTotal,11,"
        "2\nSource: us, 2016\n"
    )
    survey = read(written(tmp_path, text))
    assert [(r.farm_id, r.row) for r in survey.records] == [("a", 2), ("Hill Top", 4)]
    assert "row 6 is taken as a note" in survey.warnings[0] and "as farms: 5" in survey.warnings[1]


def test_check_shows_every_problem_at_once_with_or_without_the_fit(tmp_path, command):
    text = "farm_id,Ewes,Grass (acres),temporary_grass_ha,weight,note\n"
    path = written(tmp_path, text + "a,-1,10,50,0,x\nb,100,50,,2,y\nc,[c],inf,,1,z\nd,50,9,,1,w\n")
    quick, full = flat.check(path, fit=False), flat.check(path, fit=True)
    assert_frame_equal(quick.problems, full.problems), assert_frame_equal(quick.farms, full.farms)
    assert list(quick.problems["row"]) == [2, 2, 2, 4, 4]
    assert dict(quick.defaults[["column", "farms"]].to_numpy())["lambs"] == 2
    code, out, _ = command("check", path, "--no-fit")
    assert code == 3 and "grouping: note" in out and "times 0.404686" in out and "Add --fit" in out


@pytest.mark.parametrize(
    "form", ["plain.csv", "plain.xlsx", "titles.ods", "plain.parquet", "plain.sav"]
)
@pytest.mark.parametrize(
    ("limit", "most"), [("bytes", 50), ("rows", 1), ("columns", 5), ("cells", 10)]
)
def test_a_file_past_a_limit_is_refused(tmp_path, monkeypatch, form, limit, most):
    monkeypatch.setitem(limits.MOST, limit, most)
    with pytest.raises(InputError, match=f"too large. The limit is {most} {limit}"):
        read(save(ROWS, tmp_path, form))


def test_a_small_workbook_that_unpacks_to_something_huge_is_refused(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "farm_id"), sheet.write("XFD900000", 1)
    repeated = save(ROWS, tmp_path, "titles.ods")
    rezip(
        repeated,
        "content.xml",
        b"<table:table-row>",
        b'<table:table-row table:number-rows-repeated="900000000">',
    )
    for path in (tmp_path / "far.xlsx", repeated):
        with pytest.raises(InputError, match="too large"):
            read(path)
    packed = save(ROWS, tmp_path, "plain.xlsx")
    rezip(packed, "xl/workbook.xml", b"<sheets>", b" " * 3_000_000 + b"<sheets>")
    monkeypatch.setitem(limits.MOST, "bytes when unpacked", 1_000_000)
    with pytest.raises(InputError, match="bytes when unpacked"):
        read(packed)


@pytest.mark.parametrize(
    "form",
    ["plain.xlsx", "titles.xls", "titles.ods", "plain.parquet", "plain.dta", "plain.sas7bdat"],
)
def test_a_file_that_was_cut_short_is_refused(tmp_path, form):
    path = save(ROWS, tmp_path, form)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
    with pytest.raises(InputError, match=form):
        read(path)


def test_a_dataframe_may_have_its_identifiers_in_the_index():
    farms = pd.DataFrame(
        {"ewes": pd.array([5, None]), "oats_ha": 2.0}, pd.Index([7, 8], name="farm_id")
    )
    assert [(r.farm_id, r.numbers) for r in read(farms).records] == [
        ("7", {"ewes": 5, "oats_ha": 2}),
        ("8", {"oats_ha": 2}),
    ]
