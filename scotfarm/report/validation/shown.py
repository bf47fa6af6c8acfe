"""The groups of a sample that can be shown, by the same rule as in a run's report."""

import numpy as np

from scotfarm.arrays import Mask
from scotfarm.report.disclosure.groups import Group, GroupCheck, Grouping, SafeGroups, largest_first
from scotfarm.report.disclosure.threshold import Threshold
from scotfarm.report.document.model import Text
from scotfarm.report.wording.names import label
from scotfarm.validation.evidence import scottish_types
from scotfarm.validation.sample import Sample

METHOD_NAMES = {"none": "Uncalibrated", "pmp": "Calibrated"}
_GROUPING = "Farm type"


class ShownSample:
    """A validation's sample, with the farm types that its tables show."""

    def __init__(self, sample: Sample) -> None:
        self.sample, compared = sample, sample.compared
        self.threshold = threshold = Threshold(
            sample.settings.report.least_farms, sample.sample_farms
        )
        self.types = self._named_types()
        safe = SafeGroups(threshold, [Grouping(_GROUPING, list(self.types.values()))], compared)
        self.everyone, *types = safe.rows(compared)
        types = types if len(types) > 1 else []
        self.groups = [*types, self.everyone]
        ordered = [self.everyone, *largest_first(threshold, types, compared)]
        self._check = GroupCheck(threshold, ordered, [compared])

    def _named_types(self) -> dict[str, Group]:
        types, ours = self.sample.types, scottish_types()
        names, codes = np.unique(types, return_inverse=True)
        sizes = self.threshold.sizes(codes, self.sample.compared)
        kept = set(names[self.threshold.nameable(sizes)].tolist())
        words = {name: label(name) for name in ours if name in kept}
        words |= {name: name or "(not given)" for name in sorted(kept - {*ours})}
        return {name: Group(_GROUPING, each, types == name) for name, each in words.items()}

    def allowed(self, *counted: Mask) -> set[Group]:
        """The groups that can show a figure which rests on the farms in each of `counted`."""
        return set(self._check.allowed(self.everyone.members, *counted))

    def in_all(self, *counted: Mask) -> bool:
        """Whether a figure for all farms can rest on the farms in each of `counted`."""
        return self.everyone in self.allowed(*counted)

    def whose(self) -> Text:
        """A sentence on which farms the test ran on."""
        if self.sample.own:
            return Text("This test ran on the farm file's own records.")
        return Text(
            "This test ran on the eight Scottish farm types of 2014-15 that ship with scotfarm, "
            "and not on the farm file."
        )
