"""Groups of farms, and the merging of those that cannot be shown alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scotfarm.arrays import Mask

TOGETHER = "Together: "
MOST_GROUPS = 40  # In one grouping, so that the report cannot grow with the number of farms


_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class Group:
    grouping: str
    name: str
    members: Mask


@dataclass(frozen=True, eq=False)
class Grouping:
    title: str
    groups: list[Group]  # Only those large enough to be named


def with_the_rest(grouping: Grouping, shown: Sequence[Group], compared: Mask) -> list[Group]:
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
