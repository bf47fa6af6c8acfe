"""The command itself on large surveys: its time, and the memory of all its processes."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from typing import NamedTuple

import psutil

import scotfarm
from benchmarks.speed import print_table


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    peak_gb: float
    peak_disk_gb: float  # Of the whole disk, so nothing else should write to it
    folder_gb: float


def command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "scotfarm", *map(str, arguments)]


def measured(farms: int, workers: int) -> Cost:
    """Two scenarios that both need solving, with shadow prices and the report."""
    with TemporaryDirectory() as scratch:
        file, out = Path(scratch, "farms.csv"), Path(scratch, "run")
        scotfarm.synthetic(farms, 1, file)
        line = command("run", file, "-s", "wto", "--out", out, "--workers", workers)
        before, started, peak = psutil.Process().cpu_times(), perf_counter(), 0
        disk = most_disk = psutil.disk_usage(scratch).used
        process = psutil.Popen(line, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = (process, *process.children(recursive=True))
                peak = max(peak, sum(each.memory_info().rss for each in family))
            most_disk = max(most_disk, psutil.disk_usage(scratch).used)
            sleep(0.1)
        seconds, after = perf_counter() - started, psutil.Process().cpu_times()
        if process.returncode or not (out / "report.html").exists():
            raise SystemExit(f"The run of {farms} farms ended with code {process.returncode}.")
        folder = sum(path.stat().st_size for path in out.iterdir())
    used = sum(after[2:4]) - sum(before[2:4])  # By child processes, as user and as system
    return Cost(seconds, used, peak / 1e9, (most_disk - disk) / 1e9, folder / 1e9)


def _show(*runs: tuple[int, int]) -> None:
    rows = []
    for farms, count in runs:
        seconds, used, *sizes = measured(farms, count)
        each = (f"{1000 * time / farms:.1f}" for time in (seconds, used))
        rows.append((f"{farms:,}", count, f"{seconds:.0f}", *each, *(f"{gb:.2f}" for gb in sizes)))
    head = ("Farms", "Workers", "Seconds", "ms a farm", "Processor ms a farm", "Peak memory, GB")
    print_table((*head, "Peak disk, GB", "Folder, GB"), *rows)


def workers() -> None:
    _show((4000, 1), (4000, 2))


def national() -> None:
    _show((8300, 2), (83_000, 2))
