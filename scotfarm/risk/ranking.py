"""Each plan's mean and spread, their order, and the best that any mix of their crops can do."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from scotfarm.arrays import Array
from scotfarm.display import notebook_html
from scotfarm.risk.plans import Plans
from scotfarm.risk.returns import GROSS_MARGIN

LOWER_BOUND_SDS = 2  # Below the mean, as the ScotFarm report defines it

_POINTS = 9  # On a frontier
_CONSTRAINT_WEIGHT = 1e5  # The weight of a constraint among least squares
_DECIMALS = 6  # Figures that agree this far are tied.


@dataclass(frozen=True, repr=False, eq=False)
class PlanRanking:
    """Cropping plans by their mean and spread, from `rank_plans`.

    Attributes:
        ranking: Each plan's mean, spread and ranks, for gross margin and for production.
        frontier: The steadiest mix of crops for each mean.
        info: The settings, versions and warnings, as risk.json holds them.
        folder: The folder that holds the results, or None if nothing was written.
    """

    ranking: pd.DataFrame
    frontier: pd.DataFrame
    info: dict[str, Any]
    folder: Path | None = None

    def __repr__(self) -> str:
        return f"<Ranking of {self.ranking['plan'].nunique()} cropping plans>"

    def _repr_html_(self) -> str:
        margins = self.ranking[self.ranking["measure"] == GROSS_MARGIN]
        table = margins[["plan", "area_ha", "mean", "sd", "lower_bound", "efficient"]]
        return notebook_html(self, "Gross margin, £ a year, with the steadiest plan first", table)


def ranking(plans: Plans, returns: Mapping[str, Array]) -> pd.DataFrame:
    """A table of each plan's mean, spread and ranks, with a row for each measure and plan.

    Plans may differ in size, so ranks are for a hectare.
    """
    tables, hectares = [], plans.areas.sum(axis=1)
    for measure, per_hectare in returns.items():
        totals = per_hectare @ plans.areas.T
        mean, sd = totals.mean(axis=0), totals.std(axis=0)
        figures = {"mean": mean, "variance": sd**2, "sd": sd}
        figures |= {"lower_bound": mean - LOWER_BOUND_SDS * sd, "worst": totals.min(axis=0)}
        table = pd.DataFrame({"measure": measure, "plan": plans.names, "area_ha": hectares})
        table = table.assign(**figures)
        scores = {
            name: (sign * figures[name] / hectares).round(_DECIMALS)
            for name, sign in (("sd", 1), ("mean", -1), ("lower_bound", -1))
        }
        for name, score in scores.items():
            table[f"rank_by_{name}"] = pd.Series(score).rank(method="min").astype(int)
        table["efficient"] = _undominated(scores["sd"], scores["mean"])
        table[[f"{crop}_ha" for crop in plans.crops]] = plans.areas
        tables.append(table.sort_values(["rank_by_sd", "rank_by_mean"], kind="stable"))
    return pd.concat(tables, ignore_index=True)


def _undominated(*scores: Array) -> list[bool]:
    """Whether each option is undominated: no other scores as low on all, and lower on some."""
    every = np.array(scores).T
    return [not ((every <= own).all(axis=1) & (every < own).any(axis=1)).any() for own in every]


def frontier(crops: list[str], returns: Mapping[str, Array]) -> pd.DataFrame:
    """The mean-variance frontier: the crop mix of least variance, at even steps of the mean."""
    tables = []
    for measure, per_hectare in returns.items():
        means = per_hectare.mean(axis=0)
        lowest = means @ _least_variance(per_hectare)
        targets = np.linspace(lowest, means.max(), _POINTS)
        shares = np.array([_least_variance(per_hectare, target) for target in targets])
        totals = per_hectare @ shares.T
        table = pd.DataFrame({"mean_per_ha": totals.mean(axis=0), "sd_per_ha": totals.std(axis=0)})
        table[[f"{crop}_share" for crop in crops]] = shares
        table = table.round(_DECIMALS).drop_duplicates(["mean_per_ha", "sd_per_ha"])
        table = table[_undominated(table["sd_per_ha"].to_numpy(), -table["mean_per_ha"].to_numpy())]
        table.insert(0, "measure", measure)
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def _least_variance(per_hectare: Array, mean: float | None = None) -> Array:
    """The crops' shares with the least variance, which is a sum of squares of the states."""
    size = np.abs(per_hectare).max() or 1.0
    means = per_hectare.mean(axis=0) / size
    deviations = per_hectare / size - means
    rows, sides = [np.ones_like(means)], [1.0]
    if mean is not None:
        rows.append(means - mean / size)
        sides.append(0.0)
    matrix = np.vstack([deviations, _CONSTRAINT_WEIGHT * np.array(rows)])
    shares, _ = nnls(
        matrix, np.append(np.zeros(len(deviations)), _CONSTRAINT_WEIGHT * np.array(sides))
    )
    return np.asarray(shares / shares.sum())
