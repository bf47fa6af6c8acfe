"""A sweep's results, and its folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from scotfarm.display import notebook_html
from scotfarm.store.folder import REPORTS, Content, Kind, write_folder
from scotfarm.trials.run import as_csv

_TABLES = ("trials", "groups", "farms")
SWEEP = Kind("sweep", (*(f"{name}.csv" for name in _TABLES), *REPORTS))


@dataclass(frozen=True, repr=False, eq=False)
class Sweep:
    """Weighted means for a farm in each of many trials, from `sweep`. Nothing is suppressed.

    Attributes:
        trials: A row for each trial, with its inputs and its figures for all farms.
        groups: The figures of each trial, by farm type and by region.
        farms: Whether each farm was counted, and if not, the first trial in which it was not
            solved.
        info: The settings, versions and warnings, as sweep.json holds them.
        folder: The folder that holds the results, or None if nothing was written.
    """

    trials: pd.DataFrame
    groups: pd.DataFrame
    farms: pd.DataFrame
    info: dict[str, Any]
    folder: Path | None

    def __repr__(self) -> str:
        return f"<Sweep of {self.info['counted_farms']} farms in {len(self.trials)} trials>"

    def _repr_html_(self) -> str:
        figures = ["net_margin_gbp", "support_gbp", "ghg_t_co2e"]
        table = self.trials[["scenario", "kind", "draw", *self.info["grid"], *figures]]
        return notebook_html(self, "Weighted means for a farm, in each trial", table)


def store_sweep(sweep: Sweep, folder: Path, reports: dict[str, bytes]) -> None:
    """Writes a sweep's tables and reports to a folder."""
    tables: dict[str, Content] = {f"{name}.csv": as_csv(getattr(sweep, name)) for name in _TABLES}
    write_folder(folder, SWEEP, tables | reports, sweep.info)
