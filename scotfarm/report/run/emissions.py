"""Greenhouse gases, by source and by group."""

import re
from collections.abc import Iterator

import numpy as np

from scotfarm.report.disclosure.threshold import NOISE
from scotfarm.report.document.model import Block, Chart, ReportTable, Row, TableColumn, Text
from scotfarm.report.run.comparison import Comparison
from scotfarm.report.run.headline import total_units
from scotfarm.report.run.study import Study
from scotfarm.report.wording.names import label

_TOTAL = "ghg_t_co2e"
_GASES = {"ch4": "All methane", "n2o": "All N2O"}


def _sources(study: Study) -> dict[str, str]:
    found = (re.fullmatch(r"ghg_(\w+)_t_co2e", name) for name in study.source.figures)
    return {each[1]: each[0] for each in found if each}


def _potentials(study: Study, scenario: str) -> str:
    return str(study.settings[scenario].get("emissions", {}).get("warming_potentials", "")).upper()


def emissions_covered(study: Study) -> str:
    """Sentences on which emissions are counted, and which are not."""
    if not _sources(study):
        return "Emissions are N2O from soils alone: this run counted no other source."
    return (
        "Emissions are the farm's methane and N2O, at the 100-year warming potentials of the "
        f"IPCC's {_potentials(study, study.baseline)}. They leave out fuel, lime, the making of "
        "bought feed and fertiliser, and carbon stored or lost by soil, peat and trees, even on "
        "land in a scheme. Production that moves elsewhere is not counted."
    )


def emissions(each: Comparison) -> Iterator[Block]:
    """The tables of a scenario's emissions, by source and by group."""
    study, units = each.study, total_units(each.study)
    if _potentials(study, each.name) != _potentials(study, study.baseline):
        yield Text("Its warming potentials differ, which is part of the change shown.", "warning")

    def row(title: str, names: list[str], under: str = "") -> Row:
        before, after = (np.sum([*map(read, names)], axis=0) for read in (each.before, each.after))
        totals = [each.total(values) / units.tonnes for values in (before, after, after - before)]
        return Row([title, *totals], under=under, strong=not under)

    sources = _sources(study)
    rows = [row("All emissions", [_TOTAL])]
    for gas, title in _GASES.items():
        if names := [name for source, name in sources.items() if source.endswith(gas)]:
            rows.append(row(title, names, "By gas"))
    rows += [row(label(source), [name], "By source") for source, name in sources.items()]
    change = TableColumn("Change", units.tonne_unit, 1, signed=True)
    moved = abs(each.total(each.change(_TOTAL))) / units.tonnes >= 1
    yield ReportTable(
        f"{each.name}: emissions by gas and source, grossed up",
        [
            TableColumn("Source"),
            *(TableColumn(n, units.tonne_unit, 1) for n in ("Baseline", "Scenario")),
            change,
        ],
        rows,
        notes=[emissions_covered(study)],
        charts=[Chart("bars", "Change in emissions, grossed up", [change], neutral=True)] * moved,
    )
    columns = {
        TableColumn("Baseline", "t CO2e a farm", 1): each.means(each.before(_TOTAL)),
        TableColumn("Change", "t CO2e a farm", 1, signed=True): each.means(each.change(_TOTAL)),
    }
    for source, name in sources.items():
        if (np.abs(each.change(name)) > NOISE).any():
            column = TableColumn(
                label(source), "t CO2e a farm", 1, signed=True, over="Change by source"
            )
            columns[column] = each.means(each.change(name))
    yield ReportTable(
        f"{each.name}: emissions per farm, by group",
        [TableColumn("Group"), *columns],
        each.rows(*columns.values()),
        folded=True,
    )
