"""No warm start, interruption or number of workers changes a result."""

import random
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from unittest.mock import patch

import numpy as np

import scotfarm
from benchmarks.speed import ROOT, SAMPLE, print_table
from benchmarks.speed.scale import command
from scotfarm.farm import horizon
from scotfarm.scenario.load import load_scenarios
from scotfarm.solver import highs

_KILLS = 10


def _cold(solver: highs.Solver, cost: np.ndarray, start: object) -> None:
    """A new HiGHS with presolve and its usual strategy, and no basis."""
    solver._cost, solver._highs = cost, highs.load(solver.lp, cost)


def _as_settled(name: str, run: scotfarm.Run) -> dict[str, object]:
    """With the rate that its budget needed, so that the cold side solves the same LPs."""
    if found := run.info["budgets"].get(name):
        settings = load_scenarios(name, None)[name].model_dump(exclude_unset=True)
        del settings["budget"]
        return settings | {found["rate"]: found["value"]}
    return load_scenarios(name, None)[name].model_dump(exclude_unset=True)


def cold() -> None:
    """A figure's scale is its largest size in the scenario, and at least 1."""
    rows, settings = [], {"shadow_prices": False}
    for name in ("baseline", *sorted(path.stem for path in ROOT.glob("runs/*.toml"))):
        run = scotfarm.run(SAMPLE, name, settings=settings)
        changes = _as_settled(name, run)
        with (
            patch.object(highs.Solver, "prepare", _cold),
            patch.object(horizon, "warm_up", lambda *_: None),
        ):
            slow = scotfarm.run(SAMPLE, {"baseline": changes}, settings=settings).summary
        fast = run.summary[run.summary["scenario"] == name].reset_index(drop=True)
        if not fast["status"].equals(slow["status"]):
            raise SystemExit(f"{name}: the two sides solve different farms.")
        fast, slow = (each.select_dtypes("number") for each in (fast, slow))
        gaps = (fast - slow).abs().max() / fast.abs().max().clip(lower=1)
        rows.append((f"`{name}`", f"{gaps.max():.0e}", f"`{gaps.idxmax()}`"))
    print_table(("Scenario", "Largest gap, of its figure's scale", "In"), *rows)


def _same_tables(one: Path, other: Path) -> int:
    tables = [path.name for path in one.iterdir() if path.suffix in (".csv", ".parquet")]
    for name in tables:
        if (one / name).read_bytes() != (other / name).read_bytes():
            raise SystemExit(f"{name} differs between the {one.name} and {other.name} runs.")
    return len(tables)


def draws() -> None:
    """The README's Monte Carlo command, on two workers and on three."""
    line = command("sweep", SAMPLE, "-s", "carbon-100", "--draws", 200, "--seed", 1)
    with TemporaryDirectory() as scratch:
        folders = {workers: Path(scratch, f"{workers}-worker") for workers in (2, 3)}
        for workers, out in folders.items():
            started = perf_counter()
            subprocess.run([*line, "--workers", str(workers), "--out", out], check=True)
            print(f"{workers} workers took {perf_counter() - started:.0f} seconds.", flush=True)
        print(f"All {_same_tables(*folders.values())} tables match.\n")


def _parts_in(folder: Path) -> int:
    return len(list(folder.glob(".scotfarm-parts-*/[0-9]*")))


def killed() -> None:
    with TemporaryDirectory() as scratch:
        whole, broken = Path(scratch, "whole"), Path(scratch, "broken")
        line = command("run", SAMPLE, "-s", "wto", "-s", "conditional-support", "--workers", 2)
        started = perf_counter()
        subprocess.run([*line, "--out", whole], check=True, stdout=subprocess.DEVNULL)
        seconds, moments, kills = perf_counter() - started, random.Random(1), 0
        while kills < _KILLS:
            saved = _parts_in(broken)
            process = subprocess.Popen([*line, "--out", broken], stdout=subprocess.DEVNULL)
            # Or most kills would fall while it was starting.
            while _parts_in(broken) == saved and process.poll() is None:
                sleep(0.05)
            try:
                process.wait(moments.uniform(0, seconds / 30))
                raise SystemExit(f"The run ended after only {kills} kills. Try again.")
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
                kills += 1
        subprocess.run([*line, "--out", broken], check=True, stdout=subprocess.DEVNULL)
        tables = _same_tables(whole, broken)
        resumed = scotfarm.read_run(broken).info["resumed_farms"]
    print(f"After {kills} kills, with {resumed} farms done, all {tables} tables match.\n")
