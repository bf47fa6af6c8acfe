"""A user's own drivers. The pound is level in the default, at 0.8567 a euro from 2025."""

import pytest
from pytest import approx

import scotfarm
from scotfarm import InputError

pytestmark = pytest.mark.lowest_versions

HEADER = "scenario,year,driver,value\n"


@pytest.fixture
def project(tmp_path):
    """Gives each driver's path in one scenario, and the warnings."""

    def run(text, scenario="s", **settings):
        (tmp_path / "drivers.csv").write_text(text, encoding="utf-8")
        settings |= {"market.drivers": tmp_path / "drivers.csv", "years": 11}
        result = scotfarm.project({scenario: {}}, settings=settings)
        rows = result.drivers.query("scenario == @scenario")
        return rows.pivot_table("value", "year", "driver"), " ".join(result.info["warnings"])

    return run


def test_a_scenario_takes_the_drivers_and_years_that_it_lacks_from_the_baseline(project):
    rows = "baseline,2026,oil,80\nbaseline,2030,oil,120\nbaseline,2026,fertiliser,500\n"
    paths, _ = project(HEADER + rows + "s,2028,oil,110\n")
    assert paths["fertiliser"][2026] == approx(500)
    assert list(paths["oil"].loc[2026:2030]) == approx([80, 90, 110, 121, 132])


@pytest.mark.slow
def test_a_scenario_is_on_the_baselines_base_so_a_gap_from_the_start_is_kept(project):
    rows = "baseline,2025,gbp_per_eur,100\nbaseline,2026,gbp_per_eur,100\n"
    paths, _ = project(HEADER + rows + "s,2025,gbp_per_eur,110\ns,2026,gbp_per_eur,110\n")
    assert list(paths["gbp_per_eur"].loc[2025:2027]) == approx([0.8567, 0.94237, 0.94237])
    paths, _ = project(HEADER + "baseline,2026,oil,70\ns,2025,oil,90\ns,2026,oil,90\n")
    assert paths["oil"][2026] == approx(90)
    with pytest.raises(InputError, match=r"row 4, column 'value'.*not on the baseline's base"):
        project(HEADER + rows + "s,2027,gbp_per_eur,0.9\n")


def test_a_level_that_is_rebased_brings_a_warning(project):
    paths, warnings = project("year,gbp_per_eur\n2025,0.95\n2026,0.95\n")
    assert paths["gbp_per_eur"][2026] == approx(0.8567) and "only its changes count" in warnings


def test_a_scenarios_name_may_be_in_any_case_and_a_miss_brings_a_warning(project):
    rows = "Baseline,2026,oil,70\nDear Oil,2026,oil,90\nDEAR_OIL,2027,oil,95\n"
    paths, warnings = project(HEADER + rows, "dear-oil")
    assert list(paths["oil"].loc[2026:2027]) == approx([90, 95]) and not warnings
    paths, warnings = project(HEADER + rows, "deer-oil")
    assert paths["oil"][2026] == approx(70) and "has no rows for 'deer-oil'" in warnings


@pytest.mark.parametrize(
    ("start", "first", "ours"),
    [(2014, 2014, 0.8065), (2014, 2017, 0.876), (2008, 2017, 0.876), (2025, 2024, 0.8567)],
)
def test_an_index_is_tied_to_our_level_whenever_it_starts(project, start, first, ours):
    paths, _ = project(f"year,gbp_per_eur\n{first},1\n2030,1\n", start_year=start)
    assert paths["gbp_per_eur"][max(start, 2017) + 1] == approx(ours, rel=1e-3)


def test_years_between_others_are_on_a_straight_line(project):
    paths, _ = project("year,gbp_per_eur,oil\n2025,100,\n2026,,80\n2029,120,\n2046,,120\n")
    rises = [1, 1.05, 1.1, 1.15, 1.2, 1.2]
    assert list(paths["gbp_per_eur"].loc[2025:2030] / 0.8567) == approx(rises)
    assert paths["oil"][2031] == approx(90)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,gdp (% change)\n2025,1.1\n2026,1.4\n", "row 2.*must be a level or an index"),
        ("driver,unit,2025,2026\neu_beef,1000 t,7,6\n", "row 2.*'1000 t' is a quantity"),
        ("year,deflator\n2025,3.2\n2026,2.1\n", "row 3.*rate of inflation"),
        ("year,oil\n2026,70\n2027,700\n", "row 3.*change of unit"),
        ("year,oil\n2024,70\n2025,70\n", "has no year from 2026 to 2035"),
        (HEADER + "wto,2026,oil,70\n", "has no rows for 'baseline', only for wto"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(project, text, message):
    with pytest.raises(InputError, match=message):
        project(text)
