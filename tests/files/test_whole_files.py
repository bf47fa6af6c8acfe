"""Every file is written whole or not at all, when the disk is full or Excel has a file open."""

import os
import signal
import stat
from contextlib import contextmanager
from pathlib import Path

import pytest

import scotfarm
from tests.support import flat
from tests.support.farms import ROOT, frame

FARMS = frame({"oats_ha": 10})
EXPORT = "export farms.csv f0 --set prices.source=flat --out"


def everything(folder=Path()):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def visible(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@contextmanager
def room_for(size):
    """The system itself refuses to let a file grow, as it does on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


@contextmanager
def open_in_excel(monkeypatch, path):
    """Windows lets nobody delete, move or replace such a file."""

    def guarded(change):
        def call(*paths, **options):
            if str(path.absolute()) in (str(Path(each).absolute()) for each in paths):
                raise PermissionError(13, "It is being used by another process", str(paths[0]))
            return change(*paths, **options)

        return call

    with monkeypatch.context() as patch:
        for name in ("replace", "rename", "unlink", "remove"):
            patch.setattr(os, name, guarded(getattr(os, name)))
        yield


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "room"),
    [
        ("init study", 20_000),  # Enough for every example but the large farm file
        (f"{EXPORT} new.lp", 2000),
        (f"{EXPORT} old.mps", 2000),
        ("synth --farms 20 --out new/farms.csv", 2000),
        ("synth --farms 20 --out farms.csv --overwrite", 2000),
        ("check farms.csv --draft mapping.toml", 2000),
        ("market --out new", 2000),
        ("risk --out new", 2000),
    ],
)
def test_a_full_disk_leaves_everything_as_it_was(command, line, room):
    FARMS.to_csv("farms.csv", index=False)
    Path("old.mps").write_text("mine")
    before = everything()
    with room_for(room):
        code, _, err = command(*line.split())
    assert code in (1, 2) and "cannot be written" in err
    assert everything() == before
    assert command(*line.split())[0] == 0


def test_init_does_not_vouch_for_a_cut_file(command):
    command("init", "study")
    assert "already has every example" in command("init", "study")[1]
    farms = Path("study/farms/synthetic-2024-25.csv")
    farms.write_bytes(cut := farms.read_bytes()[:5000])
    _, out, err = command("init", "study")
    assert "every example" not in out and f"{farms}: holds only the start" in err
    with pytest.warns(UserWarning, match="cut short"):
        assert scotfarm.init("study") == []
    assert farms.read_bytes() == cut
    farms.unlink()
    assert scotfarm.init("study") == [farms]
    assert farms.read_bytes() == (ROOT / "farms" / farms.name).read_bytes()


def test_export_says_when_it_replaces_a_file(command):
    FARMS.to_csv("farms.csv", index=False)
    assert command(*EXPORT.split(), "a.lp") == (0, "Wrote a.lp\n", "")
    Path("b.lp").write_text("old")
    code, out, err = command(*EXPORT.split(), "b.lp")
    assert (code, out) == (0, "Wrote b.lp\n") and "has been replaced" in err
    assert Path("b.lp").read_bytes() == Path("a.lp").read_bytes()


@pytest.mark.skipif(os.name == "nt", reason="Links and permissions differ there.")
def test_a_replaced_file_keeps_its_links_and_stays_private(tmp_path):
    (private := tmp_path / "private.lp").touch(0o600)
    (link := tmp_path / "link.lp").symlink_to(private)
    scotfarm.export(FARMS, "f0", link, settings={"prices.source": "flat"})
    assert link.is_symlink() and "y02_" in private.read_text()
    assert stat.S_IMODE(private.stat().st_mode) == 0o600


@pytest.mark.slow
@pytest.mark.parametrize("name", ["run.json", "annual.parquet", "summary.csv", "report.xlsx"])
def test_an_open_file_leaves_the_old_run_whole_and_the_new_work_kept(tmp_path, monkeypatch, name):
    scotfarm.write_report(flat.run(FARMS, out=tmp_path))
    before = visible(tmp_path)
    refused = pytest.raises(scotfarm.Interrupted, match=f"{name}: .* open in another program")
    with open_in_excel(monkeypatch, tmp_path / name), refused:
        flat.run(FARMS, "no-bps", out=tmp_path, overwrite=True)
    assert visible(tmp_path) == before
    again = flat.run(FARMS, "no-bps", out=tmp_path, overwrite=True)
    assert again.info["resumed_farms"] == 1 and len(again.summary) == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["run.json", "report.html", "report.xlsx"])
def test_a_report_is_replaced_as_a_pair_or_not_at_all(tmp_path, monkeypatch, name):
    scotfarm.write_report(flat.run(FARMS, out=tmp_path))
    before = everything(tmp_path)
    refused = pytest.raises(scotfarm.Interrupted, match=f"{name}: .* open in another program")
    with open_in_excel(monkeypatch, tmp_path / name), refused:
        scotfarm.write_report(tmp_path, least_farms=1)
    assert everything(tmp_path) == before
