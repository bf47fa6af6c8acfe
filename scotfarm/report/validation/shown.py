"""The groups of a sample that can be shown, by the same rule as in a run's report."""

from itertools import compress

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.report.disclosure.groups import MOST_GROUPS, Group, Grouping, with_the_rest
from scotfarm.report.disclosure.guard import Guard
from scotfarm.report.disclosure.rule import NOISE
from scotfarm.report.document.model import Cell, Symbol, Text
from scotfarm.report.wording.names import label
from scotfarm.validation.evidence import scottish_types
from scotfarm.validation.sample import Sample

METHOD_NAMES = {"none": "Uncalibrated", "pmp": "Calibrated"}
_GROUPING = "Farm type"


class Shown:
    def __init__(self, sample: Sample) -> None:
        self.sample, self.least = sample, sample.settings.report.least_farms
        self._counts, everyone = sample.sample_farms * sample.compared, np.ones_like(sample.usable)
        self.everyone = Group("", "All farms", everyone)
        self.enough = bool(self._counts.sum() >= self.least)
        self.types = self._named_types()
        candidates = self._largest_first(list(self.types.values()))
        safe = list(compress(candidates, self._guard(candidates).allowed(everyone)))
        grouping = Grouping(_GROUPING, list(self.types.values()))
        types = with_the_rest(grouping, safe, sample.compared)
        self.groups = [*(types if len(types) > 1 else ()), self.everyone]
        self._order = self._largest_first(self.groups[:-1])
        self._rule = self._guard(self._order)

    def _named_types(self) -> dict[str, Group]:
        types, ours = self.sample.types, scottish_types()
        names, codes = np.unique(types, return_inverse=True)
        sizes = np.bincount(codes, self._counts)
        largest = np.argsort(-sizes, kind="stable")[:MOST_GROUPS]
        kept = set(names[largest[sizes[largest] >= self.least]].tolist())
        words = {name: label(name) for name in ours if name in kept}
        words |= {name: name or "(not given)" for name in sorted(kept - {*ours})}
        return {name: Group(_GROUPING, each, types == name) for name, each in words.items()}

    def _largest_first(self, groups: list[Group]) -> list[Group]:
        """So that it is the smallest that hide a small group."""
        return [self.everyone, *sorted(groups, key=lambda g: -self._counts[g.members].sum())]

    def _guard(self, groups: list[Group]) -> Guard:
        members = [group.members for group in groups]
        return Guard(members, [self.sample.compared], self.sample.sample_farms, self.least)

    def allowed(self, *counted: Mask) -> set[Group]:
        """The groups that can show a figure which rests on the farms in each of `counted`."""
        return set(compress(self._order, self._rule.allowed(self.everyone.members, *counted)))

    def in_all(self, *counted: Mask) -> bool:
        return self.everyone in self.allowed(*counted)

    def whose(self) -> Text:
        if self.sample.own:
            return Text("This test ran on the farm file's own records.")
        return Text(
            "This test ran on the eight Scottish farm types of 2014-15 that ship with scotfarm, "
            "and not on the farm file."
        )


def some(values: Array) -> Mask:
    """The farms with any of these values that is more than the solver's noise."""
    return np.asarray((np.abs(values) > NOISE).reshape(len(values), -1).any(axis=1))


def cell(value: Array | Cell, safe: bool) -> Cell:
    if not safe:
        return Symbol.CONFIDENTIAL
    return float(value) if isinstance(value, np.ndarray | np.number) else value
