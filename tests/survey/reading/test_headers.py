"""A header in other words is read, stops the run, or at the least is named in a warning."""

import re
from pathlib import Path

import pytest
from pytest import approx

from scotfarm import InputError, data
from scotfarm.survey.reading.headers import model_columns
from tests.support.farm_files import read, written

pytestmark = pytest.mark.lowest_versions


def with_column(tmp_path, header, cells=("50",)):
    rows = "".join(f"f{n},1,{cell}\n" for n, cell in enumerate(cells))
    return written(tmp_path, f'farm_id,bps_region_1_ha,"{header}"\n{rows}')


@pytest.mark.parametrize(
    ("header", "column", "value"),
    [
        ("Beef cows", "suckler_cows", 50),
        ("beefcows", "suckler_cows", 50),
        ("n_sucklers", "suckler_cows", 50),
        ("No. dairy cows", "dairy_cows", 50),
        ("Total ewes", "ewes", 50),
        ("Breeding ewes", "ewes", 50),
        ("Basic Payment (£)", "bps_gbp", 50),
        ("Basic Payment (£'000)", "bps_gbp", 50_000),
        ("Subsidies (£m)", "subsidies_gbp", 50_000_000),
        ("Total overheads", "overheads_gbp", 50),
        ("Survey weight", "weight", 50),
        ("OSR", "oilseed_rape_ha", 50),
        ("OSR (acres)", "oilseed_rape_ha", 20.234282112),
        ("Oats acreage", "oats_ha", 20.234282112),
        ("Milk yield per cow", "milk_yield_l", 50),
        ("Ewes (no. of head)", "ewes", 50),
        ("Dairy cows (nos)", "dairy_cows", 50),
        ("Suckler cows [note 1]", "suckler_cows", 50),
        ("Suckler cows (notes 1, 2)", "suckler_cows", 50),
        ("Suckler cows\N{SUPERSCRIPT TWO}", "suckler_cows", 50),
        ("Oats [2] (acres)", "oats_ha", 20.234282112),
        ("Weight (number of farms)", "weight", 50),
        ("Price (ppl)", "milk_price_p_l", 50),
    ],
)
def test_a_name_that_leaves_no_doubt_is_read(tmp_path, header, column, value):
    (record,) = read(with_column(tmp_path, header)).records
    assert record.numbers == approx({"bps_region_1_ha": 1, column: value})


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("Milking cows", "dairy_cows"),
        ("Dairy herd", "dairy_cows"),
        ("Cows in milk (June)", "dairy_cows"),
        ("Beef herd", "suckler_cows"),
        ("Beef cows (to bull)", "suckler_cows"),
        ("Store cattle", "other_cattle"),
        ("Finishing cattle", "other_cattle"),
        ("Bullocks", "other_cattle"),
        ("Flock size", "ewes"),
        ("Gimmers", "ewes"),
        ("Single Farm Payment", "bps_gbp"),
        ("SFP (£)", "bps_gbp"),
        ("LFA (£)", "lfass_gbp"),
        ("CAP payments", "subsidies_gbp"),
        ("Fixed costs (£)", "overheads_gbp"),
        ("Overheads 2023", "overheads_gbp"),
        ("Livestock sales", "livestock_output_gbp"),
        ("Crop variable costs", "crop_expenses_gbp"),
        ("Weighting factor", "weight"),
        ("Grassland", "grass_ha"),
        ("Pasture (acres)", "grass_ha"),
        ("Moorland", "rough_grazing_ha"),
        ("Winter OSR", "oilseed_rape_ha"),
        ("Total area (ha)", "farm_area_ha"),
        ("UAA", "farm_area_ha"),
        ("Average milk yield", "milk_yield_l"),
        ("Lambing %", "lambs_per_ewe"),
        ("Survey year", "year"),
    ],
)
def test_a_name_in_doubt_stops_the_run_unless_it_is_kept(tmp_path, header, column):
    path = with_column(tmp_path, header)
    with pytest.raises(InputError, match=re.escape(f'--keep "{header}"')) as refusal:
        read(path)
    assert re.search(rf"looks like '{column}'|if it is not {column}", str(refusal.value))
    survey = read(path, keep=header)
    assert survey.records[0].passed == {header: "50"} and not survey.warnings


@pytest.mark.parametrize(
    "cells",
    [("nil", "nil", "80"), ("none", "none", "80"), ("NA", "suppressed"), ["nil"] * 1500 + ["8"]],
)
def test_words_for_nothing_do_not_hide_a_herd(tmp_path, cells):
    with pytest.raises(InputError, match="looks like 'dairy_cows'"):
        read(with_column(tmp_path, "Milking cows", cells))


@pytest.mark.parametrize("header", ["Dairy herd", "Basic Payment", "Grassland"])
def test_a_column_of_words_is_for_grouping_whatever_its_name(tmp_path, header):
    survey = read(with_column(tmp_path, header, ("yes", "no")))
    assert list(survey.passed) == [header] and not survey.warnings


@pytest.mark.parametrize(
    "header",
    ["Interest payments", "Lamb weight", "Cattle sold", "Silage (t)", "Stocking density", "n_rate"],
)
def test_a_figure_about_something_else_is_only_warned_of(tmp_path, header):
    (warning,) = read(with_column(tmp_path, header)).warnings
    assert f"are not read: '{header}'." in warning


def test_two_names_for_one_column_are_refused(tmp_path):
    with pytest.raises(InputError, match="both give suckler_cows"):
        read(written(tmp_path, "farm_id,Beef cows,suckler_cows\na,5,6\n"))


def test_a_run_names_every_column_of_figures_that_it_did_not_read(command):
    Path("a.csv").write_text("farm_id,oats_ha,Kye,owner,blank,Yowes,age\na,5,nil,Jo,,80,61\n")
    code, _, err = command("run", "a.csv", "--keep", "age", "--set", "prices.source=flat")
    assert code == 0 and "are not read: 'Kye', 'Yowes'." in " ".join(err.split())


def test_the_tables_of_names_point_to_model_columns():
    named = [row["column"] for row in data.table("header_names")]
    named += [column for row in data.table("header_hints") for column in row["columns"].split()]
    assert set(named) <= model_columns().keys()
