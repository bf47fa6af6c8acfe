"""Supply elasticities beside published ones, and the shape of each response."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from scotfarm.report.disclosure.threshold import has_any, safe_cell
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
from scotfarm.report.validation.shown import METHOD_NAMES, ShownSample
from scotfarm.report.wording.names import label
from scotfarm.validation.evidence import METHODS, rule
from scotfarm.validation.response import STOCK_ITEMS, Curve, Supply, price_changes
from scotfarm.validation.sample import Sample
from scotfarm.words import listed


def responses(supplies: list[Supply], shown: ShownSample) -> Iterator[Block]:
    """The section on how each herd and crop responds to its own price."""
    sample = shown.sample
    supplies = [each for each in supplies if shown.in_all(*map(each.kept, METHODS))]
    if not supplies:
        yield Text("No herd or crop is on enough farms for its response to be shown.", "lead")
        return
    free, calibrated = (sum(s.curve(sample, m).smooth for s in supplies) for m in METHODS)
    missed = [label(each.name).lower() for each in supplies if each.misses(sample)]
    yield Text(
        f"With calibration, {calibrated} of {len(supplies)} responses to price are monotone and "
        f"have no cliff. Without it, the count is {free}. The calibrated elasticity is within "
        f"{rule('response.tolerance'):.0%} of its target for {len(supplies) - len(missed)}"
        + (f", and misses for {listed(missed)}." if missed else "."),
        "lead",
    )
    yield Text(
        f"Each price moves alone and for good, by up to {rule('response.reach'):.0%} either way "
        f"in steps of {rule('response.step'):.0%}, from flat prices in the record's year. The "
        "response is that of the weighted total over the window. A cliff is one step that holds "
        f"more than {rule('response.cliff'):.0%} of all the movement."
    )
    yield _elasticities(supplies, shown)
    yield ReportTable(
        "The shape of each response",
        [
            TableColumn("Herd or crop"),
            *(
                column
                for name in METHOD_NAMES.values()
                for column in (
                    TableColumn("Largest step", "%", over=name),
                    TableColumn("Shape", over=name),
                )
            ),
        ],
        [
            Row([label(s.name), *(c for m in METHODS for c in shape(s.curve(sample, m)))])
            for s in supplies
        ],
    )
    yield from (_curves(supplies, shown, method) for method in reversed(METHODS))


def _safe(supply: Supply, shown: ShownSample, method: str, change: float) -> bool:
    """Whether enough farms move, or none, for the total to be shown at this price."""
    by_farm, changes = supply.by_farm[method], price_changes().tolist()
    return shown.in_all(has_any(by_farm[:, changes.index(change)] - by_farm[:, changes.index(0)]))


def _elasticities(supplies: list[Supply], shown: ShownSample) -> ReportTable:
    sample, rise = shown.sample, rule("response.at")
    studies = list(dict.fromkeys(study for each in supplies for study in each.published))
    rows = []
    for each in supplies:
        safe = {method: _safe(each, shown, method, rise) for method in METHODS}
        cells: list[Cell] = [label(each.name), each.target]
        cells += [each.published.get(study, Symbol.UNKNOWN) for study in studies]
        cells += [safe_cell(each.curve(sample, m).elasticity, safe[m]) for m in METHODS]
        cells += [
            safe_cell(each.gap(sample), safe["pmp"]),
            safe_cell(verdict(each, sample), safe["pmp"]),
        ]
        rows.append(Row(cells))
    return ReportTable(
        f"Elasticities to own price, at a rise of {rise:.0%}",
        [
            TableColumn("Herd or crop"),
            *(TableColumn(name, "", 2) for name in ("Target", *studies, *METHOD_NAMES.values())),
            TableColumn("Gap to target", "%", signed=True),
            TableColumn("Verdict"),
        ],
        rows,
        notes=[
            "Unless they are set, the targets are the UK elasticities of herds and areas in "
            "IFPRI's IMPACT 3. Calibration takes its slopes from them, so agreement is not "
            "independent evidence. CAPRI's are for UK output in 2017, and are not used on farms."
        ],
    )


def verdict(supply: Supply, sample: Sample) -> str:
    """Words for whether an elasticity meets its target, and if not, what holds it back."""
    if not supply.misses(sample):
        return "On target"
    limits = [f"{limit} ({free:.2f} if lifted)" for limit, free in supply.binding(sample).items()]
    return f"Held by {listed(limits)}" if limits else "Off target; no limit that was tried binds"


def shape(curve: Curve) -> tuple[Cell, str]:
    """A response's largest step, and words for whether it is smooth."""
    if isnan(curve.largest_step):
        return Symbol.NOT_APPLICABLE, "No response"
    faults = ["not monotone"] * (not curve.monotone)
    faults += ["cliff"] * (curve.largest_step > rule("response.cliff"))
    return curve.largest_step, "; ".join(faults).capitalize() or "Smooth"


def _curves(supplies: list[Supply], shown: ShownSample, method: str) -> ReportTable:
    columns = {each.name: TableColumn(label(each.name), "%", 1, signed=True) for each in supplies}
    changes = np.array([each.curve(shown.sample, method).changes for each in supplies]).T
    rows = []
    for price, own in zip(price_changes().tolist(), changes, strict=True):
        safe = (_safe(each, shown, method, price) for each in supplies)
        rows.append(Row([round(100 * price, 6), *map(safe_cell, own, safe)]))
    name, charts = METHOD_NAMES[method], []
    for kind, stock in (("herds", True), ("areas", False)):
        if drawn := [columns[s.name] for s in supplies if (s.item in STOCK_ITEMS) == stock]:
            title = f"{name}: the change in {kind}, against the % change in their own price"
            charts.append(Chart("lines", title, drawn))
    heads = [TableColumn("Change in own price, %"), *columns.values()]
    return ReportTable(f"{name} responses", heads, rows, charts=charts, folded=True)
