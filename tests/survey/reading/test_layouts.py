"""Other surveys' layouts, on made-up rows. The published tables themselves are optional.

Set SCOTFARM_SOURCE_DATA to a folder that has them in farm-surveys.
"""

import os
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import scotfarm
from scotfarm import InputError
from tests.support import flat
from tests.support.farm_files import read, written
from tests.support.farms import SCOTLAND
from tests.support.sas7bdat import write_sas7bdat

pytestmark = pytest.mark.lowest_versions

PUBLISHED = Path(os.environ.get("SCOTFARM_SOURCE_DATA", "absent"), "farm-surveys")
needs_published = pytest.mark.skipif(
    not PUBLISHED.is_dir(), reason="SCOTFARM_SOURCE_DATA is not set"
)
EURO_2014 = 0.8065


@needs_published
def test_the_published_table_gives_the_shipped_files_results():
    theirs, ours = (
        scotfarm.run(path, ["wto", "no-bps"]).summary.loc[:, "farm_type":"sample_farms"]
        for path in (PUBLISHED / "fas_2014-15_by_type.csv", SCOTLAND)
    )
    assert_frame_equal(theirs, ours, check_exact=True)


@needs_published
def test_the_other_published_tables_run_or_say_what_they_lack():
    for path in PUBLISHED.glob("*.csv"):
        if path.name.startswith(("fas_2014", "fbs_2016")):
            assert list(flat.check(path).farms["status"]) == ["ok"] * 8
        else:
            with pytest.raises(InputError, match="It lacks"):
                flat.check(path)


def test_the_published_layout_leaves_out_totals_and_quartiles(tmp_path):
    text = (
        "record_id,year,farm_type,band,grass_ha,ewes,misc_output_gbp,"
        "diversification_margin_gbp,population_share_derived\n"
    )
    text += (
        "a,2014-15,lfa_sheep,average,60,500,900,-100,0.25\nb,2014-15,lfa_sheep,"
        "upper25,90,800,0,0,\n"
    )
    path = written(tmp_path, text + "c,2014-15,all_types,average,70,200,1,1,1\n")
    (record,) = read(path).records
    assert record.numbers == {
        "year": 2014,
        "grass_ha": 60,
        "ewes": 500,
        "other_income_gbp": 800,
        "weight": 2575,
    }
    assert [r.farm_id for r in read(path, **{"only.band": "upper25"}).records] == ["b"]


def test_the_flat_extract(tmp_path):
    text = (
        "fa_id,farmtype,fbswt,aoc,aop,agr,arg,dcow,nrc,noe,fa_labu,fa_lrev,fa_crev,"
        "fa_gsub,fa_tfcex,fbi\n"
    )
    text += "123452016,SDA Cattle,20,9,,90,40,,60,100,1.5,70000,6000,30000,50000,9000\n"
    text += "123452017,SDA Cattle,21,10,,90,40,,62,100,1.5,72000,7000,31000,51000,-2000\n"
    run = flat.run(written(tmp_path, text), settings={"start_year": 2016})
    first = run.annual.iloc[0]
    assert len(run.summary) == 1 and any(
        "2015-16, 2016-17" in each for each in run.info["warnings"]
    )
    assert list(first[["farm_id", "weight", "suckler_cows", "rough_grazing_ha"]]) == [
        "123452017",
        21,
        62,
        40,
    ]
    assert list(first[["net_margin_gbp", "output_gbp", "support_gbp"]]) == approx(
        [-2000, 79000, 31000]
    )


@pytest.fixture
def survey_folder(tmp_path):
    """One farm in two editions. The later one revises sample year 2022."""
    for edition, cows in ((2022, 50), (2023, 60)):
        before, now = (123450000 + year for year in (edition - 1, edition))
        tables = {
            "FA": {
                "FA_ID": [before, now],
                "Type": 5,
                "fa_aua": 200,
                "fa_cgare": 120,
                "fa_miout": 0,
                "fa_gsub": 30000,
                "fa_fbi": 9000,
            },
            "al": {
                "fa_id": [before, now, now, now],
                "l_code": ["LCVR", "LCVR", "LSVE", "LSVU"],
                "al_numb": [cows, cows + 1, 70, 30],
            },
            "alg": {
                "fa_id": [before, now, now],
                "lg_code": ["LGCA", "LGCA", "LGSH"],
                "algnumb": [140, 150, 200],
                "algout": [50000, 60000, 8000],
            },
            "acg": {
                "fa_id": [now, now],
                "cg_code": ["CGCA", "CGCV"],
                "acgarea": [20, None],
                "acgout": [None, 18000],
            },
        }
        for kind, columns in tables.items():
            write_sas7bdat(pd.DataFrame(columns), tmp_path / f"SO_Y{edition}_{kind}.sas7bdat")
    weights = pd.DataFrame({"fa_id": [123452022, 123452023], "fbswt": [18.5, 19.5]})
    write_sas7bdat(weights, tmp_path / "new_weights.sas7bdat")
    return tmp_path


def test_the_folder_of_survey_tables(survey_folder):
    (record,) = read(survey_folder).records
    assert record.text["farm_type"] == "lfa_cattle"
    assert record.numbers == {
        "year": 2022,
        "weight": 19.5,
        "farm_area_ha": 200,
        "cereals_ha": 20,
        "potatoes_ha": 0,
        "grass_ha": 100,
        "dairy_cows": 0,
        "suckler_cows": 61,
        "ewes": 100,
        "other_cattle": 89,
        "crop_output_gbp": 18000,
        "livestock_output_gbp": 68000,
        "subsidies_gbp": 30000,
        "farm_income_gbp": 9000,
    }
    assert flat.run(survey_folder, settings={"start_year": 2022}).annual["net_margin_gbp"][
        0
    ] == approx(9000)


def test_a_years_final_figures_come_from_the_later_file(survey_folder):
    (record,) = read(survey_folder, **{"only.year": "2021-22"}).records
    assert (record.numbers["suckler_cows"], record.numbers["weight"]) == (60, 18.5)


def test_one_table_alone_or_a_folder_without_one_is_declined(survey_folder):
    with pytest.raises(InputError, match="Give the folder"):
        read(survey_folder / "SO_Y2023_FA.sas7bdat")
    (survey_folder / "SO_Y2023_al.sas7bdat").unlink()
    with pytest.raises(InputError, match="lacks so_y2023_al"):
        read(survey_folder)


MICRODATA = {
    ("ID", "ID"): "0042",
    ("YEAR", "YEAR"): 2014,
    ("TF14", "TF14"): 45,
    ("SYS02", "SYS02"): 12.5,
    ("CGRSXRG_TA", "I_A_30100_TA"): 90,
    ("CWHTC_TA", "K120AA"): None,
    ("CBRL_TA", "I_A_10140_TA"): 10,
    ("CBRL_PRQ", "K123QQ"): 65,
    ("LCOWDAIR_AN", "J_AN_261_A"): 100,
    ("LBOV1_AN", "T_BOVAV"): 40,
    ("LHEIFBRE_AN", "D28AV"): 30,
    ("PMLKCOW_SQ", "K_SA_261_Q"): 721,
    ("PMLKCOW_SV", "K_SA_261_V"): 280_000,
    ("SE016", "SE016"): 3300,
    ("SE420", "SE420"): 50_000,
}


@pytest.mark.parametrize("scheme", [0, 1])
def test_fadn_microdata_under_each_naming_scheme(scheme):
    farms = pd.DataFrame([{names[scheme]: value for names, value in MICRODATA.items()}])
    (record,) = read(farms).records
    assert (record.farm_id, record.text["farm_type"]) == ("0042", "Specialist milk")
    assert record.numbers == approx(
        {
            "year": 2014,
            "weight": 12.5,
            "permanent_grass_ha": 90,
            "winter_wheat_ha": 0,
            "cereals_ha": 10,
        }
        | {"winter_barley_yield_t_ha": 6.5, "spring_barley_yield_t_ha": 6.5, "dairy_cows": 100}
        | {"other_cattle": 70, "milk_yield_l": 7000, "milk_price_p_l": 40 * EURO_2014}
        | {"family_labour_fte": 1.5, "farm_income_gbp": 50_000 * EURO_2014}
    )
    first = flat.run(farms).annual.iloc[0]
    assert (first["net_margin_gbp"], first["winter_wheat_ha"]) == approx((50_000 * EURO_2014, 0))


def test_fadn_standard_results_in_bulk(tmp_path):
    text = (
        "\ufeffYEAR;COUNTRY;TF8;SYS02;SYS03;SE035;SE071;SE085;SE090;SE095;SE100;"
        "SE110;SE125;SE131;SE135\n"
    )
    text += (
        "2014;(UK) United Kingdom;(8) Mixed;900;100-<200;30,5;80;10;25,55;8;0,1;85,5;7210;9;1000\n"
    )
    text += "2014;(EU) European Union;(8) Mixed;9;9;1;1;1;1;1;0;1;7000;9;9\n"
    text += "2014;(UK) United Kingdom;(7) Granivores;50;9;1;1;0;1;1;900;-;-;9;9\n"
    text += "2014;(UK) United Kingdom;(3) Wine;-;-;-;-;-;-;-;-;-;-;-;-\n"
    mixed, pigs, hidden = read(written(tmp_path, text)).records
    assert mixed.numbers == approx(
        {
            "year": 2014,
            "weight": 900,
            "sample_farms": 100,
            "grass_ha": 80,
            "cereals_ha": 30.5,
            "winter_wheat_yield_t_ha": 8.55,
        }
        | {"dairy_cows": 10, "suckler_cows": 20 * 0.46, "other_cattle": 25.55 * 1.08, "ewes": 40}
        | {"milk_yield_l": 7000, "crop_output_gbp": 1000 * EURO_2014}
    )
    assert "pigs and poultry" in pigs.problems[0].cause and "suppressed" in hidden.problems[0].cause


def fadn_farm(**columns):
    return read(pd.DataFrame([{"ID": 1, "YEAR": 2014, "SE035": 0} | columns]))


@pytest.mark.parametrize(
    ("parts", "areas"),
    [
        ({}, {"grass_ha": 570}),
        ({"CRG_TA": 500}, {"grass_ha": 70, "rough_grazing_ha": 500}),
        (
            {"CRG_TA": 500, "CGRSTMP_TA": 20, "CFODMZ_TA": 5},
            {"grass_ha": 65, "temporary_grass_ha": 20, "rough_grazing_ha": 500, "fodder_ha": 5},
        ),
        (
            {"CRG_TA": 500, "CGRSXRG_TA": 50},
            {"permanent_grass_ha": 50, "temporary_grass_ha": 20, "rough_grazing_ha": 500},
        ),
        (
            {"CGRSXRG_TA": 50, "CGRSTMP_TA": 20},
            {"permanent_grass_ha": 50, "temporary_grass_ha": 20, "rough_grazing_ha": 500},
        ),
    ],
)
def test_each_hectare_of_fadn_forage_is_counted_once(parts, areas):
    (record,) = fadn_farm(SE071=570, LEWEBRE_AN=600, **parts).records
    assert not record.problems
    assert record.numbers == {"year": 2014, "cereals_ha": 0, "ewes": 600} | areas


def test_rough_grazing_under_our_name_is_not_added_to_fadn_forage():
    with pytest.raises(InputError, match="'Rough grazing' would be counted twice"):
        fadn_farm(SE071=570, LEWEBRE_AN=600, **{"Rough grazing": 500})


@pytest.mark.parametrize(
    ("stock", "rejected"),
    [
        # 450 ewes are 90 units, so 10 units of pigs are exactly a tenth.
        ({"LEWEBRE_AN": 450, "SE100": 10}, False),
        ({"LEWEBRE_AN": 450, "SE100": 6, "SE105": 5}, True),
        ({"LCOWDAIR_AN": 50, "LCOWOTH_AN": 50, "SE095": 0, "SE100": 10}, False),
        ({"LCOWDAIR_AN": 50, "LCOWOTH_AN": 50, "SE095": 0, "SE100": 11}, True),
        ({"SE085": 50, "SE090": 30, "SE095": 10, "SE100": 10}, False),
        ({"SE085": 50, "SE090": 30, "SE095": 10, "SE100": 900, "SE105": "-"}, True),
    ],
)
def test_pigs_are_weighed_against_all_the_stock_that_fadn_gives(stock, rejected):
    (record,) = fadn_farm(SE071=100, **stock).records
    assert ["pigs and poultry" in each.cause for each in record.problems] == [True] * rejected


@pytest.mark.parametrize(
    ("text", "absent"),
    [
        ("fa_id,farmtype,agr,arg,aoc,nrc,dcow\n12015,Dairy,9,0,0,0,5", "ewes (noe)"),
        (
            "ID,SE035,SE071,LCOWOTH_AN,LBOV1_AN,LEWEBRE_AN\n1,0,9,1,1,1",
            "dairy_cows (LCOWDAIR_AN)",
        ),
        (
            "record_id,farm_type,band,grass_ha,cereals_ha,dairy_cows,other_cattle,ewes\n"
            "a,dairy,average,9,0,5,5,0",
            "suckler_cows",
        ),
    ],
)
def test_a_herd_that_a_survey_file_lacks_is_named(tmp_path, text, absent):
    warnings = read(written(tmp_path, text)).warnings
    assert any(f"has no column for {absent}, so none" in warning for warning in warnings)


@pytest.mark.parametrize("header", ["ewe", "Sheep"])
def test_a_renamed_herd_in_a_survey_file_stops_the_run(tmp_path, header):
    with pytest.raises(InputError, match=f"'{header}' looks like 'ewes'"):
        read(written(tmp_path, f"fa_id,farmtype,agr,{header}\n12015,Dairy,100,600\n"))


def test_a_herd_that_no_row_of_the_survey_tables_has_is_named(survey_folder):
    (warning,) = (each for each in read(survey_folder).warnings if "code LC" in each)
    assert "has the code LCVD" in warning


def test_a_fadn_export_with_too_little_is_declined_with_what_it_lacks():
    export = pd.DataFrame(
        {
            "Year": [2020],
            "Member State": ["Ireland"],
            "(SYS02) Farms represented (nb)": [9],
            "(SE035) Cereals (ha)": [3],
        }
    )
    with pytest.raises(
        InputError, match=r"FADN.*lacks the area of forage \(SE071\).*; cattle and sheep"
    ):
        read(export)


def test_euro_need_a_year_or_a_rate():
    farms = pd.DataFrame({"farm_id": ["a"], "ewes": [5], "Overheads (€)": ["€1,000"]})
    with pytest.raises(InputError, match="gbp_per_eur=RATE"):
        read(farms)
    assert read(farms, gbp_per_eur=0.9).records[0].numbers["overheads_gbp"] == 900


def test_a_drafted_mapping_can_be_finished_and_used(command):
    Path("mine.csv").write_text("Holding,Sheep,Pasture,Leys,Kind\n01,200,100,50,4\n")
    assert "--draft" in command("check", "mine.csv")[2]
    assert command("check", "mine.csv", "--draft", "map.toml")[0] == 0
    assert command("check", "mine.csv", "--draft", "map.toml")[0] == 2  # It may have been edited.
    draft = Path("map.toml").read_text(encoding="utf-8")
    draft = draft.replace('# ewes = "Sheep"', 'ewes = "Sheep"').replace(
        '# farm_id = ""', 'farm_id = "Holding"'
    )
    draft += 'grass_ha = { sum = ["Pasture", "Leys"], times = 0.4 }\nfarm_type = "Kind"\n'
    Path("map.toml").write_text(draft + '[codes.farm_type]\n4 = "lfa_sheep"\n', encoding="utf-8")
    assert command("run", "mine.csv", "--mapping", "map.toml", "--out", "r")[0] == 0
    run = scotfarm.read_run("r")
    assert list(run.annual.loc[0, ["farm_id", "farm_type", "ewes", "grass_ha"]]) == [
        "01",
        "lfa_sheep",
        200,
        60,
    ]
    assert "map.toml" in run.info["input_sha256"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('ewe = "Sheep"', "'ewe' is not a model column. Did you mean 'ewes'"),
        ('ewes = "Shep"', "has no column 'Shep'.*Did you mean 'Sheep'"),
        ('ewes = { sum = "Sheep", time = 2 }', "columns.ewes.time"),
        ('ewes = { join = "Sheep" }', "`join` is for labels"),
        ("ewes = {}", "needs `sum` or `join`"),
        ("ewes Sheep", "not valid TOML"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_cause(tmp_path, line, message):
    (tmp_path / "map.toml").write_text(f"[columns]\n{line}\n")
    with pytest.raises(InputError, match=message):
        read(written(tmp_path, "farm_id,Sheep\na,5\n"), mapping=tmp_path / "map.toml")
