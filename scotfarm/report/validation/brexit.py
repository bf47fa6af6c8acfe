"""The published ScotFarm Brexit results, beside ours."""

from collections.abc import Iterator, Mapping

from scotfarm.report.disclosure.threshold import has_any, safe_cell
from scotfarm.report.document.model import Block, Cell, ReportTable, Row, Symbol, TableColumn, Text
from scotfarm.report.validation.shown import METHOD_NAMES, ShownSample
from scotfarm.report.wording.names import figure, label
from scotfarm.validation.brexit import BASE, TRADES, Brexit, cases_of, year
from scotfarm.validation.evidence import METHODS, table
from scotfarm.words import listed

_TRADES = dict(zip(TRADES, ("Free trade", "WTO", "Liberalisation"), strict=True))


def brexit(found: Brexit, shown: ShownSample) -> Iterator[Block]:
    """The section that sets our Brexit results beside the published ones."""
    results = table("brexit_results")
    rows = [
        Row(
            [each["result"], float(each["value"]), *(_ours(found, shown, each, m) for m in METHODS)]
        )
        for each in results
    ]
    herds = [
        f"For {each['of'].replace('_', ' ')} it is {_percent(row.cells[1])} as published, "
        f"{_percent(row.cells[2])} without calibration and {_percent(row.cells[3])} with it."
        for each, row in zip(results, rows, strict=True)
        if each["measure"] == "change"
    ]
    yield Text(f"The Brexit study gives each herd's worst change. {' '.join(herds)}", "lead")
    yield shown.whose()
    yield Text(
        f"Prices are flat from the record's year, but for the study's own changes. {_prices()} "
        "Direct support is the Basic Payment and the calf and hogg schemes. Results are for "
        f"{year()}, against free trade with support."
    )
    notes = [
        "The published figures are at second hand and do not all name their scenario. Ours are "
        "the worst of the scenarios that each could be from.",
        *(f"{each['citation']}: {each['address']}" for each in table("publications")),
    ]
    if _averaged(shown):
        notes.insert(1, "Shares of farms need single farms, and these records are group averages.")
    columns = [TableColumn(name, "%") for name in ("Published", *METHOD_NAMES.values())]
    yield ReportTable(
        "Published ScotFarm results, and ours", [TableColumn("Result"), *columns], rows, notes=notes
    )
    yield _incomes(found, shown)


def _percent(value: Cell) -> str:
    return f"{figure(100 * value, signed=True)}%" if isinstance(value, float) else "not shown"


def _prices() -> str:
    sentences = []
    for trade, name in {"all": "In every scenario", **_TRADES}.items():
        rows = (row for row in table("brexit_prices") if row["trade"] == trade)
        if own := [f"{label(r['item']).lower()} {_percent(float(r['change']))}" for r in rows]:
            sentences.append(f"{name}: {listed(own)}.")
    return " ".join(sentences)


def _averaged(shown: ShownSample) -> bool:
    return bool((shown.sample.sample_farms[shown.sample.compared] > 1).any())


def _ours(found: Brexit, shown: ShownSample, result: Mapping[str, str], method: str) -> Cell:
    cases, means = cases_of(result), found.means[method]
    if result["measure"] == "change":
        base = means[BASE][result["of"]]
        moved = (has_any(means[case][result["of"]] - base) for case in cases)
        return safe_cell(found.ours(result, method), shown.in_all(has_any(base), *moved))
    if _averaged(shown):
        return Symbol.NOT_APPLICABLE
    among = shown.sample.types == result["of"]
    counted = [found.counted(result, method, case) for case in cases]
    sides = [among & side for own in counted for side in (own, ~own)]
    safe = shown.types.get(result["of"]) in shown.allowed(*sides)
    return safe_cell(round(found.ours(result, method), 2), safe)


def _incomes(found: Brexit, shown: ShownSample) -> ReportTable:
    halves = {1.0: "With direct support", 0.0: "Without it"}
    cases = [(trade, kept) for kept in halves for trade in TRADES]
    # Decided once, or the change in one scenario could be set against that in another.
    safe = shown.allowed(
        *(has_any(found.income(m, case) - found.income(m, BASE)) for m in METHODS for case in cases)
    )
    rows = []
    for method, name in METHOD_NAMES.items():
        for group in shown.groups:
            means = (shown.sample.mean(found.income(method, c), group.members) for c in cases)
            rows.append(
                Row([group.name, *(safe_cell(n, group in safe) for n in means)], under=name)
            )
    columns = (TableColumn(_TRADES[trade], "£", over=halves[kept]) for trade, kept in cases)
    return ReportTable(
        f"Our net margin in {year()}, for one farm", [TableColumn("Type"), *columns], rows
    )
