"""Income, its spread from year to year, and the income that is given up for safety."""

from collections.abc import Iterator

import numpy as np

from scotfarm.arrays import Array
from scotfarm.report.disclosure.threshold import NOISE, has_any, suppressed
from scotfarm.report.document.model import Block, Cell, ReportTable, Row, Symbol, TableColumn, Text
from scotfarm.report.run import weighted
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.run.groups import risk_group_name
from scotfarm.report.run.source import RISK_FIGURES
from scotfarm.report.wording.names import money, moves

_INCOME, _SPREAD, _GIVEN_UP = RISK_FIGURES[1:]
_TITLES = {_INCOME: "Income", _SPREAD: "Spread", _GIVEN_UP: "Given up for safety"}
_SPREAD_NOTE = (
    "A farm's spread is the standard deviation of its yearly gross margin, if past yields and "
    "prices came again. National yields vary less than one farm's, so it is likely to be too low."
)
_GIVEN_UP_NOTE = (
    "Income given up is what the same farms would add to it if they ignored risk. It can be below "
    "zero, as plans look beyond the years that are averaged."
)
_CALIBRATED_NOTE = (
    "Each group is calibrated to the same records, so the groups' incomes and spreads are alike. "
    "They differ in what they give up, and in how they answer a change."
)


def risk(each: Comparison) -> Iterator[Block]:
    """The tables of income, its spread and the income given up, by group and attitude to risk."""
    study = each.study
    if _SPREAD not in study.source.figures or np.isnan(each.before(_SPREAD)[each.farms]).any():
        return  # An older run
    figures = {name: (each.before(name), each.after(name)) for name in (_INCOME, _SPREAD)}
    before, after = (_given_up(each, name) for name in (study.baseline, each.name))
    if (has_any(before) | has_any(after))[each.farms].any():
        figures[_GIVEN_UP] = before, after
    columns: dict[TableColumn, list[Cell]] = {}
    overall: dict[str, Cell] = {}
    for name, (before, after) in figures.items():
        # The groups were chosen so that incomes and their changes are safe.
        safe = [True] * len(each.groups) if name == _INCOME else each.allowed(has_any(before))
        cells = [suppressed(each.means(before), safe)]
        if not each.is_baseline:
            if name != _INCOME:
                safe = each.allowed_in_both(has_any(before), has_any(after - before))
            cells.append(suppressed(each.means(after - before), safe))
        columns |= dict(zip(_columns(each, name), cells, strict=True))
        overall[name] = cells[-1][0]
    if words := _in_words(each, overall):
        yield Text(words)
    yield from _by_attitude(each)
    yield ReportTable(
        f"{each.title}: income and risk, by group",
        [TableColumn("Group"), *columns],
        each.rows(*columns.values()),
        notes=[_SPREAD_NOTE, *[_GIVEN_UP_NOTE] * (_GIVEN_UP in figures)],
        folded=True,
    )


def _given_up(each: Comparison, scenario: str) -> Array:
    source = each.study.source
    parts = (own["share"] * own[_GIVEN_UP] for own in source.risk_groups[scenario].values())
    return sum(parts, np.zeros(source.records))


def _columns(each: Comparison, figure: str) -> list[TableColumn]:
    title = _TITLES[figure]
    if each.is_baseline:
        return [TableColumn(title, "£ a farm")]
    change = TableColumn("Change", "£ a farm", signed=True, over=title)
    return [TableColumn("Baseline", "£ a farm", over=title), change]


def _in_words(each: Comparison, overall: dict[str, Cell]) -> str:
    subjects = {
        _SPREAD: "The spread of a farm's income from year to year",
        _GIVEN_UP: "The income given up for safety",
    }
    sentences = []
    for name, subject in subjects.items():
        if isinstance(mean := overall.get(name), float):
            level = f"is {money(mean)} on average"
            told = level if each.is_baseline else moves(mean, "£{} on average", 0)
            sentences.append(f"{subject} {told}.")
    return " ".join(sentences)


def _by_attitude(each: Comparison) -> Iterator[Block]:
    """The table by risk group, if each farm has a share of its weight in several."""
    study = each.study
    sides = [study.source.risk_groups[name] for name in (study.baseline, each.name)]
    shares = np.array([own["share"] for side in sides for own in side.values()])
    if not len(shares) or not ((shares > 0) & (shares < 1 - NOISE))[:, each.farms].any():
        return
    nobody = dict.fromkeys(RISK_FIGURES, np.zeros(study.source.records))
    groups = {name: [side.get(name, nobody) for side in sides] for name in sides[0] | sides[1]}
    safe = study.disclosure.check_by_shares(each.name, shares)
    if not safe([each.farms]):
        yield Text(
            "Results by risk group are not shown, as they would give away the few farms that "
            "have a group, or shares, of their own."
        )
        return

    def means(figure: str, side: int) -> list[Cell]:
        weights = ((study.weights * own[side]["share"])[each.farms] for own in groups.values())
        return [
            weighted.mean(own[side][figure][each.farms], on) if on.any() else Symbol.NOT_APPLICABLE
            for own, on in zip(groups.values(), weights, strict=True)
        ]

    columns: dict[TableColumn, list[Cell]] = {}
    regrouped = any(
        (old["share"] != new["share"])[each.farms].any() for old, new in groups.values()
    )
    for side, title in enumerate(("Baseline", "Scenario")[: 1 + regrouped]):
        column = (
            TableColumn(title, "%", over="Share of farms")
            if regrouped
            else TableColumn("Share", "%")
        )
        columns[column] = [each.mean(own[side]["share"]) for own in groups.values()]
    for name in _TITLES:
        before, after = means(name, 0), means(name, 1)
        changes: list[Cell] = [
            b - a if isinstance(a, float) and isinstance(b, float) else Symbol.NOT_APPLICABLE
            for a, b in zip(before, after, strict=True)
        ]
        # The groups add up to all farms, so a column is shown whole or not at all.
        held = [has_any(old[name]) for old, _ in groups.values()]
        moved = [has_any(new[name] - old[name]) for old, new in groups.values()]
        own, cells = _columns(each, name), [(before, held), (changes, held + moved)]
        if regrouped:  # A group is then other farms, or none, in the baseline.
            own[1] = TableColumn("Scenario", "£ a farm", over=_TITLES[name])
            cells[1] = after, held + moved + [has_any(new[name]) for _, new in groups.values()]
        for column, (values, counted) in zip(own, cells, strict=False):
            columns[column] = suppressed(values, [safe(counted)] * len(values))
    notes = ["Each farm with no group of its own is solved in every group, and weighted by share."]
    notes += [_GIVEN_UP_NOTE, _SPREAD_NOTE] * each.is_baseline
    notes += [_CALIBRATED_NOTE] * (each.is_baseline and study.calibrated(each.name))
    rows = zip(groups, *columns.values(), strict=True)
    yield ReportTable(
        f"{each.title}: income and risk, by attitude to risk",
        [TableColumn("Risk group"), *columns],
        [Row([risk_group_name(name), *cells]) for name, *cells in rows],
        notes=notes,
    )
