"""Adds up the trials, over only those farms that were solved in every one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scotfarm.arrays import Array, Mask
from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.survey.records import Survey
from scotfarm.trials.design import Design
from scotfarm.trials.solve import FIGURES, TrialBlock

GROUPED_BY = ("farm_type", "region")

_NOISE = 1e-3  # In pounds, head, hectares or tonnes: less than this is only the solver's.


@dataclass(frozen=True)
class TrialResults:
    """The farms' figures in every trial, added up within each farm type and region."""

    design: Design
    farms: pd.DataFrame
    cell: NDArray[np.intp]  # For each farm. Those of a cell are in all the same groups.
    totals: Array  # Weighted, by cell, trial and figure
    holders: Array  # The sample farms that have any, by trial and figure
    changed: Mask  # By farm and point: whether any figure leaves the baseline's, in any case
    margins: dict[int, Array]  # Each farm's net margin, in the trials that are not draws
    rates: Array  # By trial: the rate that met its budget
    warnings: list[Notice]

    @cached_property
    def counted(self) -> Mask:
        """Whether each farm was solved in every trial."""
        return np.asarray(self.farms["counted"], dtype=bool)

    def weight(self, members: Mask | bool = True) -> float:
        """The total weight of a group's counted farms."""
        return float(self.farms["weight"][self.counted & members].sum())

    def means(self, members: Mask | bool = True) -> Array:
        """A group's weighted means, by trial and figure. The group must be made of whole cells."""
        cells = np.unique(self.cell[self.counted & members])
        return np.asarray(self.totals[cells].sum(axis=0) / (self.weight(members) or np.nan))

    def trial_table(self) -> pd.DataFrame:
        """A row for each trial, with its inputs and its means over all farms."""
        design, rows = self.design, []
        for number, trial in enumerate(design.trials):
            case = design.cases[trial.case]
            row = {"trial": number, "scenario": design.side(trial), "kind": case.kind}
            row |= {"draw": case.number * (case.kind == "draw"), **design.points[trial.point]}
            # Named apart, since a price can be both on the grid and drawn.
            rows.append(row | {f"drawn.{key}": value for key, value in case.inputs.items()})
        table = pd.DataFrame(rows)
        if not np.isnan(self.rates).all():
            table["budget_rate"] = self.rates
        return table.assign(**dict(zip(FIGURES, self.means().T, strict=True)))

    def group_table(self) -> pd.DataFrame:
        """A row of means for each trial and each farm type or region."""
        tables = []
        for column in GROUPED_BY:
            for name in sorted(set(self.farms[column][self.counted])):
                members = np.asarray(self.farms[column] == name)
                head = {"trial": range(len(self.rates)), "by": column, "group": name}
                figures = dict(zip(FIGURES, self.means(members).T, strict=True))
                tables.append(pd.DataFrame({**head, "weight": self.weight(members), **figures}))
        return pd.concat(tables, ignore_index=True)


def _pieces(blocks: Sequence[TrialBlock]) -> Iterator[tuple[TrialBlock, slice, Array]]:
    for block in blocks:
        start = 0
        for means in block.means():
            yield block, slice(start, start + len(means)), means
            start += len(means)


def gather(design: Design, survey: Survey, blocks: Sequence[TrialBlock]) -> TrialResults:
    """Adds up the blocks in the order of the farm file, a few farms at a time."""
    farms, trials = _farm_table(survey, blocks), design.trials
    counted, weights, samples = (farms[c].to_numpy() for c in ("counted", "weight", "sample_farms"))
    cell = np.asarray(farms.groupby(list(GROUPED_BY)).ngroup(), dtype=np.intp)
    totals = np.zeros((cell.max() + 1, len(trials), len(FIGURES)))
    holders, rates = np.zeros(totals.shape[1:]), np.full(len(trials), np.nan)
    changed = np.zeros((len(farms), len(design.points)), dtype=bool)
    place = {trial: at for at, trial in enumerate(trials)}
    fixed = (at for at, trial in enumerate(trials) if design.cases[trial.case].kind != "draw")
    margins = {at: np.zeros(len(farms)) for at in fixed}
    first_in = {trial: block for block in reversed(blocks) for trial in block.trials}
    for block, rows, means in _pieces(blocks):
        means = np.where(counted[rows, None, None], means, 0.0)
        weighted = means * np.where(counted[rows], weights[rows], 0.0)[:, None, None]
        own = [n for n, trial in enumerate(block.trials) if first_in[trial] is block]
        at = [place[block.trials[n]] for n in own]
        for farm, its_cell in enumerate(cell[rows]):
            totals[its_cell, at] += weighted[farm, own]
        holders[at] += np.tensordot(samples[rows], np.abs(means[:, own]) > _NOISE, 1)
        rates[at] = np.array(block.rates, dtype=float)[own]
        baseline = 0
        for n, trial in enumerate(block.trials):
            baseline = baseline if trial.point else n
            changed[rows, trial.point] |= (abs(means[:, n] - means[:, baseline]) > _NOISE).any(1)
            if place[trial] in margins:
                margins[place[trial]][rows] = means[:, n, FIGURES.index("net_margin_gbp")]
    warnings = list(dict.fromkeys(warning for block in blocks for warning in block.warnings))
    return TrialResults(design, farms, cell, totals, holders, changed, margins, rates, warnings)


def _farm_table(survey: Survey, blocks: Sequence[TrialBlock]) -> pd.DataFrame:
    count = len(survey.rows)
    first_unsolved, ever = np.full(count, "", dtype=object), np.zeros(count, dtype=bool)
    for block, rows, means in _pieces(blocks[::-1]):
        unsolved = np.isnan(means[..., 0])
        ever[rows] |= ~unsolved.all(axis=1)
        for farm in np.flatnonzero(unsolved.any(axis=1)):
            first_unsolved[rows.start + farm] = block.labels[unsolved[farm].argmax()]
    counted = first_unsolved == ""
    if not ever.any():
        raise InputError("No farm could be solved. `scotfarm check` says why.")
    if not survey.weights[counted].sum():
        trial = next(filter(None, first_unsolved[ever]), None)
        example = f", as some fail in {trial}. Narrow the inputs" if trial else ""
        raise InputError(f"No farm with any weight was solved in every trial{example}.")
    samples = np.nan_to_num(survey.numbers.get("sample_farms", np.ones(count)), nan=1.0)
    return pd.DataFrame(
        {column: survey.labels(column) for column in ("farm_id", *GROUPED_BY)}
        | {"weight": survey.weights, "sample_farms": samples, "counted": counted}
        | {"first_unsolved": first_unsolved.tolist()}
    )
