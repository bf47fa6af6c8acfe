"""Checks on a run's tables that have no hash, by the shape that the run must have given them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow import parquet

from scotfarm.store import tables
from scotfarm.store.hashes import damaged, recorded_hash

_FEWEST_INDICES = 18  # Every run has stored at least this many, counting the deflator.


def require_whole(folder: Path, info: Mapping[str, Any]) -> None:
    """Refuse a table that lacks a scenario, a farm or a year. Not every cut can be told so."""
    years = {name: own["years"] for name, own in info["settings"].items()}
    rows_of_a_farm = {"summary.parquet": dict.fromkeys(years, 1), "annual.parquet": years}
    for name in (*rows_of_a_farm, "indices.csv"):
        path = folder / name
        if recorded_hash(info, name) or not path.is_file():
            continue
        try:
            if name in rows_of_a_farm:
                expected = {key: n * info["farms"] for key, n in rows_of_a_farm[name].items()}
                whole = _rows_by_scenario(path) == expected
            else:
                whole = _has_every_index(path, years)
        except (OSError, ValueError, KeyError, pa.ArrowException) as error:
            raise damaged(path, str(error).rstrip(".")) from error
        if not whole:
            raise damaged(path, "its rows do not fit the scenarios, farms and years in run.json")


def _rows_by_scenario(path: Path) -> dict[str, int]:
    with parquet.ParquetFile(path) as file:
        counts = file.read(["scenario"], use_threads=False)["scenario"].value_counts()
    return {each["values"]: each["counts"] for each in counts.to_pylist()}


def _has_every_index(path: Path, years: Mapping[str, int]) -> bool:
    rows = tables.read_csv(path, tables.INDICES).dropna()
    for name, own in years.items():
        years_by_item = rows.loc[rows["scenario"] == name, "item"].value_counts()
        if len(years_by_item) < _FEWEST_INDICES or years_by_item.min() < own:
            return False
    return True
