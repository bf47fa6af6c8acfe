"""A country is added to the AGMEMOD-style engine with data alone."""

import shutil

import pytest
from pytest import approx

import scotfarm
from benchmarks.agmemod import worst_gap
from scotfarm import InputError
from scotfarm.report.wording.changes import changes_in_words
from tests.support.agmemod_runs import LAST, SHORT, at, paths
from tests.support.farms import ROOT

STORED = ROOT / "tests/stored/format-1"
ADDED = {"market.agmemod.countries": str(STORED / "atlantis")}


def test_a_new_country_has_its_base_year_and_clears():
    usual, path = paths(ADDED | {"market.agmemod.join": "atlantis"})
    base = usual[2017]
    found = [at(base, "atlantis", "beef", name) for name in ("price", "production", "imports")]
    assert found == approx([5200, 200, 100])
    assert base.coefficients["animals"]["price"][0, -1] == 0.5
    assert usual[2027].indices["population"][-1] == approx(1.1)
    assert worst_gap(path) < 1e-8
    # Its beef was a third dearer than France's. On joining, the gap closes and it buys more.
    price, imports = (
        [at(each[LAST], "atlantis", "beef", name) for each in (usual, path)]
        for name in ("price", "imports")
    )
    assert price[1] == approx(at(path[LAST], "france", "beef", "price"), rel=0.05)
    assert price[1] < 0.85 * price[0] and imports[1] > imports[0]


def test_a_stored_scenario_finds_its_tables_and_the_run_records_them():
    result = scotfarm.project(STORED / "atlantis-joins.toml", settings=SHORT)
    assert "atlantis" in set(result.changes["region"])
    assert sum(str(STORED / "atlantis") in name for name in result.info["input_sha256"]) == 4
    words = " ".join(changes_in_words(result.info, "atlantis-joins", "baseline"))
    assert "Further countries are from atlantis." in words and "stored" not in words


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("base_year", "area,1000,kha", "area,1000,ha", "row 3, column 'unit': must be kha"),
        ("base_year", "area,1000", "area,lots", "row 3, column 'value': 'lots' is not a number"),
        ("base_year", "area,1000", "area,-1", "row 3, column 'value': must be from 0"),
        ("base_year", "wheat,area", "weat,area", "row 3, column 'product': .*'wheat'"),
        ("base_year", "wheat,feed", "wheat,food", "food of wheat is given twice"),
        ("base_year", "atlantis,wheat,area", "uk,wheat,area", "row 3, column 'country'"),
        ("base_year", "imports,1000", "imports,10", "wheat in 'atlantis' does not balance"),
        ("base_year", "production,150", "production,1500", "too little fat"),
        ("base_year", ",unit", ",units", "has no column 'unit'"),
        ("countries", "simplified", "simple", "row 2, column 'template'"),
        ("countries", "atlantis", "france", "already a country 'france'"),
        ("economies", "2017", "2018", "needs a row for 2017"),
        ("coefficients", "0.5", "-0.5", "row 2, column 'value': must be from 0 to 2"),
    ],
)
def test_a_fault_in_its_tables_is_named(tmp_path, file, old, new, words):
    folder = shutil.copytree(STORED / "atlantis", tmp_path / "own")
    table = folder / f"{file}.csv"
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        scotfarm.project(settings=SHORT | {"market.agmemod.countries": str(folder)})
