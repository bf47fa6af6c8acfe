"""Speed, scale, and the proof that neither changes a result."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.markdown import markdown

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Before NumPy loads

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "farms" / "synthetic-2024-25.csv"


def print_table(head: Sequence[str], *rows: Iterable[object]) -> None:
    print(markdown(head, rows), end="\n\n", flush=True)
