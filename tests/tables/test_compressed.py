"""A compressed table reads as the plain one does, within the limits on size."""

import bz2
import gzip
import lzma
import tarfile
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from scotfarm import InputError
from scotfarm.tables import limits
from scotfarm.tables.read import read_table
from scotfarm.tables.table import Reading
from tests.support.saving import save

pytestmark = pytest.mark.lowest_versions

ROWS = [["farm_id", "ewes"], *([f"farm {n}", n] for n in range(200))]


def zipped(plain, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(plain, f"survey/{plain.name}")
        archive.writestr(f"__MACOSX/survey/._{plain.name}", "x")


def tarred(plain, path):
    with tarfile.open(path, "w:gz") as archive:
        archive.add(plain, plain.name)


def streamed(compress):
    return lambda plain, path: path.write_bytes(compress(plain.read_bytes()))


PACKERS = {
    "gz": streamed(gzip.compress),
    "bz2": streamed(bz2.compress),
    "xz": streamed(lzma.compress),
    "zst": streamed(lambda content: pa.compress(content, "zstd", asbytes=True)),
    "zip": zipped,
    "tar.gz": tarred,
}


def packed(folder, kind, form="plain.csv"):
    PACKERS[kind](save(ROWS, folder, form), folder / f"{form}.{kind}")
    return folder / f"{form}.{kind}"


def read(path):
    table = read_table(path, lambda cells: sum(cell in ROWS[0] for cell in cells), Reading())
    return {header: cells.to_pylist() for header, cells in table.columns.items()}


@pytest.mark.parametrize("kind", PACKERS)
@pytest.mark.parametrize("form", ["utf-16.txt", "plain.xlsx", "plain.parquet", "plain.dta"])
def test_each_compression_of_each_format(tmp_path, kind, form):
    assert read(packed(tmp_path, kind, form)) == {
        "farm_id": [f"farm {n}" for n in range(200)],
        "ewes": [str(n) for n in range(200)],
    }


@pytest.mark.parametrize("kind", PACKERS)
def test_one_that_is_cut_short_or_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch, kind):
    path = packed(tmp_path, kind)
    with monkeypatch.context() as patch:
        patch.setitem(limits.MOST, "bytes when unpacked", 2000)
        with pytest.raises(InputError, match="limit is 2,000 bytes when unpacked"):
            read(path)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match="damaged"):
        read(path)


def test_an_archive_that_cannot_be_read_says_why(tmp_path):
    path = packed(tmp_path, "zip")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("notes.txt", "x")
    with pytest.raises(InputError, match=r"archive of 2 files: survey/plain.csv, notes.txt"):
        read(path)
    path.write_bytes(b"7z\xbc\xaf\x27\x1c" + bytes(30))
    with pytest.raises(InputError, match="compressed with 7-Zip"):
        read(path)


def test_text_that_parquet_stores_once_counts_each_time_it_is_used(tmp_path, monkeypatch):
    pq.write_table(pa.table({"farm_id": ["x" * 500] * 400}), tmp_path / "a.parquet")
    monkeypatch.setitem(limits.MOST, "bytes when unpacked", 500 * 400)
    assert len(read(tmp_path / "a.parquet")["farm_id"]) == 400
    monkeypatch.setitem(limits.MOST, "bytes when unpacked", 500 * 400 - 1)
    with pytest.raises(InputError, match=r"too large.*bytes when unpacked"):
        read(tmp_path / "a.parquet")
