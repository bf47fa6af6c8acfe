"""What the draws say: intervals, the chance of a loss, and which inputs matter most."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scotfarm.arrays import Array
from scotfarm.report.disclosure.threshold import NOISE
from scotfarm.report.document.model import (
    Block,
    Cell,
    Chart,
    ReportTable,
    Row,
    Symbol,
    TableColumn,
    Text,
)
from scotfarm.report.sweep.view import ENDS, MARGIN, TITLES, SweepView, TrialMean, group_row

_CENTRAL = "Nothing drawn"
_ERROR = "The standard error is that of the mean, and comes only from the number of draws."


def subject(view: SweepView, point: int) -> str:
    """The words that open the title of a point's tables."""
    return f"Change from the baseline, {view.change_in_words(point)}" if point else "Baseline"


def outcome(view: SweepView, figure: str, point: int, group: int = 0) -> TrialMean:
    """The baseline's level, or any other point's change from it."""
    return (view.effect if point else view.level)(figure, point, view.groups[group])


def intervals(view: SweepView, point: int) -> Iterator[Block]:
    """The tables of a point's means and intervals over the draws."""
    signed = bool(point)
    spread = [TableColumn(name, "£ a farm", signed=signed) for name in ("Mean", *ENDS)]
    chance = TableColumn("Chance of losing" if point else "Chance of a negative margin", "%")
    rows = []
    for at, group in enumerate(view.groups):
        each = outcome(view, MARGIN, point, at)
        cells = each.cells(each.central, each.mean, *each.ends, each.error, each.chance_of_loss)
        rows.append(
            group_row(group, view.threshold.count(group.members & view.results.counted), *cells)
        )
    yield ReportTable(
        f"{subject(view, point)}: net margin",
        [
            TableColumn("Group"),
            TableColumn("Sample farms", ""),
            TableColumn(_CENTRAL, "£ a farm", signed=signed),
            *spread,
            TableColumn("Standard error", "£ a farm"),
            chance,
        ],
        rows,
        charts=[Chart("ranges", "Each group's mean, over the draws", spread)],
        notes=[
            f"The chance is the share of the {view.draws:,} draws in which the group's mean is £1 "
            "or more below zero. It is not a share of its farms, and 0% or 100% is not certainty.",
            _ERROR,
        ],
    )
    rows = []
    for figure, (title, unit, _) in TITLES.items():
        if not (each := outcome(view, figure, point)).is_nothing:
            rows.append(Row([title, unit, *each.cells(each.central, each.mean, *each.ends)]))
    numbers = [TableColumn(name, "", 1, signed=signed) for name in (_CENTRAL, "Mean", *ENDS)]
    columns = [TableColumn("Figure"), TableColumn("For each farm"), *numbers]
    yield ReportTable(f"{subject(view, point)}: all farms", columns, rows)


class Driver(NamedTuple):
    """One drawn input, and the result at its low and high values."""

    name: str
    inputs: list[float]  # Low and high
    outcomes: list[float]
    correlation: float
    safe: bool

    @property
    def swing(self) -> float:
        """The gap between the results at the input's low and high values."""
        return abs(self.outcomes[1] - self.outcomes[0])


def drivers(view: SweepView, point: int) -> list[Driver]:
    """The inputs by size of swing. Suppressed ones come last, or their place would tell."""
    design, margins, means = view.design, view.results.margins, view.by_trial(MARGIN)
    whole = outcome(view, MARGIN, point)
    drawn = [case.inputs for case in design.cases if case.kind == "draw"]

    def measured(own: int, baseline: int) -> tuple[float, Array]:
        if not point:
            return means[own], margins[own]
        return means[own] - means[baseline], margins[own] - margins[baseline]

    _, usual = measured(point, 0)
    sides = (zip(design.at(k, point), design.at(k, 0), strict=True) for k in ("low", "high"))
    found = []
    for name, *ends in zip(drawn[0], *sides, strict=True):
        inputs = [design.cases[design.trials[own].case].inputs[name] for own, _ in ends]
        values, farms = zip(*(measured(*end) for end in ends), strict=True)
        safe = whole.safe and not view.too_few(*(abs(each - usual) > NOISE for each in farms))
        draws = np.array([each[name] for each in drawn])
        varies = np.ptp(draws) > 1e-9 * abs(draws).max() and np.ptp(whole.draws) > NOISE
        correlation = float(np.corrcoef(draws, whole.draws)[0, 1]) if varies else np.nan
        found.append(Driver(name, inputs, list(map(float, values)), correlation, safe))
    return sorted(found, key=lambda each: -round(each.swing, 2) if each.safe else 1)


def ranking(view: SweepView, point: int) -> Iterator[Block]:
    """The table of the inputs that move a point's mean net margin most."""
    found = drivers(view, point)
    if all(each.safe and each.swing < NOISE for each in found):
        yield Text(f"{subject(view, point)}: no input moves it by itself.")
        return
    swing = TableColumn("Swing", "£ a farm")
    rows = []
    for each in found:
        cells: list[Cell] = [*each.outcomes, each.swing, each.correlation]
        rows.append(
            Row([each.name, *each.inputs, *(cells if each.safe else [Symbol.CONFIDENTIAL] * 4)])
        )
    yield ReportTable(
        f"{subject(view, point)}: what moves mean net margin",
        [
            TableColumn("Input"),
            *(TableColumn(end, "", 3, over="Its value") for end in ("Low", "High")),
            *(
                TableColumn(end, "£ a farm", signed=bool(point), over="Result")
                for end in ("Low", "High")
            ),
            swing,
            TableColumn("Correlation in the draws", "", 2),
        ],
        rows,
        charts=[
            Chart("bars", f"{subject(view, point)}: swing from each input", [swing], neutral=True)
        ],
        notes=[
            f"Each input is solved alone at the {ENDS[0]} and {ENDS[1]} of its draws. The swings "
            "do not add up, since inputs move together: the correlation includes that company."
        ],
    )
