"""The land market: rents, and who gains land."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scotfarm.arrays import Array
from scotfarm.report.disclosure.threshold import NOISE, suppressed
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
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.run.study import Study
from scotfarm.report.wording.names import figure, money
from scotfarm.tables.text import plain_name
from scotfarm.words import LEASED_LAND, listed

Rents = dict[tuple[str, str], Cell]  # By region and class of land

_AREAS = {
    "arable": ("arable_ha", "temporary_grass_ha"),
    "permanent_grass": ("permanent_grass_ha",),
    "rough_grazing": ("rough_grazing_ha",),
}
_GAINS = {
    "Crops and grass": ("rented_arable_ha", "rented_permanent_grass_ha"),
    "Rough grazing": ("rented_rough_grazing_ha",),
}
_RENT = "£ a hectare"


def land_market(each: Comparison) -> Iterator[Block]:
    """The rents and the land gained, if the scenario or the baseline has a land market."""
    study = each.study
    if {study.land_market(name) for name in (study.baseline, each.name)} != {"off"}:
        yield from _rents(each)
        yield from _gains(each)


def _rents(each: Comparison) -> Iterator[Block]:
    study, regions = each.study, _regions(each.study)
    trading = [name for name in (study.baseline, each.name) if study.land_market(name) != "off"]
    sides = {name: _rents_in(study, name, regions) for name in trading}
    keys = sorted({key for rents in sides.values() for key in rents})
    rows, ranges = [], dict[str, list[float]]()
    for region, land in keys:
        cells = [rents.get((region, land), Symbol.NOT_APPLICABLE) for rents in sides.values()]
        if len(cells) > 1:
            cells.append(_difference(*cells))
        if isinstance(cells[-1], float):
            ranges.setdefault(land, []).append(cells[-1])
        rows.append(Row([LEASED_LAND[land].capitalize(), *cells], under=regions[region]))
    if not rows:
        yield Text("No region has enough sample farms for its rents to be shown.")
        return
    titles = ["Baseline" if name == study.baseline else "Scenario" for name in sides]
    columns = [TableColumn(title, _RENT) for title in (["Rent"] if each.is_baseline else titles)]
    columns += [TableColumn("Change", _RENT, signed=True)] * (len(sides) > 1)
    if ranges and each.name in sides:
        yield Text(_rents_in_words(ranges, change=len(sides) > 1))
    yield ReportTable(
        f"{each.title}: rents, by region and class of land",
        [TableColumn("Land"), *columns],
        rows,
        notes=list(_rent_notes(each, rows)),
    )


def _regions(study: Study) -> dict[str, str]:
    """The name of each market that has enough farms to be named."""
    labels = study.source.labels("region", study.baseline)
    counts = pd.Series(study.sample_farms * study.solved[study.baseline]).groupby(labels).sum()
    sizes: dict[str, float] = {}
    names: dict[str, str] = {}
    for name, count in counts.sort_values(ascending=False, kind="stable").items():
        key = plain_name(str(name))
        sizes[key] = sizes.get(key, 0) + count
        names.setdefault(key, str(name) or ("(not given)" if len(counts) > 1 else ""))
    keys = list(sizes)
    kept = study.threshold.nameable(np.array(list(sizes.values())))
    return {keys[at]: names[keys[at]] for at in kept}


def _rents_in(study: Study, scenario: str, regions: dict[str, str]) -> Rents:
    """A scenario's rents, in the regions that can be named."""
    source, rents = study.source, Rents()
    which, labels = pd.factorize(source.labels("region", scenario))
    markets = np.array([plain_name(label) for label in labels])[which]
    record, table = source.first_year(study.baseline), source.small_table("land_market")
    own = table.loc[table["scenario"] == scenario, ["region", "land", "rent_gbp_ha"]]
    for label, land, rent in own.to_numpy():
        if (region := plain_name(label)) in regions:
            holders = sum(record[name] for name in _AREAS[land]) > NOISE
            holders &= study.solved[scenario] & (markets == region)
            fixed = study.land_market(scenario) == "fixed_rent"
            cell = float(rent) if fixed else study.threshold.clearing_rent(rent, holders)
            rents[region, land] = cell
    return rents


def _difference(before: Cell, after: Cell) -> Cell:
    if isinstance(before, float) and isinstance(after, float):
        return after - before
    return Symbol.CONFIDENTIAL if Symbol.CONFIDENTIAL in (before, after) else Symbol.NOT_APPLICABLE


def _rents_in_words(ranges: dict[str, list[float]], change: bool) -> str:
    parts = []
    for land in (land for land in LEASED_LAND if land in ranges):
        ends = dict.fromkeys(money(end(ranges[land]), signed=change) for end in (min, max))
        parts.append(f"{' to '.join(ends)} for {LEASED_LAND[land]}")
    what = "change in a hectare's yearly rent" if change else "yearly rent of a hectare"
    return f"Across the regions shown, the {what} is {listed(parts)}."


def _rent_notes(each: Comparison, rows: list[Row]) -> Iterator[str]:
    study = each.study
    markets = {study.land_market(name) for name in (study.baseline, each.name)}
    labels = study.source.labels("region", study.baseline)
    yield (
        "Rent is paid only on land that changes hands in the model. Rents that farms already pay "
        "stay as recorded, so incomes leave out what a change would mean for sitting tenants."
    )
    if "fixed_rent" in markets:
        yield "A fixed rent is a setting, and not a result."
    if "regional" in markets:
        if study.calibrated(each.name):
            yield (
                "Calibration sets land's worth at the record from a published rent, so read the "
                "changes in rents and not their levels."
            )
        else:
            yield "With no calibration, rents are likely to be several times the published ones."
        if study.settings[each.name]["land"]["payments_to"] == "tenant":
            yield "The tenant gets the area payments, so rents include them."
    if any(Symbol.NOT_APPLICABLE in row.cells for row in rows):
        yield "There is no rent where no land changes hands."
    if len(_regions(study)) < len({*map(plain_name, labels[study.solved[study.baseline]])}):
        yield "The regions with the fewest sample farms are left out."


def _gains(each: Comparison) -> Iterator[Block]:
    is_base = each.is_baseline
    columns: dict[TableColumn, list[Cell]] = {}
    charts, traded = [], []
    for title, names in _GAINS.items():
        before, after = (np.sum([*map(n, names)], axis=0) for n in (each.before, each.after))
        traders, movers = np.abs(before) > NOISE, np.abs(after - before) > NOISE
        if not (traders | movers)[each.farms].any():
            continue
        column = TableColumn("Baseline", "ha a farm", 1, signed=True, over=title)
        column = TableColumn(title, "ha a farm", 1, signed=True) if is_base else column
        columns[column] = suppressed(each.means(before), each.allowed(traders))
        if not is_base:
            column = TableColumn("Change", "ha a farm", 1, signed=True, over=title)
            safe = each.allowed_in_both(traders, movers)
            columns[column] = suppressed(each.means(after - before), safe)
        if any(isinstance(cell, float) and abs(cell) >= 1 for cell in columns[column]):
            what = "land gained" if is_base else "change in land held"
            charts.append(Chart("bars", f"{title}: {what}", [column], neutral=True))
        traded.append(_traded(each, title.lower(), before, after))
    if not columns:
        yield Text("No land changes hands.")
        return
    yield Text(f"Farms rent in {listed(traded)}.")
    yield ReportTable(
        f"{each.title}: land rented in, less land let out, by group",
        [TableColumn("Group"), *columns],
        each.rows(*columns.values()),
        notes=["A plus is land gained. In a regional market, gains and losses cancel in a region."],
        charts=charts,
        folded=True,
    )


def _traded(each: Comparison, land: str, before: Array, after: Array) -> str:
    """The area rented in, in words. It gives away the area let out, so both must be safe."""
    old, new = np.maximum(before, 0), np.maximum(after, 0)
    sides = (sign * area > NOISE for area in (before, after) for sign in (1, -1))
    if not each.enough(*sides, np.abs(new - old) > NOISE):
        return f"a confidential area of {land}"
    usual = f" ({figure(each.total(old))} in the baseline)" * (not each.is_baseline)
    return f"{figure(each.total(new))} hectares of {land}{usual}"
