"""A sweep's figures as the report uses them, with those that are unsafe to show left unknown."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from scotfarm import data
from scotfarm.arrays import Array, Mask
from scotfarm.report.disclosure.groups import Group, Grouping, SafeGroups, named_groups
from scotfarm.report.disclosure.threshold import NOISE, Threshold, safe_cell
from scotfarm.report.document.model import Cell, Row
from scotfarm.report.wording.names import label
from scotfarm.trials.design import INTERVAL
from scotfarm.trials.gather import GROUPED_BY, TrialResults
from scotfarm.trials.solve import FIGURES

MARGIN = "net_margin_gbp"
ENDS = tuple(f"{100 * share:g}th percentile" for share in INTERVAL)
# Each figure's title, its unit for one farm, and its decimals
TITLES = {
    MARGIN: ("Net margin", "£", 0),
    "support_gbp": ("Support", "£", 0),
    "carbon_cost_gbp": ("Carbon charge", "£", 0),
    "output_gbp": ("Output", "£", 0),
    "ghg_t_co2e": ("Emissions", "t CO2e", 1),
    "milk_l": ("Milk", "litres", 0),
    "suckler_cows": ("Suckler cows", "head", 2),
    "ewes": ("Ewes", "head", 1),
    "grain_sold_t": ("Grain sold", "t", 1),
    "arable_ha": ("Crops", "ha", 2),
    "idle_ha": ("Idle land", "ha", 2),
    "scheme_ha": ("Land in schemes", "ha", 2),
}

_LOSS_GBP = 1.0  # As in a run's report


@dataclass(frozen=True)
class TrialMean:
    """A mean over farms, with nothing drawn and then in each draw."""

    central: float
    draws: Array
    safe: bool = True

    def __sub__(self, other: "TrialMean") -> "TrialMean":
        safe = self.safe and other.safe
        return TrialMean(self.central - other.central, self.draws - other.draws, safe)

    @property
    def ends(self) -> list[float]:
        """The ends of the interval over the draws, if there are any."""
        return np.quantile(self.draws, INTERVAL).tolist() if len(self.draws) else []

    @property
    def mean(self) -> float:
        """The mean over the draws."""
        return float(self.draws.mean())

    @property
    def error(self) -> float:
        """The standard error of the mean, from having only so many draws."""
        return float(self.draws.std(ddof=1) / np.sqrt(len(self.draws)))

    @property
    def chance_of_loss(self) -> float:
        """The share of the draws that are £1 or more below zero."""
        return float((self.draws <= -_LOSS_GBP).mean()) if np.isfinite(self.central) else np.nan

    @property
    def is_nothing(self) -> bool:
        """Whether it is zero in every trial, but for the solver's noise."""
        return bool(np.abs([self.central, *self.draws]).max() < NOISE)

    def cells(self, *values: float) -> list[Cell]:
        """Cells for some values that come from this mean, suppressed if it is unsafe."""
        return [safe_cell(value, self.safe) for value in values]


class SweepView:
    """A sweep's means by point and group, and which of them may be shown."""

    def __init__(self, results: TrialResults) -> None:
        self.results, self.design = results, results.design
        least = max(s.report.least_farms for s in (self.design.baseline, self.design.scenario))
        self.threshold = Threshold(least, results.farms["sample_farms"].to_numpy())
        self.draws = len(self.design.at("draw", 0))
        self.last = len(self.design.points) - 1
        self.axes = list(self.design.points[-1])
        self.has_figures = self.threshold.enough(results.counted)
        self._means: dict[Group | None, Array] = {None: results.means()}

    def too_few(self, *sets: Mask) -> bool:
        """Whether any of these sets has some counted farms, but too few for a figure to rest on."""
        return self.threshold.too_few(*(farms & self.results.counted for farms in sets))

    @cached_property
    def _changed(self) -> list[tuple[Mask, ...]]:
        """For each point, the farms that change at all and those whose income does undrawn."""
        central = [self.results.margins[point] for point in range(self.last + 1)]
        return [
            (self.results.changed[:, point], np.abs(margin - central[0]) > NOISE)
            for point, margin in enumerate(central)
        ]

    @cached_property
    def withheld(self) -> set[int]:
        """The points that change so few farms that the total would give them away."""
        return {at for at, masks in enumerate(self._changed) if self.too_few(*masks)}

    @cached_property
    def groups(self) -> list[Group]:
        """The groups shown. They are the same at every point, or one table would fill another's."""
        counted = self.results.counted
        changed = (
            m for at, own in enumerate(self._changed) if at not in self.withheld for m in own
        )
        return SafeGroups(self.threshold, list(self._groupings()), counted, *changed).rows(counted)

    def _groupings(self) -> Iterator[Grouping]:
        threshold, counted = self.threshold, self.results.counted
        for column in GROUPED_BY:
            codes, values = pd.factorize(self.results.farms[column], sort=True)
            if np.count_nonzero(threshold.sizes(codes, counted)) > 1:
                yield named_groups(threshold, label(column), [*map(_name, values)], codes, counted)

    def by_trial(self, figure: str, group: Group | None = None) -> Array:
        """A figure's weighted mean in each trial, for all farms or for one group."""
        if group and group not in self._means:
            self._means[group] = self.results.means(group.members)
        return self._means[group][:, FIGURES.index(figure)]

    def level(self, figure: str, point: int, group: Group | None = None) -> TrialMean:
        """A figure's mean at a point. Only net margin, which every farm has, is safe by group."""
        places = [point, *self.design.at("draw", point)]  # The central trials come first.
        values = self.by_trial(figure, group)[places]
        holders = self.results.holders[places, FIGURES.index(figure)]
        few = self.threshold.is_broken_by(holders)
        return TrialMean(float(values[0]), values[1:], not (few or point in self.withheld))

    def effect(self, figure: str, point: int, group: Group | None = None) -> TrialMean:
        """A figure's change from the baseline at a point."""
        return self.level(figure, point, group) - self.level(figure, 0, group)

    def point_in_words(self, point: int, skip: int = 0) -> str:
        """The values of a point's inputs, without the first `skip` of them."""
        inputs = list(self.design.points[point].items())[skip:]
        return ", ".join(f"{key} = {value:.10g}" for key, value in inputs)

    def change_in_words(self, point: int) -> str:
        """All that sets a point apart from the baseline."""
        design, inputs = self.design, self.point_in_words(point)
        if inputs and design.scenario != design.baseline:
            return f"{design.name} and {inputs}"
        return inputs or design.name


def group_row(group: Group, *cells: Cell) -> Row:
    """A table's row for one group."""
    return Row([group.name, *cells], under=group.grouping, strong=not group.grouping)


def _name(value: str) -> str:
    return label(value) if value in data.farm_types() else value or "(not given)"
