"""The report's size, time and memory, for a run and for copies of it with many more farms."""

import argparse
import json
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

import scotfarm

SCENARIOS = ("front-loading", "capping", "end-coupled", "carbon-dividend", "woodland-and-peat")

_FARMS = Path(__file__).parent.parent / "farms" / "synthetic-2024-25.csv"
_COPIES_AT_ONCE = 10
# VmHWM is the process's own peak, where ru_maxrss would start from this one's.
_MEASURED = """
import pathlib, re, sys, scotfarm
scotfarm.write_report(sys.argv[1])
status = pathlib.Path("/proc/self/status")
print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""


def enlarge(run: Path, out: Path, copies: int, scenarios: int | None = None) -> None:
    """A run folder with each farm many times over, and only its first scenarios."""
    out.mkdir()
    info = json.loads((run / "run.json").read_text(encoding="utf-8"))
    info["settings"] = dict(list(info["settings"].items())[:scenarios])
    info["farms"] *= copies
    del info["table_sha256"]  # The tables are about to change.
    (out / "run.json").write_text(json.dumps(info), encoding="utf-8")
    for name in ("indices.csv", "parameters.csv"):
        shutil.copy(run / name, out)

    def batches(table: pd.DataFrame):
        table = table[table["scenario"].isin(list(info["settings"]))]
        for some in np.array_split(np.arange(copies), -(-copies // _COPIES_AT_ONCE)):
            yield pd.concat(table.assign(farm_id=table["farm_id"] + f"-{n}") for n in some)

    for path in run.glob("*.parquet"):
        schema = parquet.read_schema(path)
        with parquet.ParquetWriter(out / path.name, schema) as writer:
            for batch in batches(pd.read_parquet(path)):
                writer.write_table(pa.Table.from_pandas(batch, schema, preserve_index=False))
    for number, batch in enumerate(batches(pd.read_csv(run / "completion.csv", dtype=str))):
        batch.to_csv(out / "completion.csv", index=False, mode="a", header=not number)


def measure(folder: Path) -> str:
    started = perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", _MEASURED, folder], text=True)
    seconds = perf_counter() - started
    rows = pd.read_parquet(folder / "summary.parquet", columns=["scenario"]).value_counts()
    sizes = (f"{(folder / f'report.{end}').stat().st_size / 1e6:.2f}" for end in ("html", "xlsx"))
    cells = (f"{rows.iloc[0]:,}", str(len(rows)), *sizes, f"{seconds:.1f}")
    return f"| {' | '.join(cells)} | {float(peak) / 1024:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", type=Path, help="a stored run; by default, the sample is solved")
    run = parser.parse_args().run
    print("| Farms | Scenarios | Page, MB | Workbook, MB | Seconds | Peak memory, MB |")
    print("|---:|---:|---:|---:|---:|---:|")
    with TemporaryDirectory() as scratch:
        if run is None:
            run = Path(scratch, "run")
            scotfarm.run(_FARMS, SCENARIOS, out=run, workers=None, report=False)
        for copies, scenarios in ((1, None), (10, None), (50, None), (208, 2)):
            folder = Path(scratch, str(copies))
            enlarge(run, folder, copies, scenarios)
            print(measure(folder), flush=True)
            shutil.rmtree(folder)
    print(f"\nPython {platform.python_version()}, {platform.machine()}")


if __name__ == "__main__":
    main()
