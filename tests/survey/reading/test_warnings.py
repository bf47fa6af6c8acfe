"""Nothing in a farm file is lost, guessed or taken on trust without a warning."""

import numpy as np
import pandas as pd
import pytest

import scotfarm
from scotfarm.batch.job import plan_job
from scotfarm.survey.reading.headers import model_columns, split_unit
from scotfarm.survey.reading.layout import built_in_layouts
from tests.support.farms import ROOT

pytestmark = pytest.mark.lowest_versions

FARM = {"farm_id": "a", "grass_ha": 120, "suckler_cows": 70, "ewes": 200, "overheads_gbp": 40_000}
PUBLISHED = {"record_id": "a", "farm_type": "lfa_sheep", "band": "average", "grass_ha": 90}
FADN = {"YEAR": 2020, "TF8": 5, "SE035": 4, "SE071": 60, "SE085": 70, "SE090": 45, "SE095": 0}


def read(*rows, **settings):
    source = pd.DataFrame(rows) if isinstance(rows[0], dict) else rows[0]
    return plan_job(source, (), settings)[1]


def said(survey):
    return "\n".join(survey.warnings)


@pytest.mark.parametrize(
    ("given", "column", "value"),
    [
        ({"misc_output_gbp": 7000}, "other_income_gbp", 7000),
        ({"diversification_margin_gbp": 900}, "other_income_gbp", 900),
        ({"misc_output_gbp": 7000, "diversification_margin_gbp": 900}, "other_income_gbp", 7900),
        ({"other_costs_gbp": 30_000}, "overheads_gbp", 30_000),
        ({"fbi_gbp": 11_000}, "farm_income_gbp", 11_000),
    ],
)
def test_each_published_column_is_read_by_itself(given, column, value):
    assert read(PUBLISHED | given).records[0].numbers[column] == value


@pytest.mark.slow
def test_a_part_of_any_fadn_rule_is_read_or_named():
    for rules in built_in_layouts()["fadn"].columns.values():
        for header in {name for rule in rules for name in (*rule.sum, *rule.per)} - FADN.keys():
            survey = read(FADN | {header: 3})
            assert header not in survey.passed or f"'{header}'" in said(survey)
    assert (
        "crop_expenses_gbp is not read from 'SE285', 'SE295', because the file lacks SE300"
        in said(read(FADN | {"SE285": 2000, "SE295": 5000}))
    )


def test_blank_years_and_types_are_named():
    full = FARM | {"year": "2015", "farm_type": "mixed"}
    survey = read(full, full | {"farm_id": "b", "year": "", "farm_type": ""}, start_year=2022)
    assert (
        "1 row has no year, so the money is taken to be of 2022 and is not uprated: row 3."
        in said(survey)
    )
    assert "1 row has no farm_type" in said(survey) and not read(full).warnings


def test_farms_above_the_header_are_named(tmp_path):
    (tmp_path / "a.csv").write_text("farm_id,ewes\na,50\nfarm_id,ewes,lambs\nb,60,70\n")
    assert "above the header and are not read: 2." in said(read(tmp_path / "a.csv"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "least"),
    [("15 - <40", 15), ("40-100", 40), ("1 000 - <2 000", 1000), (">= 500", 500), ("<15", 1)],
)
def test_a_range_of_sample_sizes_is_read_as_its_lower_end(size, least):
    for row in (
        FADN | {"SYS03": size},
        FARM | {"sample_farms": size},
        FARM | {"Sample size": size},
    ):
        assert read(row).records[0].numbers["sample_farms"] == least


@pytest.mark.slow
def test_group_averages_are_not_reported_as_farms(tmp_path):
    (tmp_path / "titled.csv").write_text("Averages per farm\nfarm_id,ewes\nhill,500\n")
    named = FARM | {"farm_id": "Upland average"}
    for source in (FADN, named, tmp_path / "titled.csv", FARM | {"sample_farms": "<15"}):
        assert "Each row is a published group average" in said(read(source))
    assert "group average" not in said(read(FADN | {"ID": 7}))
    rows = pd.DataFrame([FADN | {"COUNTRY": name, "SE630": 9000} for name in "ABCDEF"])
    for name, farms in (("groups", rows), ("farms", rows.assign(ID=range(6)))):
        settings = {"years": 3, "window": [1, 2]}
        scotfarm.run(farms, ["no-bps"], settings=settings, out=tmp_path / name, workers=1)
        page = (tmp_path / name / "report.html").read_text(encoding="utf-8")
        assert ("are worse off" in page) == (name == "farms")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("ewes", 12_000, "8.4 livestock units a hectare"),  # (960 + 52.5) / 120
        ("other_cattle", 2000, "11.4 livestock units"),  # (1300 + 52.5 + 16) / 120
        ("overheads_gbp", 40_000_000, "implausibly large for a farm of 120 ha"),
        ("livestock_output_gbp", 6_000_000, "implausibly large"),
        ("other_income_gbp", -8_000_000, "implausibly large"),
        ("bps_gbp", 900_000, "implausibly large"),
        ("rough_grazing_ha", 3_000_000, "implausibly large"),
        ("lamb_price_gbp", 9500, "implausibly large"),
        ("overheads_gbp", 99_999, "code for a missing value"),
        ("other_income_gbp", -999, "code for a missing value"),
        ("ewes", 999, "code for a missing value"),
    ],
)
def test_an_implausible_figure_is_named_with_its_row_and_column(column, value, words):
    (warning,) = read(FARM, FARM | {"farm_id": "b", column: value}).warnings
    assert f"column '{column}' is '{value}' in row 3" in warning and words in warning


def test_ordinary_farms_bring_no_such_warning():
    intensive = {"farm_id": "a", "grass_ha": 20, "dairy_cows": 85, "livestock_output_gbp": 310_000}
    croft = {"farm_id": "b", "grass_ha": 2, "ewes": 15, "other_income_gbp": 60_000}
    assert not read(intensive, croft).warnings
    for path in (ROOT / "farms").glob("*.csv"):
        assert not read(path).warnings


@pytest.mark.parametrize("seed", range(3))
def test_any_spacing_of_any_column_name_is_that_column(seed):
    rng = np.random.default_rng(seed)
    for name in model_columns():
        header = "".join(word + rng.choice(["", "", " ", ".", "-"]) for word in name.split("_"))
        assert split_unit(header.upper() if seed else header) == split_unit(name), header


def test_squeezed_headers_keep_their_units_and_layouts():
    farm = {"farmid": "a", "dairycows": 60, "oatsacres": 100, "overheadsgbp000": 40}
    assert read(farm).records[0].numbers == pytest.approx(
        {"dairy_cows": 60, "oats_ha": 40.468564224, "overheads_gbp": 40_000}
    )
    squeezed = {
        name.replace("_", ""): v for name, v in (PUBLISHED | {"misc_output_gbp": 70}).items()
    }
    assert read(squeezed).records[0].numbers == {"grass_ha": 90, "other_income_gbp": 70}


def test_a_no_break_space_does_not_split_a_region():
    other = FARM | {"farm_id": "b", "region": "North\u00a0East"}
    assert read(FARM | {"region": "North East"}, other).labels("region") == ["North East"] * 2
