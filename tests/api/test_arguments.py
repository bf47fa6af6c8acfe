"""Slips in a call from Python get an InputError that says what was wanted."""

import inspect

import numpy as np
import pytest

import scotfarm
from scotfarm import InputError
from tests.support import flat
from tests.support.farms import frame

FARMS = frame(
    {"farm_id": "7", "oats_ha": 10, "bps_gbp": 100}, {"farm_id": "8", "oats_ha": 5, "bps_gbp": 300}
)
FUNCTIONS = [name for name in scotfarm.__all__ if name.islower()]
ANY_VALUE = ("overwrite", "report", "fit", "all_assumptions", "farm_id")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return flat.run(FARMS, "no-bps", out=tmp_path_factory.mktemp("run")).folder


@pytest.fixture(params=["in memory", "read when used"])
def run(request, folder, monkeypatch):
    if request.param == "read when used":
        monkeypatch.setattr("scotfarm.store.run._MOST_READ_AT_ONCE", 0)
    return scotfarm.read_run(folder)


@pytest.mark.parametrize(
    ("arguments", "where", "message"),
    [
        (["anual"], {}, "Did you mean 'annual'"),
        ([["annual"]], {}, "no table"),
        (["annual", ["year", "dairy_cow"]], {}, "Did you mean 'dairy_cows'"),
        (["indices", "itme"], {}, "Did you mean 'item'"),
        (["annual", 3], {}, "no column 3"),
        (["summary"], {"senario": "no-bps"}, "Did you mean 'scenario'"),
        (["summary"], {"scenario": ["no-bps"]}, "scenario must be one name"),
        (["indices"], {"year": "last"}, "year must be one number"),
    ],
)
def test_select_names_the_slip(run, arguments, where, message):
    with pytest.raises(InputError, match=message):
        run.select(*arguments, **where)


@pytest.mark.lowest_versions
def test_select_takes_one_column_and_values_as_numbers_or_text(run):
    found = run.select("annual", "oats_ha", farm_id=7, model_year="1", scenario="baseline")
    assert found.to_dict("list") == {"oats_ha": [10]}
    year = run.select("indices", "year")["year"][0]
    assert list(run.select("indices", ["index"], year=year, item="milk")["index"]) == [1, 1]


def test_compare_gives_several_figures_in_turn(run):
    table = scotfarm.compare(run, by=None, figure=["support_gbp", "weight"])
    assert table[["figure", "scenario", "baseline", "change"]].to_numpy().tolist() == [
        ["support_gbp", "baseline", 200, 0],
        ["support_gbp", "no-bps", 200, -200],
        ["weight", "baseline", 1, 0],
        ["weight", "no-bps", 1, 0],
    ]
    assert "figure" not in scotfarm.compare(run, figure="support_gbp")
    with pytest.raises(InputError, match="Did you mean 'support_gbp'"):
        scotfarm.compare(run, figure=["weight", "suport_gbp"])
    with pytest.raises(InputError, match="at least one"):
        scotfarm.compare(run, figure=[])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_of_every_function_refuses_a_wrong_type(name, folder, tmp_path):
    function = getattr(scotfarm, name)
    parameters = inspect.signature(function).parameters
    usual = {"farms": 5 if name == "synthetic" else FARMS, "farm_id": "7", "seed": 1, "run": folder}
    usual |= {"out": tmp_path / "x.csv", "folder": folder, "scenarios": "wto", "vary": {}}
    needed = {key: usual[key] for key, each in parameters.items() if each.default is each.empty}
    for key in (key for key in parameters if key not in ANY_VALUE):
        for wrong in (object(), [[1]], {1: 2}, 2.5j):
            with pytest.raises(InputError, match=f"{key} must be"):
                function(**needed | {key: wrong})
    assert not list(tmp_path.iterdir())


def test_generators_and_numpy_numbers_are_still_taken():
    run = flat.run(FARMS, (name for name in ["no-bps"]), workers=np.int64(1))
    assert list(run.info["settings"]) == ["baseline", "no-bps"]


def test_a_table_given_as_a_setting_is_refused():
    with pytest.raises(InputError, match="settings must be"):
        scotfarm.run(FARMS, settings={"prices.source": FARMS})


def test_a_sweep_needs_a_seed_only_for_draws():
    short = {"years": 3, "window": [2, 3], "prices.source": "flat"}
    grid = {"prices.oats": [0.9, 1.1]}
    assert len(scotfarm.sweep(FARMS, grid=grid, seed=None, settings=short).trials) == 3
    with pytest.raises(InputError, match="seed must be"):
        scotfarm.sweep(FARMS, draws=2, seed=None, settings=short)


def test_a_pulp_farm_names_the_slip():
    farm = scotfarm.pulp_farm(FARMS, 7, settings={"prices.source": "flat"})
    with pytest.raises(InputError, match="name must be one name"):
        farm.quantity(["oats_ha"], 2)
    with pytest.raises(InputError, match="solver must be a PuLP solver"):
        farm.solve("cbc")
