"""The constraints that bind, and their shadow prices."""

from collections.abc import Iterator

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.report.disclosure.threshold import suppressed
from scotfarm.report.document.model import Block, Cell, ReportTable, Row, Symbol, TableColumn, Text
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.wording.names import label

_BINDS_GBP = 0.005
_NAMES = {"land": "Ploughable land", "labour": "Family labour", "stocking": "Stocking limit"}


def limits(each: Comparison) -> Iterator[Block]:
    """The tables of the limits that bind, for all farms and by group."""
    study = each.study
    if not study.settings[each.name]["shadow_prices"]:
        yield Text("Shadow prices were not worked out.")
        return
    sides = {
        "Baseline" if name == study.baseline else "Scenario": study.source.shadow_prices[name]
        for name in (study.baseline, each.name)
        if study.settings[name]["shadow_prices"]
    }
    rows, by_group, nothing = [], {}, np.zeros(study.source.records)
    for key in sorted({key for prices in sides.values() for key in prices}, key=_order):
        prices = [side.get(key, nothing) for side in sides.values()]
        binds = [price > _BINDS_GBP for price in prices]
        if not any(farms[each.farms].any() for farms in binds):
            continue
        title, unit = _title(key[0]), f"£ per {key[1]}"
        cells: list[Cell] = [title, unit]
        for price, farms in zip(prices, binds, strict=True):
            means = suppressed(_means(each, price, farms), each.allowed_in_both(binds[0], farms))
            cells += [] if study.averaged else [each.shares(farms, binds[0])[0]]
            cells.append(means[0])
        rows.append(Row(cells))
        by_group[TableColumn(title, unit, 2)] = means
    if not rows:
        yield Text("No limit binds on any farm.")
        return
    titles = [("Farms held back", "%", 0)] * (not study.averaged) + [("Shadow price", "", 2)]
    yield ReportTable(
        f"{each.title}: the limits that bind, on all farms",
        [
            TableColumn("Limit"),
            TableColumn("Unit"),
            *(TableColumn(*n, over=side) for side in sides for n in titles),
        ],
        rows,
        notes=[
            "A shadow price is the yearly gain from one more unit. It is the mean on the farms "
            "that the limit holds back, and does not apply where there are none."
        ],
    )
    yield ReportTable(
        f"{each.title}: mean shadow prices where each limit binds, by group",
        [TableColumn("Group"), *by_group],
        each.rows(*by_group.values()),
        folded=True,
    )


def _means(each: Comparison, prices: Array, binds: Mask) -> list[Cell]:
    sums = zip(each.totals(np.where(binds, prices, 0)), each.totals(binds), strict=True)
    return [gain / farms if farms else Symbol.NOT_APPLICABLE for gain, farms in sums]


def _order(key: tuple[str, str]) -> tuple[bool, str]:
    return key[0].startswith("capacity_"), key[0]


def _title(limit: str) -> str:
    kind, _, rest = limit.partition("_")
    if kind in ("capacity", "condition"):
        return f"{'Room for' if kind == 'capacity' else 'Condition:'} {rest.replace('_', ' ')}"
    return _NAMES.get(limit) or label(limit)
