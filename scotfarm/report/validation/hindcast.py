"""The hindcast's scores, and every year of every series."""

from collections.abc import Iterator, Mapping

import numpy as np

from scotfarm.report.disclosure.threshold import has_any, safe_cell
from scotfarm.report.document.model import (
    Block,
    Cell,
    Chart,
    ReportSection,
    ReportTable,
    Row,
    TableColumn,
    Text,
)
from scotfarm.report.validation.shown import METHOD_NAMES, ShownSample
from scotfarm.report.wording.names import label
from scotfarm.validation import evidence
from scotfarm.validation.evidence import ALL_TYPES, METHODS
from scotfarm.validation.hindcast import NO_CHANGE, OLD_PLAN, Forecasts, Hindcast, periods

_FORECASTS = METHOD_NAMES | {NO_CHANGE: "No change", OLD_PLAN: "First plan"}
_WINNERS = {(True, True): "Both", (True, False): "Uncalibrated", (False, True): "Calibrated"}

Contests = Mapping[str, Forecasts | None]  # By name, with None for one that is suppressed


def hindcast(found: Hindcast, shown: ShownSample) -> Iterator[Block]:
    """The section that scores the model's hindcast against naive forecasts."""
    groups = {**shown.types, ALL_TYPES: shown.everyone}
    incomes = {
        "All farms" if name == ALL_TYPES else label(name): (
            each if groups.get(name) in shown.groups else None
        )
        for name, each in found.incomes().items()
    }
    census = {
        label(name.removesuffix("_ha")): (
            each if shown.in_all(*map(has_any, found.paths[name].values())) else None
        )
        for name, each in found.census().items()
    }
    types = [each for name, each in incomes.items() if each and name != "All farms"]
    yield Text(_tally(types, "both naive forecasts of income", "types"), "lead")
    herds = [each for each in census.values() if each]
    yield Text(_tally(herds, "no change in the June census", "herds and areas"), "lead")
    yield shown.whose()
    first, prices = _season(evidence.years()[0]), _season(evidence.price_year())
    yield Text(
        f"The records of {first} run on observed prices. The model foresees the whole path, as no "
        "farmer could, and knows nothing of harvests, farm growth or changes in the survey's "
        f"sample. Each series is a change from its own {first} value, and a score is the mean "
        "absolute error of those changes."
    )
    money, share = TableColumn("", "£", signed=True), TableColumn("", "%", 1, signed=True)
    about = (
        f"Income is net margin without support, for one farm, in {prices} prices. It is set "
        "against Farm Business Income without support, from the Scottish Government's Farm "
        "Business Survey. The survey counts changes in the value of stock, and the model does "
        "not. The first plan is year 1's stock, crops and rations at each year's prices."
    )
    yield ReportSection(
        "Income",
        [
            Text(about),
            _scores("Error in income", "Type", incomes, money),
            Text(
                "Where the model does worse than the first plan, its changes of plan add error. "
                "Where the first plan does worse than no change, prices alone point the wrong way."
            ),
            _means(incomes, money),
            *_paths(incomes, "income", "Survey", money),
        ],
    )
    about = (
        "The model's weighted totals are set against the Scottish Government's June census, which "
        "covers all holdings. Both naive forecasts are no change here."
    )
    yield ReportSection(
        "Herds and areas",
        [
            Text(about),
            _scores("Error in herds and areas", "Herd or area", census, share),
            *_paths(census, "the total", "Census", share),
        ],
    )


def _season(year: int) -> str:
    return f"{year}-{(year + 1) % 100:02}"


def _span(period: range) -> str:
    return f"{period[0]} to {period[-1]}"


def _tally(contests: list[Forecasts], rivals: str, things: str) -> str:
    whole, early, late = (
        [sum(c.beats(m, p) for c in contests) for m in METHODS] for p in periods()
    )
    spans = [_span(period) for period in periods()]
    return (
        f"From {spans[0]}, the model beats {rivals} for {whole[0]} of {len(contests)} {things} "
        f"without calibration, and {whole[1]} with it. From {spans[1]} the counts are {early[0]} "
        f"and {early[1]}, and from {spans[2]} they are {late[0]} and {late[1]}."
    )


def _forecasts(contests: Contests) -> list[str]:
    return [n for n in _FORECASTS if any(c and n in c.forecasts for c in contests.values())]


def _scores(title: str, subject: str, contests: Contests, like: TableColumn) -> ReportTable:
    names, rows = _forecasts(contests), []
    for period in periods():
        for name, each in contests.items():
            cells: list[Cell] = [safe_cell("", False)] * (len(names) + 1)
            if each:
                free, calibrated = (each.beats(method, period) for method in METHODS)
                winner = _WINNERS.get((free, calibrated), "Neither")
                cells = [*(each.error(forecast, period) for forecast in names), winner]
            rows.append(Row([name, *cells], under=_span(period)))
    errors = (TableColumn(_FORECASTS[name], like.unit, like.decimals) for name in names)
    return ReportTable(title, [TableColumn(subject), *errors, TableColumn("Beats the naive")], rows)


def _lines(contest: Forecasts, source: str) -> dict[str, list[float]]:
    own = (name for name in _FORECASTS if name in contest.forecasts and name != NO_CHANGE)
    forecasts = {_FORECASTS[name]: contest.forecasts[name].tolist() for name in own}
    return {source: contest.observed.tolist(), **forecasts}


def _means(contests: Contests, like: TableColumn) -> ReportTable:
    names = ["Survey", *(_FORECASTS[name] for name in (*METHODS, OLD_PLAN))]
    rows = [
        Row([name, *(float(np.mean(v[1:])) for v in _lines(each, "Survey").values())])
        for name, each in contests.items()
        if each
    ]
    return ReportTable(
        f"Mean change in income, {_span(periods()[0])}",
        [TableColumn("Type"), *(TableColumn(name, like.unit, signed=True) for name in names)],
        rows,
        notes=["This is not part of the score. It parts a wrong level from wrong timing."],
    )


def _paths(contests: Contests, what: str, source: str, like: TableColumn) -> Iterator[ReportTable]:
    for name, each in contests.items():
        if each:
            lines = _lines(each, source)
            columns = [TableColumn(line, like.unit, like.decimals, signed=True) for line in lines]
            rows = [Row(cells) for cells in zip(evidence.years(), *lines.values(), strict=True)]
            title = f"{name}: change in {what} since {evidence.years()[0]}"
            chart = Chart("lines", title, columns)
            yield ReportTable(
                title, [TableColumn("Year"), *columns], rows, charts=[chart], folded=True
            )
