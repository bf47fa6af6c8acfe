"""A stored table that was cut, edited or swapped is refused by name."""

import hashlib
import json
import random
import shutil

import pytest
from pandas.testing import assert_frame_equal

import scotfarm
from scotfarm import InputError
from scotfarm.store.run import RUN
from tests.support import flat
from tests.support.farms import ROOT, frame

pytestmark = pytest.mark.lowest_versions

FARMS = frame({"oats_ha": 10}, {"farm_id": 'two\n"lines"', "oats_ha": -1})
STORED = ROOT / "tests/stored/format-1"
READERS = (
    scotfarm.read_run,
    scotfarm.write_report,
    scotfarm.compare,
    lambda folder: scotfarm.explain(folder, "f0"),
)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return flat.run(FARMS, "no-bps", out=tmp_path_factory.mktemp("whole"))


@pytest.fixture
def folder(whole, tmp_path):
    return shutil.copytree(whole.folder, tmp_path / "run")


def assert_refused(path):
    for read in READERS:
        with pytest.raises(InputError, match=f"{path.name}: is missing or damaged"):
            read(path.parent)


@pytest.mark.parametrize("name", RUN.files)
def test_a_table_cut_anywhere_is_refused(folder, name):
    content = (folder / name).read_bytes()
    last_row = content.rfind(b"\n", 0, -1) + 1
    for length in (0, last_row, *random.Random(name).sample(range(len(content) - 2), 3)):
        (folder / name).write_bytes(content[:length])
        assert_refused(folder / name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["summary.parquet", "summary.csv"])
def test_another_runs_table_of_the_same_shape_is_refused(folder, tmp_path, name):
    other = flat.run(FARMS.replace({10: 20}), "no-bps", out=tmp_path / "other")
    shutil.copy(other.folder / name, folder)
    assert_refused(folder / name)


@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_line_ends_that_git_has_changed_do_no_harm(folder, whole, end):
    for path in folder.glob("*.csv"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", end))
    assert_frame_equal(scotfarm.read_run(folder).indices, whole.indices)


def test_the_advice_for_a_table_saved_by_excel_works(folder, whole):
    for name in ("summary.csv", "indices.csv"):
        (folder / name).write_bytes((folder / name).read_bytes().replace(b"1.0", b"1"))
    with pytest.raises(InputError, match=r"summary\.csv: .*spreadsheet.*Rename it"):
        scotfarm.read_run(folder)
    (folder / "summary.csv").rename(folder / "mine.csv")
    with pytest.raises(InputError, match=r'indices\.csv: .*its hash in run\.json to ""'):
        scotfarm.read_run(folder)
    info = json.loads((folder / "run.json").read_text())
    info["table_sha256"]["indices.csv"] = ""
    (folder / "run.json").write_text(json.dumps(info))
    assert_frame_equal(scotfarm.read_run(folder).indices, whole.indices)


def test_a_large_run_notices_a_table_cut_after_it_was_opened(folder, monkeypatch):
    monkeypatch.setattr("scotfarm.store.run._MOST_READ_AT_ONCE", 0)
    run = scotfarm.read_run(folder)
    (folder / "indices.csv").write_text("scenario,year,item,index\n")
    with pytest.raises(InputError, match=r"indices\.csv: is missing or damaged"):
        run.select("indices")


def test_other_folders_have_the_hash_of_every_table(tmp_path):
    scotfarm.project(out=tmp_path / "market")
    scotfarm.rank_plans(out=tmp_path / "risk")
    for kind in ("market", "risk"):
        tables = (tmp_path / kind).glob("*.csv")
        expected = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in tables}
        assert (
            json.loads((tmp_path / kind / f"{kind}.json").read_text())["table_sha256"] == expected
        )


def test_an_emulator_with_an_edited_table_is_refused(tmp_path):
    short = {"years": 3, "window": [2, 3], "prices.source": "flat"}
    vary = {"prices.oats": (0.9, 1.1)}
    scotfarm.emulate(FARMS.head(1), vary=vary, runs=4, held_out=5, settings=short, out=tmp_path)
    (tmp_path / "runs.csv").write_bytes((tmp_path / "runs.csv").read_bytes().replace(b"9", b"8"))
    with pytest.raises(InputError, match=r"runs\.csv: .* does not match its hash"):
        scotfarm.read_emulator(tmp_path)


def test_cut_indices_are_told_in_a_folder_with_no_hashes(tmp_path):
    path = shutil.copytree(STORED / "run", tmp_path / "run") / "indices.csv"
    lines = path.read_bytes().splitlines(keepends=True)
    # The header, a scenario, a scenario and an item, and all but a row; then any other number.
    for kept in (0, 1, 271, 286, 540, *random.Random(1).sample(range(540), 5)):
        path.write_bytes(b"".join(lines[:kept]))
        assert_refused(path)


@pytest.mark.parametrize("name", ["annual.parquet", "completion.csv", "parameters.csv"])
def test_a_cut_within_a_row_is_told_in_a_folder_with_no_hashes(tmp_path, name):
    path = shutil.copytree(STORED / "run", tmp_path / "run") / name
    path.write_bytes(path.read_bytes()[:-5])
    assert_refused(path)


def test_a_summary_of_other_scenarios_is_told_in_a_folder_with_no_hashes(tmp_path, whole):
    path = shutil.copytree(STORED / "run", tmp_path / "run") / "summary.parquet"
    shutil.copy(whole.folder / path.name, path)
    assert_refused(path)
