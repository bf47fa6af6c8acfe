"""Herds, land use and labour."""

from collections.abc import Iterator

import numpy as np

from scotfarm.report.disclosure.threshold import NOISE, suppressed
from scotfarm.report.document.model import Block, Cell, ReportTable, Row, TableColumn
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.wording.names import herds

# A title, a unit and its decimals for each figure
_TOPICS = {
    "herds": {"livestock_units": ("All stock", "LU", 1)},
    "land use": {
        "arable_ha": ("Crops", "ha", 1),
        "grass_ha": ("Grass", "ha", 1),
        "rough_grazing_ha": ("Rough grazing", "ha", 1),
        "idle_ha": ("Idle land", "ha", 1),
        "scheme_ha": ("Land in schemes", "ha", 1),
    },
    "labour": {
        "labour_hours": ("Work on stock", "hours", 0),
        "hired_hours": ("Hired work on stock", "hours", 0),
    },
}


def farming(each: Comparison) -> Iterator[Block]:
    """The tables of a scenario's herds, land use and labour, for all farms and by group."""
    overall, by_group = [], []
    heads = {name: (title, "head", 1) for name, title in herds().items()}
    for topic, figures in (_TOPICS | {"herds": heads | _TOPICS["herds"]}).items():
        columns: dict[TableColumn, list[Cell]] = {}
        for name, (title, unit, decimals) in figures.items():
            if name not in each.study.source.figures:
                continue
            before, change = each.before(name), each.change(name)
            holders = np.abs(before) + np.abs(change) > NOISE
            if not holders[each.farms].any():
                continue
            if name == "rough_grazing_ha":  # It changes only by leases, which few farms may have.
                holders = np.abs(change) > NOISE
            # One dairy herd among the cereal farms would be that farm's own figure.
            means, totals = [], []
            for values, farms in ((before, before > NOISE), (change, holders)):
                allowed = each.allowed_in_both(before > NOISE, farms)
                means.append(suppressed(each.means(values), allowed))
                totals.append(suppressed(each.totals(values), allowed)[0])
            columns[TableColumn("Baseline", unit, decimals, over=title)] = means[0]
            columns[TableColumn("Change", unit, decimals, signed=True, over=title)] = means[1]
            cells = [f"{title}, {unit}", means[0][0], means[1][0], *totals]
            overall.append(Row(cells, under=topic.capitalize()))
        if columns:
            title = f"{each.name}: {topic} per farm, by group"
            rows = each.rows(*columns.values())
            by_group.append(ReportTable(title, [TableColumn("Group"), *columns], rows, folded=True))
    yield ReportTable(
        f"{each.name}: herds, land use and labour on all farms",
        [
            TableColumn("Figure"),
            TableColumn("Baseline", "", 1, over="Per farm"),
            TableColumn("Change", "", 1, signed=True, over="Per farm"),
            TableColumn("Baseline", "", over="Grossed up"),
            TableColumn("Change", "", signed=True, over="Grossed up"),
        ],
        overall,
        notes=[
            "LU are livestock units. Work on crops is a cost in the accounts, and has no hours."
        ],
    )
    yield from by_group
