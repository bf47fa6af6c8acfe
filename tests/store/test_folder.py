"""The run folder: what is written, what is never lost, and what must always open."""

import csv
import json
import pickle
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import scotfarm
from scotfarm import InputError
from scotfarm.store.folder import FORMAT_VERSION
from scotfarm.store.run import RunTables
from tests.support import flat
from tests.support.farms import ROOT, frame

TABLES = ("summary", "annual", "shadow_prices", "indices", "problems", "completion", "parameters")
FARMS = frame({"oats_ha": 10})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.slow
@pytest.mark.parametrize("bad", [[], [{"farm_id": "NA", "oats_ha": "=2*3"}]])
def test_a_stored_run_reads_back_whole(tmp_path, bad):
    farms = frame({"farm_id": "007", "oats_ha": 10}, {"farm_id": "'=1", "ewes": 5}, *bad)
    settings = {"parameters.ewes.concentrate_most": float("inf")}
    run = flat.run(farms, "no-bps", settings=settings, out=tmp_path / "deep/run")
    stored = scotfarm.read_run(tmp_path / "deep/run")
    for name in TABLES:
        assert_frame_equal(getattr(stored, name), getattr(run, name), check_exact=True)
    assert stored.info == run.info
    as_csv = pd.read_csv(tmp_path / "deep/run/summary.csv")
    assert as_csv["net_margin_gbp"].equals(run.summary["net_margin_gbp"])


def test_users_text_cannot_become_a_formula_in_a_csv_file(tmp_path):
    risky = {"farm_id": "=1+1", "farm_type": "@SUM(A1)", "+note": "-2+3", "debt": -5, "oats_ha": 9}
    flat.run(frame(risky, {"oats_ha": "=A1"}), {"=s": {}}, out=tmp_path)
    cells = set()
    for path in tmp_path.glob("*.csv"):
        cells |= {cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row}
    assert {"'=1+1", "'@SUM(A1)", "'+note", "'-2+3", "'=A1", "'=s", "-5"} <= cells
    assert not any(cell.startswith(("=", "+", "@")) for cell in cells)


def test_a_run_is_replaced_only_with_overwrite_and_other_files_stay(tmp_path):
    flat.run(FARMS, "no-bps", out=tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="holds another run"):
        flat.run(FARMS, out=tmp_path)
    assert contents(tmp_path) == before
    flat.run(FARMS, out=tmp_path, overwrite=True)
    assert contents(tmp_path).keys() == before.keys()
    assert len(scotfarm.read_run(tmp_path).summary) == 1


@pytest.mark.parametrize("name", ["indices.csv", "run.json"])
def test_a_users_file_with_one_of_our_names_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="is not from a run"):
        flat.run(FARMS, out=tmp_path, overwrite=True)
    assert contents(tmp_path) == {name: b"mine"}


def test_overwrite_removes_nothing_outside_the_folder(tmp_path):
    flat.run(FARMS, out=tmp_path / "run")
    (tmp_path / "other.txt").write_text("mine")
    info = json.loads((tmp_path / "run/run.json").read_text())
    info["files"].append("../other.txt")
    (tmp_path / "run/run.json").write_text(json.dumps(info))
    flat.run(FARMS, out=tmp_path / "run", overwrite=True)
    assert (tmp_path / "other.txt").read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failure_while_writing_leaves_the_old_run_whole_and_the_new_one_can_resume(
    tmp_path, monkeypatch, failure
):
    flat.run(FARMS, out=tmp_path / "old")
    before = contents(tmp_path / "old")

    def fail(*_, **__):
        raise failure

    monkeypatch.setattr("scotfarm.store.tables._write_csv", fail)
    for name in ("new", "old"):
        with pytest.raises((KeyboardInterrupt, scotfarm.Interrupted)):
            flat.run(FARMS, "no-bps", out=tmp_path / name, overwrite=True)
    assert contents(tmp_path / "new") == {} and contents(tmp_path / "old") == before
    monkeypatch.undo()
    assert flat.run(FARMS, "no-bps", out=tmp_path / "new").info["resumed_farms"] == 1


@pytest.mark.slow
def test_a_run_cut_off_while_replacing_another_is_not_complete_and_can_be_repeated(
    tmp_path, monkeypatch
):
    flat.run(FARMS, out=tmp_path)
    replace = Path.replace

    def stop_half_way(path, target):
        if path.name == "indices.csv":
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", stop_half_way)
        flat.run(FARMS, "no-bps", out=tmp_path, overwrite=True)
    with pytest.raises(InputError, match="not a complete run"):
        scotfarm.read_run(tmp_path)
    flat.run(FARMS, "no-bps", out=tmp_path)
    assert len(scotfarm.read_run(tmp_path).summary) == 2


def test_a_damaged_or_later_run_is_refused(tmp_path):
    flat.run(FARMS, out=tmp_path)
    (tmp_path / "annual.parquet").write_bytes(b"cut short")
    with pytest.raises(InputError, match=r"annual\.parquet: is missing or damaged"):
        scotfarm.read_run(tmp_path)
    info = json.loads((tmp_path / "run.json").read_text())
    (tmp_path / "run.json").write_text(json.dumps(info | {"format_version": FORMAT_VERSION + 1}))
    with pytest.raises(InputError, match="later scotfarm"):
        scotfarm.read_run(tmp_path)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_released_format_still_opens_and_loses_no_column(version):
    stored = ROOT / "tests/stored" / f"format-{version}"
    old = scotfarm.read_run(stored / "run")
    # 10 ha of oats at 5 t and 200 a tonne, and then at half that price.
    assert list(scotfarm.explain(old, "007").figures.loc["output_gbp"]) == [10000, 10000, 5000]
    new = flat.run(stored / "farms.csv", stored / "cheap-oats.toml")
    assert list(new.summary["output_gbp"].dropna()) == [10000, 5000]
    for name in TABLES:
        assert len(getattr(old, name)) > 0
        assert set(getattr(old, name)) <= set(getattr(new, name))
    assert old.info.keys() <= new.info.keys()


def test_a_run_that_the_first_release_pickled_still_loads():
    class Released:
        def __reduce__(self):
            state = {"_read": None, "info": {}, "summary": pd.DataFrame({"farm_id": ["a"]})}
            return object.__new__, (RunTables,), state

    pickled = pickle.dumps(Released(), protocol=0).replace(b"RunTables", b"Run")
    assert list(pickle.loads(pickled).select("summary")["farm_id"]) == ["a"]
