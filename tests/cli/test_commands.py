"""The commands, their exit codes and what they print."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.farms import SCOTLAND

pytestmark = pytest.mark.lowest_versions

MIXED = (
    "farm_id,farm_type,weight,oats_ha,bps_gbp\na,[red]x,1,10,100\nb,[red]x,3,10,500\nc,y,1,-1,0\n"
)


def test_the_closing_table_gives_weighted_changes_and_keeps_text_as_text(command):
    Path("farms.csv").write_text(MIXED)
    code, out, err = command("run", "farms.csv", "-s", "no-bps", "--set", "prices.source=flat")
    assert code == 3
    (row,) = [line.split() for line in out.splitlines() if line.startswith("[red]x")]
    assert (row[1], row[3]) == ("2", "-400")
    assert "farms.csv, row 4, column 'oats_ha' (farm 'c'): '-1' is negative" in err
    assert "Solved 4 of 6" in out


@pytest.mark.slow
def test_a_second_run_gets_a_folder_of_its_own(command):
    Path("farms.csv").write_text("farm_id,oats_ha\na,10\n")
    codes = [command("run", "farms.csv", *flags)[0] for flags in ([], [], ["--overwrite"])]
    assert codes == [0, 0, 0]
    assert sorted(path.name for path in Path("runs").iterdir()) == ["farms", "farms-2"]


@pytest.mark.slow
def test_check_and_explain_show_a_rejected_farm(command):
    Path("farms.csv").write_text(MIXED)
    code, out, _ = command("check", "farms.csv")
    assert (code, out.splitlines()[-1]) == (3, "2 of 3 records can be run.")
    command("run", "farms.csv", "--out", "r")
    code, _, err = command("explain", "r", "c")
    assert code == 0 and "'-1' is negative" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.csv"], "absent.csv: cannot be read"),
        (["run", "."], "cannot be read"),
        (["run", SCOTLAND, "-s", "no-bsp"], "Did you mean 'no-bps'?"),
        (["run", SCOTLAND, "--set", "years"], "expected KEY=VALUE"),
        (["run", SCOTLAND, "--set", "yeers=20"], "Did you mean 'years'?"),
        (["run", SCOTLAND, "--workers", "0"], "--workers"),
        (["run", SCOTLAND, "--out", SCOTLAND / "x"], "is a file"),
        (["explain", ".", "dairy"], "not a complete run folder"),
        (["export", SCOTLAND, "diary", "--out", "x.lp"], "Did you mean 'dairy'?"),
        (["export", SCOTLAND, "dairy", "--out", "x.csv"], "must end in .lp or .mps"),
        (["export", SCOTLAND, "dairy", "--out", "no/x.lp"], "cannot be written"),
        (["feed", "cows"], "The classes are dairy_cows"),
        (["init", SCOTLAND], "cannot write the examples"),
    ],
)
def test_a_mistake_exits_2_with_its_cause_and_writes_nothing(command, arguments, message):
    code, _, err = command(*arguments)
    assert code == 2 and message in err
    assert not list(Path().iterdir())


def test_init_never_replaces_a_users_file(command):
    command("init", "study")
    Path("study/runs/no-bps.toml").write_text("# mine")
    assert "nothing was changed" in command("init", "study")[1]
    assert Path("study/runs/no-bps.toml").read_text() == "# mine"


def test_help_imports_no_heavy_library():
    ran = [sys.executable, "-X", "importtime", "-m", "scotfarm", "run", "--help"]
    done = subprocess.run(ran, capture_output=True, text=True, check=True)
    assert "--overwrite" in done.stdout
    assert not {"numpy", "pandas", "scipy", "highspy", "scotfarm.api"} & set(done.stderr.split())
