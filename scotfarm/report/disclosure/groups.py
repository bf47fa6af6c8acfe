"""Which groups of farms can be shown by themselves, and how the others are merged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from scotfarm.arrays import Mask
from scotfarm.report.disclosure.threshold import Threshold, distinct

TOGETHER = "Together: "

_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class Group:
    """Some records that share a row of a table. The group of all farms has no `grouping`."""

    grouping: str
    name: str
    members: Mask


@dataclass(frozen=True, eq=False)
class Grouping:
    """One way to divide the farms, such as by region."""

    title: str
    groups: list[Group]  # Only those large enough to be named


def named_groups(
    threshold: Threshold, title: str, names: Sequence[str], codes: np.ndarray, compared: Mask
) -> Grouping:
    """The groups that are large enough to be named. `codes` has each record's place in `names`."""
    kept = threshold.nameable(threshold.sizes(codes, compared))
    return Grouping(title, [Group(title, names[at], codes == at) for at in kept])


def largest_first(threshold: Threshold, groups: Iterable[Group], compared: Mask) -> list[Group]:
    """Groups in order of precedence, so that it is the smallest that hide a small group."""
    return sorted(groups, key=lambda group: -threshold.count(group.members & compared))


class GroupCheck:
    """Says which of some groups can show a figure. Earlier groups take precedence."""

    def __init__(self, threshold: Threshold, groups: list[Group], compared: Iterable[Mask]) -> None:
        self.groups = groups
        self._check = threshold.check([group.members for group in groups], compared)

    def allowed(self, *counted: Mask) -> list[Group]:
        """The groups that can show a figure which rests on the farms in each of `counted`."""
        return list(compress(self.groups, self._check.allowed(*counted)))


class SafeGroups:
    """The groups that can be shown by themselves, across every grouping at once.

    The rule holds for the farms that are `compared`, and also for just those in each of `changed`.
    """

    def __init__(
        self, threshold: Threshold, groupings: Sequence[Grouping], compared: Mask, *changed: Mask
    ) -> None:
        self._groupings = groupings
        self.everyone = Group("", "All farms", np.ones_like(compared))
        ordered = [self.everyone]
        for each in groupings:
            ordered += largest_first(threshold, each.groups, compared)
        counted = distinct([self.everyone.members, *changed])
        self.alone = GroupCheck(threshold, ordered, [compared]).allowed(*counted)

    def rows(self, compared: Mask, alone: Sequence[Group] | None = None) -> list[Group]:
        """The groups of a table, with all farms first. `alone` may narrow those that are shown."""
        alone = self.alone if alone is None else alone
        merged = (_with_the_rest(each, alone, compared) for each in self._groupings)
        return [self.everyone, *(group for groups in merged for group in groups)]


def _with_the_rest(grouping: Grouping, shown: Sequence[Group], compared: Mask) -> list[Group]:
    """The groups that are shown, and one for the rest, which the total would give anyway."""
    own = [group for group in grouping.groups if group in shown]
    rest = compared & ~np.any([group.members for group in own], axis=0)
    if not own or not rest.any():
        return own
    merged = [each for each in grouping.groups if each not in own]
    unnamed = (rest & ~np.any([group.members for group in merged], axis=0)).any()
    names = [*(group.name for group in merged), *["smaller groups"] * bool(unnamed)]
    name = TOGETHER + ("; ".join(names) if len(merged) <= _MOST_NAMED else "the rest")
    return [*own, Group(grouping.title, name, rest)]
