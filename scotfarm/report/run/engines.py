"""How much the prices and incomes of a scenario depend on the market engine."""

from collections.abc import Iterator, Mapping, Sequence

from scotfarm.report.disclosure.groups import Group
from scotfarm.report.document.model import (
    Block,
    Chart,
    ReportSection,
    ReportTable,
    Row,
    TableColumn,
    Text,
)
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.run.engine_prices import (
    farm_gate_note,
    names_by_engine,
    price_changes,
    refusals,
)
from scotfarm.report.run.study import Study
from scotfarm.report.wording.names import label, money
from scotfarm.words import listed

_NAMES = {"ukamm": "UKAMM-style", "capri": "CAPRI-style", "agmemod": "AGMEMOD-style"}
_LEAST_POUNDS, _LEAST_SHARE = 0.5, 0.0005  # A change that rounds to nothing has no sign.


def engines(study: Study) -> Iterator[Block]:
    """A section for each scenario that was run under several engines."""
    info = study.source.info
    if not info.get("engines"):
        return
    yield Text(
        "Each scenario was run under every market engine that can represent it, from one "
        "baseline. The engines are our own builds of three published designs, and their results "
        "are not those of the original models. Their range shows how much the choice of model "
        "matters. It is not a confidence interval, as they share much of their data."
    )
    prices = price_changes(study.source.small_table("indices"), info, study.baseline)
    for stem in info["engines"]:
        names = {_NAMES[engine]: name for engine, name in names_by_engine(info, stem).items()}
        blocks: list[Block] = [Text(reason, "warning") for reason in refusals(info, stem)]
        blocks += _incomes(study, stem, names)
        changes = prices[list(names.values())]
        rows = [
            Row([label(item), *_ranged(own, _LEAST_SHARE)]) for item, *own in changes.itertuples()
        ]
        title = f"{stem}: change in market prices, by engine"
        columns = [TableColumn("Price"), *_columns(list(names), "%", 1)]
        blocks.append(ReportTable(title, columns, rows, notes=farm_gate_note(info, stem)))
        yield ReportSection(stem, blocks)


def _incomes(study: Study, stem: str, names: Mapping[str, str]) -> Iterator[Block]:
    """Incomes by engine. Each figure is also in its scenario's section, so none gives more away."""
    for engine, name in names.items():
        if name in study.disclosure.withheld:
            yield Text(
                f"No incomes are shown for {engine}, as {study.disclosure.withheld[name]}.",
                "warning",
            )
    shown = {
        engine: Comparison(study, n) for engine, n in names.items() if n in study.disclosure.groups
    }
    if not shown:
        return
    means = [_mean_changes(each) for each in shown.values()]
    first, *others = shown.values()
    rows = [
        Row(
            [group.name, *_ranged([own[_key(group)] for own in means], _LEAST_POUNDS)],
            under=group.grouping,
            strong=not group.grouping,
        )
        for group in first.groups
        if all(_key(group) in own for own in means)
    ]
    overall = {engine: own[_key(first.groups[0])] for engine, own in zip(shown, means, strict=True)}
    yield Text(_range_in_words(overall, rows[1:]), "lead")
    change = TableColumn("Change", "£ a farm", signed=True)
    yield ReportTable(
        f"{stem}: change in mean income of all farms, by engine",
        [TableColumn("Engine"), change],
        [Row(list(cells)) for cells in overall.items()],
        charts=[Chart("bars", "Change in mean income, by engine", [change])] * bool(others),
        folded=True,
    )
    notes = ["A group is here only if every engine's section shows it."] * (
        len(rows) < max(map(len, means))
    )
    if any((each.farms != first.farms).any() for each in others):
        notes.append("The farms that were solved differ by engine, which is part of the range.")
    columns = [TableColumn("Group"), *_columns(list(shown), "£ a farm", 0)]
    yield ReportTable(
        f"{stem}: change in mean income, by group and engine", columns, rows, notes=notes
    )


def _key(group: Group) -> tuple[str, str, bytes]:
    """What identifies a group across scenarios, as merged groups can share a name."""
    return group.grouping, group.name, group.members.tobytes()


def _mean_changes(each: Comparison) -> dict[tuple[str, str, bytes], float]:
    return dict(zip(map(_key, each.groups), each.means(each.change("net_margin_gbp")), strict=True))


def _columns(names: Sequence[str], unit: str, decimals: int) -> list[TableColumn]:
    return [
        *(TableColumn(name, unit, decimals, signed=True, over="Engine") for name in names),
        *(
            TableColumn(end, unit, decimals, signed=True, over="Range")
            for end in ("Lowest", "Highest")
        ),
        TableColumn("Same sign"),
    ]


def _ranged(changes: Sequence[float], least: float) -> list[float | str]:
    low, high = min(changes), max(changes)
    agree = "No" if low <= -least and high >= least else "Yes"
    return [*changes, low, high, agree if len(changes) > 1 else ""]


def _range_in_words(overall: Mapping[str, float], groups: Sequence[Row]) -> str:
    ends = sorted((mean, name) for name, mean in overall.items())
    (low, worst), (high, best) = ends[0], ends[-1]
    if high - low < 1:
        return (
            f"Mean income changes by {money(low, signed=True)} a farm under {listed([*overall])}."
        )
    split = [str(row.cells[0]) for row in groups if row.cells[-1] == "No"]
    return (
        f"The change in mean income runs from {money(low, signed=True)} a farm ({worst}) to "
        f"{money(high, signed=True)} ({best})."
    ) + (f" The engines disagree on whether these gain or lose: {'; '.join(split)}." * bool(split))
