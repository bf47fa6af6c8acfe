"""Who gains and who loses, and by how much."""

from collections.abc import Iterator, Sequence

import numpy as np

from scotfarm.report.disclosure.threshold import suppressed
from scotfarm.report.document.model import (
    Block,
    Cell,
    Chart,
    ReportTable,
    Symbol,
    TableColumn,
    Text,
)
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.run.headline import total_units
from scotfarm.report.wording.names import figure, money

_INCOME = "net_margin_gbp"
_PERCENTILES = {"10th": 0.1, "25th": 0.25, "Median": 0.5, "75th": 0.75, "90th": 0.9}
_NO_CHANGE_GBP = 1
_LEAST_BASE_GBP = 5_000  # A percentage of a smaller income misleads.
_GROUP = TableColumn("Group")
_SIZES = (TableColumn("In sample", "", over="Farms"), TableColumn("Represented", "", over="Farms"))


def baseline_incomes(base: Comparison) -> Iterator[Block]:
    """The table of each group's farms and incomes in the baseline."""
    income = base.before(_INCOME)
    mean = TableColumn("Mean income", "£ a farm")
    columns = dict(zip(_SIZES, base.sizes(), strict=True)) | {mean: base.means(income)}
    spread: dict[TableColumn, list[Cell]] = {}
    if not base.study.averaged:
        spread[TableColumn("Median income", "£ a farm")] = base.quantiles(income, [0.5])[0]
        spread[TableColumn("Making a loss", "%")] = base.shares(income < 0, income < 0)
    rest = {
        TableColumn("Support", "£ a farm"): base.means(base.before("support_gbp")),
        TableColumn("Output", "£ a farm"): base.means(base.before("output_gbp")),
    }
    yield ReportTable(
        "Farms and their incomes in the baseline",
        [_GROUP, *columns, *spread, *rest],
        base.rows(*columns.values(), *spread.values(), *rest.values()),
        notes=[*(_rounding(base) if spread else ()), *merging_note(base)],
        charts=[Chart("bars", "Mean income in the baseline", [mean])],
    )


def mean_changes(each: Comparison) -> Iterator[Block]:
    """The table of each group's mean income and its change."""
    before, changes = each.means(each.before(_INCOME)), each.means(each.change(_INCOME))
    percents: list[Cell] = [
        change / base if base >= _LEAST_BASE_GBP else Symbol.NOT_APPLICABLE
        for change, base in zip(changes, before, strict=True)
    ]
    units = total_units(each.study)
    change = TableColumn("Change", "£ a farm", signed=True, over="Mean income")
    columns: dict[TableColumn, Sequence[Cell]] = {
        TableColumn("Baseline", "£ a farm", over="Mean income"): before,
        TableColumn("Scenario", "£ a farm", over="Mean income"): each.means(each.after(_INCOME)),
        change: changes,
        TableColumn("Change, %", "%", 1, signed=True, over="Mean income"): percents,
        TableColumn("Change in total income", f"£ {units.word}", 1, signed=True): [
            total / units.pounds for total in each.totals(each.change(_INCOME))
        ],
        **dict(zip(_SIZES, each.sizes(), strict=True)),
    }
    notes = [f"No percentage is given on an income below {money(_LEAST_BASE_GBP)}."]
    yield ReportTable(
        f"{each.name}: mean income and its change",
        [_GROUP, *columns],
        each.rows(*columns.values()),
        notes=[*notes * (Symbol.NOT_APPLICABLE in percents), *merging_note(each)],
        charts=[Chart("bars", "Change in mean income", [change])],
        folded=True,
    )


def gainers_and_losers(each: Comparison) -> Iterator[Block]:
    """The shares of each group that gain, lose or make a loss."""
    if each.study.averaged:
        return
    change = each.change(_INCOME)
    sides = {"Lose": change <= -_NO_CHANGE_GBP, "Gain": change >= _NO_CHANGE_GBP}
    same = ~(sides["Lose"] | sides["Gain"])
    # Any two of the three give the third. So the commoner side may stand alone, and the other
    # two come together or not at all.
    major, minor = sorted(sides, key=lambda side: -each.totals(sides[side])[0])
    whole = each.allowed(*sides.values(), same)
    alone = each.allowed(sides[major], ~sides[major])
    allowed = {major: alone, minor: [a and b for a, b in zip(whole, alone, strict=True)]}
    shares = {
        TableColumn(side, "%", over="Share of farms"): suppressed(each.means(farms), allowed[side])
        for side, farms in sides.items()
    }
    columns = shares | {
        TableColumn("No change", "%", over="Share of farms"): suppressed(
            each.means(same), allowed[minor]
        )
    }
    for side, farms in sides.items():
        column = TableColumn(side, "", over="Farms represented")
        columns[column] = suppressed(each.totals(farms), allowed[side])
    usual = each.before(_INCOME) < 0
    losses = [each.shares(farms, usual) for farms in (usual, each.after(_INCOME) < 0)]
    for title, cells in zip(("Baseline", "Scenario"), losses, strict=True):
        columns[TableColumn(title, "%", over="Making a loss")] = cells
    if told := _in_words({column.title: cells[0] for column, cells in shares.items()}, losses):
        yield Text(told)
    yield ReportTable(
        f"{each.name}: gainers, losers and farms making a loss",
        [_GROUP, *columns],
        each.rows(*columns.values()),
        notes=[f"A change of less than {money(_NO_CHANGE_GBP)} a year counts as none."],
        charts=[Chart("sides", "Share of farms that lose and gain", list(shares))],
        folded=True,
    )


def _in_words(shares: dict[str, Cell], losses: list[list[Cell]]) -> str:
    sides = [
        f"{figure(100 * share)}% are {'worse' if side == 'Lose' else 'better'} off"
        for side, share in shares.items()
        if isinstance(share, float)
    ]
    sentences = [f"Of all farms, {' and '.join(sides)}."] * bool(sides)
    before, after = (cells[0] for cells in losses)
    if isinstance(before, float) and isinstance(after, float):
        usual, own = figure(100 * before), figure(100 * after)
        against = "as" if own == usual else f"against {usual}%"
        sentences.append(f"{own}% make a loss, {against} in the baseline.")
    return " ".join(sentences)


def spread(each: Comparison) -> Iterator[Block]:
    """The table of percentiles of the change in income."""
    if each.study.averaged:
        return
    change = each.change(_INCOME)
    columns = [
        TableColumn("Mean", "£ a farm", signed=True),
        *(TableColumn(name, "£ a farm", signed=True, over="Percentile") for name in _PERCENTILES),
    ]
    moved = bool((np.abs(change[each.farms]) >= _NO_CHANGE_GBP).any())
    yield ReportTable(
        f"{each.name}: the median and spread of the change in income",
        [_GROUP, *columns],
        each.rows(each.means(change), *each.quantiles(change, list(_PERCENTILES.values()))),
        notes=[*_rounding(each), "A box or line is drawn only if both of its ends can be shown."],
        charts=[Chart("spread", "Spread of the change in income", columns)] * moved,
        folded=True,
    )


def merging_note(each: Comparison) -> list[str]:
    """A note, if any groups are merged."""
    named = {group for grouping in each.study.disclosure.groupings for group in grouping.groups}
    if all(group in named for group in each.groups[1:]):
        return []
    return ["Groups are shown together where too few of their farms are sampled, or affected."]


def _rounding(each: Comparison) -> list[str]:
    rule = "Medians and percentiles are rounded to two figures, so as not to be any farm's own."
    return [rule] * each.study.threshold.suppresses
