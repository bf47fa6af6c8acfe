"""The threshold rule: a figure must rest on no sample farms, or on at least some number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.report.disclosure.differencing import DifferencingCheck
from scotfarm.report.document.model import Cell, Symbol

NOISE = 1e-3  # In pounds, head, hectares or tonnes: less than this is only the solver's.
MOST_GROUPS = 40  # In one grouping, so that the report cannot grow with the number of farms


@dataclass(frozen=True, eq=False)
class Threshold:
    """The fewest sample farms that a figure may rest on, and how many each record counts as."""

    least: int
    sample_farms: Array

    @property
    def suppresses(self) -> bool:
        """Whether anything is suppressed or rounded. A threshold of one farm turns both off."""
        return self.least > 1

    def count(self, farms: Mask) -> float:
        """The number of sample farms in some records."""
        return float(self.sample_farms[farms].sum())

    def is_met_by(self, count: float) -> bool:
        """Whether a number of sample farms reaches the threshold."""
        return bool(count >= self.least)

    def enough(self, farms: Mask) -> bool:
        """Whether some records reach the threshold."""
        return self.is_met_by(self.count(farms))

    def is_broken_by(self, counts: Iterable[float]) -> bool:
        """Whether any of these numbers of sample farms is above nothing and below the threshold."""
        return any(count > 0 and not self.is_met_by(count) for count in counts)

    def too_few(self, *sets: Mask) -> bool:
        """Whether any of these sets of records has some sample farms, but not enough."""
        return self.is_broken_by(map(self.count, sets))

    def sizes(self, codes: Sequence[int] | np.ndarray, compared: Mask) -> Array:
        """The compared sample farms in each group, given the number of each record's group."""
        return np.asarray(np.bincount(codes, self.sample_farms * compared), dtype=np.float64)

    def nameable(self, sizes: Array) -> list[int]:
        """The numbers of the groups that are large enough to be named, in order."""
        largest = np.argsort(-sizes, kind="stable")[:MOST_GROUPS]
        return sorted(int(at) for at in largest if self.is_met_by(sizes[at]))

    def check(self, sets: Sequence[Mask], compared: Iterable[Mask]) -> DifferencingCheck:
        """A check on the sums and differences of some sets, within each set of farms compared."""
        return DifferencingCheck(sets, distinct(compared), self.sample_farms, self.least)

    def share(self, share: float) -> float:
        """A share in whole percentages, or else two could differ by just one farm's weight."""
        return round(share, 2) if self.suppresses else share

    def percentile(self, value: float, values: Array, records: np.ndarray) -> Cell:
        """A percentile of some records' values. As it is one farm's figure, it is rounded.

        It is suppressed unless enough farms lie on each side of it.
        """
        counts = self.sample_farms[records]
        sides = counts[values <= value + NOISE].sum(), counts[values >= value - NOISE].sum()
        rounded = round(float(f"{value:.2g}"), -1) if self.suppresses else value
        return safe_cell(rounded, self.is_met_by(min(sides)))

    def clearing_rent(self, rent: float, holders: Mask) -> Cell:
        """A market's rent. As it is some farm's own value of land, it is rounded."""
        if not self.enough(holders):
            return Symbol.CONFIDENTIAL
        if np.isnan(rent):
            return Symbol.NOT_APPLICABLE
        return float(round(rent) if self.suppresses else rent)


def has_any(values: Array) -> Mask:
    """The farms that have any of these values, beyond the solver's noise. Each has a row."""
    return np.asarray((np.abs(values) > NOISE).reshape(len(values), -1).any(axis=1))


def distinct(sets: Iterable[Mask]) -> list[Mask]:
    """Some sets of records, with any repeats left out."""
    return list({each.tobytes(): each for each in sets}.values())


def safe_cell(value: Array | Cell, safe: bool) -> Cell:
    """A table's cell for a value, or the symbol for a suppressed one."""
    if not safe:
        return Symbol.CONFIDENTIAL
    return float(value) if isinstance(value, np.ndarray | np.number) else value


def suppressed(cells: Sequence[Cell], allowed: Sequence[bool]) -> list[Cell]:
    """A column of cells, with those that are not allowed suppressed."""
    return [safe_cell(*each) for each in zip(cells, allowed, strict=True)]
