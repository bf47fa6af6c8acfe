"""One scenario against the baseline: figures by group, with those that are unsafe suppressed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.report.disclosure.groups import Group
from scotfarm.report.disclosure.threshold import suppressed
from scotfarm.report.document.model import Cell, Row
from scotfarm.report.run import weighted
from scotfarm.report.run.source import Positions
from scotfarm.report.run.study import Study


@dataclass(frozen=True, eq=False)
class Comparison:
    """One scenario's figures against the baseline's, for all farms and by group.

    An array has an entry for each record. A list has one for each group, all farms first.
    """

    study: Study
    name: str

    @property
    def farms(self) -> Mask:
        """The records that are compared."""
        return self.study.disclosure.compared[self.name]

    @property
    def groups(self) -> list[Group]:
        """The groups that are shown."""
        return self.study.disclosure.groups[self.name]

    @property
    def is_baseline(self) -> bool:
        """Whether this is the baseline against itself, for its own figures."""
        return self.name == self.study.baseline

    @property
    def title(self) -> str:
        """The name under which the scenario's tables go."""
        return "Baseline" if self.is_baseline else self.name

    def before(self, column: str) -> Array:
        """Each record's figure in the baseline."""
        return self.study.source.figure(column, self.study.baseline)

    def after(self, column: str) -> Array:
        """Each record's figure in the scenario."""
        return self.study.source.figure(column, self.name)

    def change(self, column: str) -> Array:
        """Each record's change in a figure from the baseline."""
        return self.after(column) - self.before(column)

    @cached_property
    def positions(self) -> list[Positions]:
        """The positions of each group's compared records."""
        return [np.flatnonzero(group.members & self.farms) for group in self.groups]

    def mean(self, values: Array | Mask) -> float:
        """The weighted mean over all compared farms."""
        return weighted.mean(values[self.farms], self.study.weights[self.farms])

    def total(self, values: Array) -> float:
        """The grossed-up total over all compared farms."""
        return float(values[self.farms] @ self.study.weights[self.farms])

    def means(self, values: Array | Mask) -> list[float]:
        """Each group's weighted mean."""
        return [weighted.mean(values[at], self.study.weights[at]) for at in self.positions]

    def totals(self, values: Array | Mask) -> list[float]:
        """Each group's grossed-up total."""
        return [float(values[at] @ self.study.weights[at]) for at in self.positions]

    def sizes(self) -> list[list[float]]:
        """The sample farms in each group, and the farms that they represent."""
        counted = (self.study.sample_farms, self.study.weights)
        return [[float(each[at].sum()) for at in self.positions] for each in counted]

    def enough(self, *counted: Mask) -> bool:
        """Whether a figure for all farms, and for no group, can rest on each of `counted`."""
        return not self.study.threshold.too_few(*(farms & self.farms for farms in counted))

    def allowed(self, *counted: Mask) -> list[bool]:
        """Whether each group can show a figure that rests on the farms in each of `counted`."""
        return self.study.disclosure.allowed(self.name, *counted)

    def allowed_in_both(self, before: Mask, after: Mask, share: bool = False) -> list[bool]:
        """Whether each group can show a figure that rests on `after`, and the baseline's too.

        In many groups a scenario's figure is just the baseline's again. A `share` also rests on the
        farms that are not counted.
        """
        sides = (self.allowed(*([own, ~own] if share else [own])) for own in (before, after))
        return [all(both) for both in zip(*sides, strict=True)]

    def shares(self, farms: Mask, usual: Mask) -> list[Cell]:
        """The share of each group that is in `farms`. `usual` is the like set in the baseline."""
        shares = list(map(self.study.threshold.share, self.means(farms)))
        return suppressed(shares, self.allowed_in_both(usual, farms, share=True))

    def quantiles(self, values: Array, shares: Sequence[float]) -> list[list[Cell]]:
        """Each group's weighted quantiles, as a column of cells for each share."""
        study, by_group = self.study, []
        for at in self.positions:
            found = weighted.quantiles(own := values[at], study.weights[at], shares)
            by_group.append([study.threshold.percentile(value, own, at) for value in found])
        return [list(column) for column in zip(*by_group, strict=True)]

    def rows(self, *columns: Sequence[Cell]) -> list[Row]:
        """A table's row for each group, from its columns of cells."""
        return [
            Row([group.name, *cells], under=group.grouping, strong=not group.grouping)
            for group, *cells in zip(self.groups, *columns, strict=True)
        ]


def baseline_of(study: Study) -> Comparison | None:
    """The baseline against itself, or None if it has too few farms for any figures."""
    return Comparison(study, study.baseline) if study.baseline in study.disclosure.groups else None


def scenarios_of(study: Study) -> list[Comparison]:
    """Each other scenario that has figures, against the baseline."""
    return [Comparison(study, name) for name in study.others if name in study.disclosure.groups]
