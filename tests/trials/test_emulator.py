"""The emulator: its predictions by hand, its report of its error, and its stored form."""

import json
import shutil
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import scotfarm
from scotfarm import InputError
from scotfarm.cli.terminal.trials import show_predictions
from scotfarm.store.folder import FORMAT_VERSION
from scotfarm.trials import process
from tests.support import flat
from tests.support.examples import HELD, OATS
from tests.support.farms import ROOT, frame

VARY = {"prices.oats": (0.5, 1.5), "yields": (0.8, 1.2)}
_SCRATCH = TemporaryDirectory()


@cache
def fitted():
    """Of a farm whose output is £10,000 times both inputs."""
    out = Path(_SCRATCH.name, "emulator")
    return flat.emulate(frame(OATS), vary=VARY, runs=20, held_out=8, settings=HELD, out=out)


@pytest.mark.slow
def test_it_predicts_untried_scenarios_within_its_intervals():
    found = fitted().predict({"prices.oats": [0.6, 1.0, 1.4], "yields": 1.1})
    true = np.array([6_600, 11_000, 15_400])
    assert found["output_gbp"].to_numpy() == approx(true, rel=1e-3)
    assert (found["output_gbp_low"] < true).all() and (true < found["output_gbp_high"]).all()
    assert (found["output_gbp_high"] - found["output_gbp_low"]).max() < 100
    assert list(found["outside"]) == [""] * 3 and list(found["ewes_high"]) == [0] * 3


def test_its_accuracy_is_from_runs_that_the_fit_never_saw():
    emulator = fitted()
    runs = emulator.runs.copy()
    assert list(runs["held_out"]) == [False] * 20 + [True] * 8
    assert list(runs["output_gbp"]) == approx(list(10_000 * runs["prices.oats"] * runs["yields"]))
    runs.loc[[20, 21], "output_gbp"] += 4000  # Two of the eight are now £4,000 out.
    spoilt = scotfarm.Emulator(runs, emulator.info, None)
    assert_frame_equal(spoilt.predict(runs[list(VARY)]), emulator.predict(runs[list(VARY)]))
    row = spoilt.accuracy.set_index("figure").loc["output_gbp"]
    explained = 1 - 2000**2 / runs["output_gbp"][20:].var(ddof=0)
    assert list(row) == approx([explained, 2000, 4000, 6 / 8], rel=0.01)


@pytest.mark.parametrize(("miss", "warnings"), [(0, 0), (500, 1), (4000, 2)])
def test_predict_warns_of_a_narrow_interval_even_where_the_fit_is_good(capsys, miss, warnings):
    runs = fitted().runs.copy()
    runs.loc[[20, 21], "output_gbp"] += miss
    spoilt = scotfarm.Emulator(runs, fitted().info, None)
    show_predictions(spoilt, spoilt.predict({"prices.oats": 1, "yields": 1}), [])
    said = [line for line in capsys.readouterr().err.splitlines() if "output_gbp" in line]
    assert len(said) == warnings and all("too narrow" in line for line in said[-1:])


def test_intervals_hold_about_95_in_100_of_a_rough_function():
    random = np.random.default_rng(0)
    inputs = random.uniform(-1, 1, (1120, 2))
    values = np.sin(3 * inputs[:, 0]) + inputs[:, 1] + random.normal(0, 0.1, 1120)
    known = inputs[:120], values[:120]
    mean, half = process.predict(process.fit(*known), *known, inputs[120:])
    assert (abs(mean - values[120:]) <= half).mean() == approx(0.95, abs=0.04)
    assert np.median(half) == approx(1.96 * 0.1, rel=0.2)


def test_it_warns_outside_its_design(command):
    with pytest.warns(UserWarning, match=r"prices\.oats is outside .* from 0\.5 to 1\.5"):
        found = fitted().predict({"prices.oats": [1.5, 1.51, 0.2], "yields": 0.8})
    assert list(found["outside"]) == ["", "prices.oats", "prices.oats"]
    for value, warned in ((1.2, False), (1.3, True)):
        code, _, err = command(
            "predict", fitted().folder, "--at=prices.oats=1", f"--at=yields={value}"
        )
        assert code == 0 and ("yields is outside the design" in err) == warned


def test_it_is_stored_as_json_and_csv_and_predicts_the_same_when_opened():
    folder, at = fitted().folder, {"prices.oats": 0.77, "yields": 0.93}
    names = sorted(path.name for path in folder.iterdir())
    assert names == ["accuracy.csv", "emulator.json", "farms.csv", "runs.csv"]
    kernel = json.loads((folder / "emulator.json").read_text())["kernels"]["output_gbp"]
    assert len(kernel["lengths"]) == 2 and len(pd.read_csv(folder / "runs.csv")) == 28
    opened = scotfarm.read_emulator(folder)
    assert_frame_equal(opened.predict(at), fitted().predict(at), check_exact=True)
    assert opened.info == fitted().info


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_released_format_still_predicts(version):
    old = scotfarm.read_emulator(ROOT / f"tests/stored/format-{version}/emulator")
    assert old.predict({"prices.oats": 0.75})["output_gbp"][0] == approx(7_500, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("emulator.json", '"noise": ', '"noise": -', r"damaged at kernels\.net_margin_gbp\.noise"),
        ("emulator.json", '"lengths": [', '"lengths": [1,', "damaged at inputs"),
        ("emulator.json", '"format_version": 1', '"format_version": 99', "a later scotfarm"),
        ("emulator.json", '"trials": 29', '"trials": 30', "runs are missing"),
        ("runs.csv", "output_gbp", "other", r"runs\.csv: is missing or damaged"),
    ],
)
def test_a_damaged_folder_is_refused(tmp_path, name, old, new, words):
    path = shutil.copytree(fitted().folder, tmp_path / "copy") / name
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        scotfarm.read_emulator(path.parent)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"yields": 1}, r"A value is needed for prices\.oats"),
        ({"yield": 1, "prices.oats": 1}, "no input 'yield'"),
        ({"yields": np.nan, "prices.oats": 1}, "finite numbers"),
        ({"yields": [1, 1], "prices.oats": [1, 1, 1]}, "as many as the others"),
    ],
)
def test_a_bad_prediction_is_explained(inputs, words):
    with pytest.raises(InputError, match=words):
        fitted().predict(inputs)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"vary": {}}, "needs an input"),
        ({"vary": {"yields": (1, 1)}}, "in rising order"),
        ({"vary": {"carbon.price_gbp_t": (-1, 5)}}, r"carbon\.price_gbp_t"),
        ({"vary": VARY, "runs": 4}, "runs must be from 5"),
        ({"vary": VARY, "held_out": 0}, "held-out must be from 5"),
    ],
)
def test_a_bad_design_is_explained(options, words):
    with pytest.raises(InputError, match=words):
        flat.emulate(frame(OATS), **options)


def test_a_missing_library_is_named_before_any_farm_is_read(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    with pytest.raises(InputError, match=r"scotfarm\[emulator\]"):
        scotfarm.emulate("absent.csv", vary=VARY)
