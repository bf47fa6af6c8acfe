"""Each kind of folder that a release wrote still opens whole, and can still be used."""

import json
import shutil

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import scotfarm
from scotfarm import InputError
from tests.support.farms import ROOT
from tests.support.reports import Page

STORED = ROOT / "tests/stored/format-1"
FARMS = STORED / "twelve-farms.csv"
RUNS = ["run", "run-with-every-table", "engines"]
SHORT = {"years": 3, "window": [2, 3]}


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_there_is_an_example_of_each_kind_of_folder_that_the_release_wrote():
    written = {name.partition("/")[2] for name in read_json(STORED / "surface.json")["results"]}
    kinds = {name for name in written if name.endswith(".json")}
    assert len(kinds) == 6 and kinds == {path.name for path in STORED.glob("*/*.json")}


@pytest.mark.parametrize("name", RUNS)
def test_a_run_opens_with_every_row_and_number_of_its_files(name):
    run, info = scotfarm.read_run(STORED / name), read_json(STORED / name / "run.json")
    for file in set(info["files"]) - {"summary.csv"}:
        path = STORED / name / file
        plain = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
        table = getattr(run, path.stem)
        assert len(table) == len(plain) and set(plain) <= set(table)
        assert len(table) > 0 or name == "engines"
        numbers = [column for column in table.select_dtypes("number") if column in plain]
        assert_frame_equal(table[numbers].astype(float), plain[numbers].astype(float))
    assert all(run.info[key] == info[key] for key in ("settings", "warnings", "farms"))


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNS[1:])
def test_a_run_is_explained_and_reported_in_every_scenario(name, tmp_path, command):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    code, story, _ = command("explain", folder, "001")
    assert code == 0 and command("report", folder)[0] == 0
    for scenario in read_json(folder / "run.json")["settings"]:
        assert scenario in story and scenario in Page(folder).words


def test_a_stored_comparison_is_the_weighted_mean_of_the_stored_farms():
    folder = STORED / "run-with-every-table"
    farms = pd.read_csv(folder / "summary.csv").query("status == 'optimal'")
    totals = (farms["net_margin_gbp"] * farms["weight"]).groupby(farms["scenario"]).sum()
    changes = scotfarm.compare(folder, by=None).set_index("scenario")["change"]
    assert changes["cut"] == approx((totals["cut"] - totals["baseline"]) / sum(range(10, 21)))


def test_a_market_folder_gives_a_run_its_prices():
    stored = pd.read_csv(STORED / "market/indices.csv").query("scenario == 'baseline'")
    prices = {"prices.source": str(STORED / "market/indices.csv"), "shadow_prices": False}
    run = scotfarm.run(pd.read_csv(FARMS).head(1), settings=SHORT | prices)
    both = stored.merge(run.indices, on=["year", "item"])
    assert len(both) == len(stored) and list(both["index_y"]) == approx(list(both["index_x"]))


def test_a_market_folder_is_known_as_one_and_replaced_only_when_asked(tmp_path):
    folder = shutil.copytree(STORED / "market", tmp_path / "market")
    with pytest.raises(InputError, match="holds another run"):
        scotfarm.project(settings=SHORT, out=folder)
    scotfarm.project(settings=SHORT, out=folder, overwrite=True)
    assert list(read_json(folder / "market.json")["settings"]) == ["baseline"]


def test_a_drafted_mapping_still_reads_its_farm_file():
    mapped = scotfarm.check(FARMS, settings={"farms.mapping": STORED / "mapping.toml"}, fit=False)
    assert list(mapped.farms["status"] == "ok") == [True] * 11 + [False]
