"""The base year: each type's record beside its plan, with and without calibration."""

from collections.abc import Iterator

import numpy as np

from scotfarm.report.disclosure.threshold import has_any, safe_cell
from scotfarm.report.document.model import Block, ReportTable, Row, TableColumn, Text
from scotfarm.report.validation.shown import METHOD_NAMES, ShownSample
from scotfarm.report.wording.names import label
from scotfarm.validation.evidence import METHODS, rule
from scotfarm.validation.fit import BaseYearFit

_STOCK = ("dairy_cows", "suckler_cows", "other_cattle", "ewes")
_CROPS = ("winter_wheat", "winter_barley", "spring_barley", "oats", "oilseed_rape", "potatoes")
_TABLES = {
    "Herds": {name: TableColumn(label(name), "head") for name in _STOCK},
    "Areas": {f"{crop}_ha": TableColumn(label(crop), "ha") for crop in _CROPS}
    | {"arable_ha": TableColumn("All crops", "ha"), "grass_ha": TableColumn("Grass", "ha")}
    | {"idle_ha": TableColumn("Idle", "ha")},
    "Margins, feed bought and labour": {
        "gross_margin_gbp": TableColumn("Gross margin", "£"),
        "net_margin_gbp": TableColumn("Net margin", "£"),
        "concentrate_t_dm": TableColumn("Concentrate", "t DM"),
        "forage_bought_t_dm": TableColumn("Forage bought", "t DM"),
        "labour_hours": TableColumn("Labour on stock", "hours"),
        "hired_hours": TableColumn("Of which hired", "hours"),
    },
}


def base_year(fit: BaseYearFit, shown: ShownSample) -> Iterator[Block]:
    """The section that sets each type's record beside its plans."""
    sample = shown.sample
    free, calibrated = (int(fit.at_record(method).sum()) for method in METHODS)
    yield Text(
        f"With calibration, {calibrated:,} of {int(sample.usable.sum()):,} records keep every "
        f"breeding herd and crop within {rule('fit.share'):.0%} of the record, or "
        f"{rule('fit.units'):g} head or hectare. Without it, {free:,} do.",
        "lead",
    )
    first, last = sample.settings.window
    yield Text(
        "Each farm runs at flat prices in its record's own year. The tables give the record, and "
        f"then the mean of years {first} to {last}, weighted and for one farm. Money is in "
        f"{fit.year} prices. Calibration is built to pass this test, so a pass shows that it "
        "works, and not that the model predicts."
    )
    yield Text(
        "The record's margins are fitted to its accounts. Its feed and labour are not observed: "
        "they are what the model needs to keep the recorded stock."
    )
    every = np.stack(list(fit.values.values()), axis=-1)
    moved = [shown.allowed(has_any(every[:, at] - every[:, 0])) for at in range(every.shape[1])]
    for title, columns in _TABLES.items():
        # Decided once for all three rows, or one would fill the gaps in another.
        safe = {name: shown.allowed(*map(has_any, fit.values[name].T)) for name in columns}
        rows = []
        for group in shown.groups:
            means = {name: sample.mean(fit.values[name], group.members) for name in columns}
            for at, kind in enumerate(("Record", *METHOD_NAMES.values())):
                cells = (safe_cell(means[n][at], group in safe[n] & moved[at]) for n in columns)
                rows.append(Row([kind, *cells], under=group.name))
        yield ReportTable(title, [TableColumn("Plan"), *columns.values()], rows)
