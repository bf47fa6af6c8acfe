"""Each scenario against the baseline, as weighted means."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scotfarm.errors import InputError, suggest
from scotfarm.scenario.load import BASELINE

_COLUMNS = ("scenario", "group", "farms", "weight", "baseline", "change")


def compare_figures(
    summary: pd.DataFrame, by: str | None, figures: Sequence[str], baseline: str
) -> pd.DataFrame:
    """The rows for each figure in turn, with its name in a first column."""
    if not figures:
        raise InputError("figure must name at least one column of the summary.")
    tables = {figure: compare_summary(summary, by, figure, baseline) for figure in figures}
    return pd.concat(tables, names=["figure"]).reset_index("figure").reset_index(drop=True)


def compare_summary(
    summary: pd.DataFrame, by: str | None, figure: str, baseline: str = BASELINE
) -> pd.DataFrame:
    """A figure's weighted mean in the baseline, and its change, by scenario and group.

    Only farms solved in both count, so that a farm that drops out cannot pass for a change.
    """
    if by is not None and by not in summary:
        raise InputError(f"The summary has no column '{by}'.{suggest(by, summary.columns)}")
    if figure not in (figures := summary.select_dtypes("number").columns):
        raise InputError(f"The summary has no figure '{figure}'.{suggest(figure, figures)}")
    # A user may have sorted or filtered the table, so farms are paired by name and not by place.
    copy = summary.groupby(["scenario", "farm_id"], sort=False, dropna=False).cumcount()
    named = summary.set_axis(
        pd.MultiIndex.from_arrays([summary["farm_id"].to_numpy(), copy.to_numpy()])
    )
    scenarios = dict(list(named.groupby("scenario", sort=False)))
    require_scenario(baseline, list(map(str, scenarios)))
    farms = scenarios[baseline].index
    scenarios = {
        name: rows.reindex(farms).reset_index(drop=True) for name, rows in scenarios.items()
    }
    base = scenarios[baseline]
    groups = base[by] if by else pd.Series("all", index=base.index)
    table = []
    for name, rows in scenarios.items():
        solved = (base["status"] == "optimal") & (rows["status"] == "optimal")
        values = pd.DataFrame({"baseline": base[figure], "change": rows[figure] - base[figure]})
        for group, members in solved.groupby(groups, sort=True, dropna=False):
            kept = members.index[members]
            weights = base["weight"].loc[kept]
            means = [np.nan, np.nan]
            if len(kept):
                means = list(np.average(values.loc[kept], axis=0, weights=weights))
            table.append((name, group, len(kept), weights.sum(), *means))
    return pd.DataFrame(table, columns=_COLUMNS)


def require_scenario(name: str, scenarios: Sequence[str]) -> None:
    """Refuse a baseline that is not one of a run's scenarios."""
    if name not in scenarios:
        known = f"{suggest(name, scenarios)} It has {', '.join(scenarios)}."
        raise InputError(f"The run has no scenario '{name}'.{known}")
