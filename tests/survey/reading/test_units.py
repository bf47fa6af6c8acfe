"""A unit that the file states is never ignored, whichever way its column is found."""

from pathlib import Path

import pytest
from pytest import approx

from scotfarm import InputError
from scotfarm.survey.reading.headers import stated_unit
from scotfarm.survey.reading.layout import built_in_layouts
from tests.support.farm_files import read, written

pytestmark = pytest.mark.lowest_versions

ACRES_100 = 40.468564224


def mapped(tmp_path, line, text):
    (tmp_path / "map.toml").write_text(f"[columns]\n{line}\n", encoding="utf-8")
    return read(written(tmp_path, text), mapping=tmp_path / "map.toml", gbp_per_eur=0.8)


def with_hundreds(headers):
    return f"farm_id,bps_region_1_ha,{headers}\na,1{',100' * len(headers.split(','))}\n"


@pytest.mark.parametrize(
    ("column", "rule", "headers", "value"),
    [
        ("grass_ha", '"Pasture (acres)"', "Pasture (acres)", ACRES_100),
        ("grass_ha", '"Acres of pasture"', "Acres of pasture", ACRES_100),
        ("farm_area_ha", '"Acres"', "Acres", ACRES_100),
        ("grass_ha", '{ sum = ["A (acres)", "B (ha)"] }', "A (acres),B (ha)", 100 + ACRES_100),
        ("grass_ha", '{ sum = "A (acres)", times = 0.4 }', "A (acres)", 40),
        ("grass_ha", '{ sum = { "A (acres)" = 0.4, B = 1 } }', "A (acres),B", 140),
        ("subsidies_gbp", '"Support (£\'000)"', "Support (£'000)", 100_000),
        ("subsidies_gbp", '"Support (€)"', "Support (€)", 80),
        ("subsidies_gbp", '{ sum = "Aid (k€)", euro = true }', "Aid (k€)", 80_000),
        ("ewes", '{ sum = "Sheep (June)", times = 1 }', "Sheep (June)", 100),
        ("oats_yield_t_ha", '{ sum = "A (t)", per = "B (ac)" }', "A (t),B (ac)", 100 / ACRES_100),
        ("milk_price_p_l", '{ sum = "A (£)", per = "B (litres)" }', "A (£),B (litres)", 100),
    ],
)
def test_a_mapping_converts_a_headers_unit_once(tmp_path, column, rule, headers, value):
    survey = mapped(tmp_path, f"{column} = {rule}", with_hundreds(headers))
    assert survey.records[0].numbers[column] == approx(value)
    assert not any("calls for" in warning for warning in survey.warnings)


@pytest.mark.parametrize(
    ("line", "headers", "message"),
    [
        ('ewes = "Sheep (LU)"', "Sheep (LU)", r"'Sheep \(LU\)'.*`times`"),
        ('grass_ha = "Pasture (roods)"', "Pasture (roods)", "`times`"),
        ('bps_gbp = "Aid (£/ha)"', "Aid (£/ha)", "`times`"),
        ('bps_gbp = { sum = ["A (£)", "B (€)"] }', "A (£),B (€)", "same currency"),
        ('bps_gbp = { sum = "A (£)", euro = true }', "A (£)", "same currency"),
    ],
)
def test_a_mapping_refuses_a_unit_that_it_cannot_convert(tmp_path, line, headers, message):
    with pytest.raises(InputError, match=message):
        mapped(tmp_path, line, with_hundreds(headers))


def test_a_multiplier_that_disagrees_with_the_unit_brings_a_warning(tmp_path):
    survey = mapped(
        tmp_path, 'grass_ha = { sum = "A (acres)", times = 2.47 }', with_hundreds("A (acres)")
    )
    assert "multiplied by 2.47, but its unit calls for 0.404686" in survey.warnings[0]


def test_no_surveys_code_is_mistaken_for_a_unit():
    for layout in built_in_layouts().values():
        codes = {*layout.headers(), *layout.other_names()} if layout.empty_is_zero else set()
        assert not [code for code in codes if stated_unit(code)]


def test_a_row_of_units_under_a_mapping(tmp_path):
    lines = 'farm_id = "Holding"\ngrass_ha = "Pasture"\newes = "Sheep"'
    survey = mapped(tmp_path, lines, "Holding,Pasture,Sheep\n,acres,head\na,100,300\n")
    assert survey.records[0].numbers == approx({"grass_ha": ACRES_100, "ewes": 300})


def test_a_row_of_units_under_the_flat_extract(tmp_path):
    text = "fa_id,farmtype,agr,noe,fa_gsub\n,,acres,{},£'000\n10012015,Dairy,100,600,30\n"
    assert read(written(tmp_path, text.format("head"))).records[0].numbers == approx(
        {"year": 2014, "grass_ha": ACRES_100, "ewes": 600, "subsidies_gbp": 30_000}
    )
    with pytest.raises(InputError, match=r"'noe \(LU\)' is not in the unit"):
        read(written(tmp_path, text.format("LU")))


def test_a_row_of_units_under_fadn(tmp_path):
    text = "ID,SE035,SE071,SE095,SE016,SE605\n,ha,ha,{},hours,{}\n1,5,90,10,3300,30\n"
    survey = read(written(tmp_path, text.format("LU", "€'000")), gbp_per_eur=0.8)
    assert survey.records[0].numbers == approx(
        {"cereals_ha": 5, "grass_ha": 90, "ewes": 50}
        | {"family_labour_fte": 1.5, "subsidies_gbp": 24_000}
    )
    for units in (("head", "€"), ("LU", "£")):
        with pytest.raises(InputError, match="is not in the unit"):
            read(written(tmp_path, text.format(*units)), gbp_per_eur=0.8)


@pytest.mark.parametrize("title", ["All money in £ thousand", ",acres,£000", "Areas in acres"])
def test_a_unit_above_the_header_stops_the_run_until_the_headers_state_theirs(tmp_path, title):
    with pytest.raises(InputError, match=r"row 1 says .* state no unit"):
        read(written(tmp_path, f"{title}\nfarm_id,Grass,Subsidies\na,100,50\n"))
    survey = read(written(tmp_path, f"{title}\nfarm_id,Grass (ha),Subsidies (£k)\na,100,50\n"))
    assert survey.records[0].numbers == {"grass_ha": 100, "subsidies_gbp": 50_000}


def test_a_drafts_guesses_give_the_right_figures_or_ask_for_a_multiplier(command):
    text = "farm_id,Pasture (acres),Support (£'000),Sheep (LU)\na,100,12,9\n"
    Path("a.csv").write_text(text, encoding="utf-8")
    command("check", "a.csv", "--draft", "map.toml")
    draft = Path("map.toml").read_text(encoding="utf-8")
    assert '# ewes = { sum = "Sheep (LU)", times = ? }' in draft
    for column in ("grass_ha", "subsidies_gbp", "ewes"):
        draft = draft.replace(f"\n# {column} =", f"\n{column} =")
    Path("map.toml").write_text(draft.replace("= ?", "= 5"), encoding="utf-8")
    assert read("a.csv", mapping="map.toml").records[0].numbers == approx(
        {"grass_ha": ACRES_100, "subsidies_gbp": 12_000, "ewes": 45}
    )
