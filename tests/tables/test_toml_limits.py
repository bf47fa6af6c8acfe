"""An outsize or malformed TOML file is refused with its cause."""

import pytest

import scotfarm
from scotfarm import InputError
from scotfarm.scenario.load import parse_assignments
from tests.support.farms import frame

FARMS = frame({"grass_ha": 40, "ewes": 200, "oats_ha": 10, "bps_gbp": 9000})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n" + "x." * 50_000 + "x = 1", "line 2: a key has too many parts"),
        ("[" + '"x" . ' * 5000 + "x]", "line 1: a key has too many parts"),
        ("years = " + "7" * 6000, "a number or name is too long"),
        ("years = 0x" + "f" * 6000, "a number or name is too long"),
        ("years = " + "7" * 150, "less than or equal to 100"),
        ("carbon.price_gbp_t = " + "7" * 150, "less than or equal to 1000000"),
        ("a = " + "{a = " * 5000, "nested too deeply"),
        ("window = " + "[" * 400 + "]" * 400, "nested too deeply"),
        ("a = " + '"\\' * 200_000, "not valid TOML"),
        ("window = [11, 4]", r"wrong order: give the first year and then the last, as \[4, 11\]"),
    ],
    ids=range(10),
)
def test_an_outsize_scenario_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "big.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        scotfarm.check(FARMS, tmp_path / "big.toml")


def test_the_same_limits_hold_for_set_and_for_a_mapping_file(tmp_path):
    with pytest.raises(InputError, match="--set years, line 1: a number or name is too long"):
        parse_assignments(["years=" + "7" * 6000])
    (tmp_path / "map.toml").write_text("x." * 50_000 + "x = 1")
    with pytest.raises(InputError, match=r"map\.toml, line 1: a key has too many parts"):
        scotfarm.check(FARMS, settings={"farms.mapping": tmp_path / "map.toml"})


def test_dots_and_brackets_in_strings_and_comments_count_for_nothing(tmp_path):
    noise = ".[" * 300
    (tmp_path / "s.toml").write_text(f'# {noise}\nfarms.keep = ["{noise}"] # it\'s\nyears = 12')
    assert scotfarm.feed("ewes", scenario=tmp_path / "s.toml").attrs["year"] == 2026
