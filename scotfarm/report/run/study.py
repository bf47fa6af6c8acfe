"""Settles which farms are compared and which groups are shown."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.report.disclosure.groups import Group, with_the_rest
from scotfarm.report.disclosure.guard import Guard
from scotfarm.report.disclosure.rule import NOISE
from scotfarm.report.run.compare import require_scenario
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.run.groups import groupings
from scotfarm.report.run.source import Source
from scotfarm.report.wording.warnings import warns_of_averages
from scotfarm.scenario.load import BASELINE
from scotfarm.scenario.settings import Report


class Study:
    """A run against one baseline."""

    def __init__(self, source: Source, baseline: str, by: Sequence[str], least: int | None) -> None:
        require_scenario(baseline, source.scenarios)
        if least is not None and least < 1:
            raise InputError(f"least_farms must be 1 or more, not {least}.")
        self.source, self.baseline = source, baseline
        self.settings: dict[str, Any] = source.info["settings"]
        self.least: int = least or max(
            each.get("report", {}).get("least_farms", Report().least_farms)
            for each in self.settings.values()
        )
        self.weights = source.figure("weight", baseline)
        self.sample_farms = np.nan_to_num(source.figure("sample_farms", baseline), nan=1.0)
        self.solved = {
            name: (source.labels("status", name) == "optimal").to_numpy(dtype=bool)
            for name in source.scenarios
        }
        self.averaged = bool(
            (self.sample_farms[self.solved[baseline]] > 1).any()
        ) or warns_of_averages(source.info)
        self.others = [name for name in source.scenarios if name != baseline]
        self.withheld: dict[str, str] = {}  # Why a scenario has no figures
        self.pairwise = True  # If not, only farms solved in every scenario are compared.
        self.frames: dict[str, Mask] = {}  # The farms that are compared, for each scenario
        self.comparisons: dict[str, Comparison] = {}
        common, pairs = self._solved_together()
        counts, sized = self.sample_farms * common, not self.averaged
        self.groupings = list(groupings(source, baseline, by, counts, self.least, sized))
        if pairs:
            self._compare(common, pairs)

    def _solved_together(self) -> tuple[Mask, dict[str, Mask]]:
        """The farms solved in every scenario that has enough, and in each with the baseline."""
        common, pairs = self.solved[self.baseline], {}
        for name in (self.baseline, *self.others):
            if self.sample_farms[common & self.solved[name]].sum() < self.least:
                few = f"fewer than {self.least} sample farms" if self.least > 1 else "no farms"
                self.withheld[name] = f"{few} were solved and can be compared"
            else:
                pairs[name] = self.solved[name] & self.solved[self.baseline]
                common = common & self.solved[name]
        return common, pairs

    def _compare(self, common: Mask, pairs: dict[str, Mask]) -> None:
        everyone, counts = np.ones_like(common), self.sample_farms * common
        shown = [Group("", "All farms", everyone)]
        for grouping in self.groupings:
            # The largest come first, so that it is the smallest that hide a small group.
            shown += sorted(grouping.groups, key=lambda group: -counts[group.members].sum())
        shown = list(compress(shown, self._guard(shown, [common]).allowed(everyone)))
        self.pairwise = all(self._guard(shown, pairs.values()).allowed(everyone))
        self.frames = pairs if self.pairwise else dict.fromkeys(pairs, common)
        for name, frame in self.frames.items():
            own = list(compress(shown, self._guard(shown, [frame]).allowed(*self._changed(name))))
            if shown[0] in own:
                rows = (g for each in self.groupings for g in with_the_rest(each, own, frame))
                self.comparisons[name] = Comparison(self, name, frame, [shown[0], *rows])
            else:
                self.withheld[name] = f"it changes fewer than {self.least} sample farms"

    def _guard(self, groups: Iterable[Group], frames: Iterable[Mask]) -> Guard:
        distinct = list({frame.tobytes(): frame for frame in frames}.values())
        return Guard([group.members for group in groups], distinct, self.sample_farms, self.least)

    @cached_property
    def groups(self) -> list[Group]:
        """The baseline's, largest first. Those of any scenario are sums of these."""
        base = self.comparisons[self.baseline]
        sizes = dict(zip(base.groups, base.sizes()[0], strict=True))
        return sorted(base.groups, key=lambda group: -sizes[group])

    @cached_property
    def guard(self) -> Guard:
        return self._guard(self.groups, self.frames.values())

    def guard_with(self, more: Iterable[Mask]) -> Guard:
        """For further sets of farms, which come after the groups."""
        return self._guard([*self.groups, *(Group("", "", n) for n in more)], self.frames.values())

    def _changed(self, name: str) -> tuple[Mask, Mask]:
        """The farms whose income changes, and those that change in any way in any year."""
        before, after = (self.source.paths[each] for each in (self.baseline, name))
        years = min(before.shape[2], after.shape[2])
        ever = np.zeros(self.source.records, dtype=bool)
        for year in range(years):
            ever |= (np.abs(after[..., year] - before[..., year]) > NOISE).any(axis=0)
        old, new = (self.source.figure("net_margin_gbp", each) for each in (self.baseline, name))
        return np.abs(new - old) > NOISE, ever

    @property
    def base(self) -> Comparison | None:
        """The baseline against itself, for its own figures."""
        return self.comparisons.get(self.baseline)

    @property
    def scenarios(self) -> list[Comparison]:
        return [each for name, each in self.comparisons.items() if name != self.baseline]

    @property
    def old_plan_is_baseline(self) -> bool:
        return self.baseline == BASELINE

    def calibrated(self, name: str) -> bool:
        return bool(self.settings[name].get("calibration", {}).get("method", "none") != "none")

    def land_market(self, name: str) -> str:
        return str(self.settings[name].get("land", {}).get("market", "off"))

    def calendar(self, name: str) -> range:
        first = self.settings[name]["start_year"]
        return range(first, first + self.settings[name]["years"])

    def window(self, name: str) -> tuple[int, int]:
        first, last = self.settings[name]["window"]
        return self.calendar(name)[first - 1], self.calendar(name)[last - 1]
