"""One scenario against the baseline: figures by group, with those that are unsafe suppressed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.report.disclosure.groups import Group
from scotfarm.report.disclosure.rule import NOISE, suppressed
from scotfarm.report.document.model import Cell, Row, Symbol
from scotfarm.report.run import weighted
from scotfarm.report.run.source import Places

if TYPE_CHECKING:
    from scotfarm.report.run.study import Study


@dataclass(frozen=True, eq=False)
class Comparison:
    """An array has an entry for each record. A list has one for each group, all farms first."""

    study: "Study"
    name: str
    farms: Mask
    groups: list[Group]

    @property
    def title(self) -> str:
        return "Baseline" if self.name == self.study.baseline else self.name

    def before(self, column: str) -> Array:
        return self.study.source.figure(column, self.study.baseline)

    def after(self, column: str) -> Array:
        return self.study.source.figure(column, self.name)

    def change(self, column: str) -> Array:
        return self.after(column) - self.before(column)

    @cached_property
    def places(self) -> list[Places]:
        return [np.flatnonzero(group.members & self.farms) for group in self.groups]

    def mean(self, values: Array | Mask) -> float:
        return weighted.mean(values[self.farms], self.study.weights[self.farms])

    def total(self, values: Array) -> float:
        return float(values[self.farms] @ self.study.weights[self.farms])

    def means(self, values: Array | Mask) -> list[float]:
        return [weighted.mean(values[at], self.study.weights[at]) for at in self.places]

    def totals(self, values: Array | Mask) -> list[float]:
        return [float(values[at] @ self.study.weights[at]) for at in self.places]

    def sizes(self) -> list[list[float]]:
        """The sample farms in each group, and the farms that they represent."""
        counted = (self.study.sample_farms, self.study.weights)
        return [[float(each[at].sum()) for at in self.places] for each in counted]

    def enough(self, *counted: Mask) -> bool:
        """Whether a figure for all farms, and for no group, can rest on each of `counted`."""
        counts = (self.study.sample_farms[farms & self.farms].sum() for farms in counted)
        return not any(0 < count < self.study.least for count in counts)

    def allowed(self, *counted: Mask) -> list[bool]:
        """Whether each group can show a figure that rests only on the farms in each of `counted`.

        It is decided once, on the baseline's groups. If each scenario chose for itself which
        groups to hide, one table would fill the gaps in another.
        """
        safe = self.study.guard.allowed(*counted)
        return [any(all(safe[at] for at in way) for way in ways) for ways in self._ways]

    @cached_property
    def _ways(self) -> list[tuple[list[int], list[int]]]:
        """Each group from the baseline's: as a sum of some, and as all farms less the others."""
        every, ways = self.study.groups, []
        for group, at in zip(self.groups, self.places, strict=True):
            alike = [n for n, other in enumerate(every) if other.grouping == group.grouping]
            parts = [n for n in alike if every[n].members[at].any()]
            ways.append((parts, [0, *(n for n in alike if n not in parts)]))
        return ways

    def allowed_in_both(self, before: Mask, after: Mask, share: bool = False) -> list[bool]:
        """For a scenario's figure, which in many groups may be just the baseline's again."""
        sides = (self.allowed(*([own, ~own] if share else [own])) for own in (before, after))
        return [all(both) for both in zip(*sides, strict=True)]

    def shares(self, farms: Mask, usual: Mask) -> list[Cell]:
        """`usual` is the same farms in the baseline.

        In whole percentages, or else the two could differ by just one farm's weight.
        """
        shares = [round(n, 2) if self.study.least > 1 else n for n in self.means(farms)]
        return suppressed(shares, self.allowed_in_both(usual, farms, share=True))

    def quantiles(self, values: Array, shares: Sequence[float]) -> list[list[Cell]]:
        """A list for each share. As each is one farm's figure, it is rounded, and never an end."""
        study, by_group = self.study, []
        for at in self.places:
            own, counts, cells = values[at], study.sample_farms[at], list[Cell]()
            for value in weighted.quantiles(own, study.weights[at], shares):
                sides = counts[own <= value + NOISE].sum(), counts[own >= value - NOISE].sum()
                blurred = round(float(f"{value:.2g}"), -1) if study.least > 1 else value
                cells.append(blurred if min(sides) >= study.least else Symbol.CONFIDENTIAL)
            by_group.append(cells)
        return [list(column) for column in zip(*by_group, strict=True)]

    def rows(self, *columns: Sequence[Cell]) -> list[Row]:
        return [
            Row([group.name, *cells], under=group.grouping, strong=not group.grouping)
            for group, *cells in zip(self.groups, *columns, strict=True)
        ]
