"""How the farms respond along a grid: income, supply, and the cost of abating emissions."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from scotfarm.levers.prices import CarbonPrice, PriceScale
from scotfarm.levers.shock import ParameterShock
from scotfarm.report.document.model import (
    Block,
    Cell,
    Chart,
    ReportSection,
    ReportTable,
    Row,
    Symbol,
    TableColumn,
)
from scotfarm.report.sweep.view import ENDS, MARGIN, TITLES, SweepView, TrialMean

CARBON_PRICE = "carbon.price_gbp_t"

_MOST_CURVES = 6  # That are drawn
_LEAST_SAVING = 1e-4  # Of emissions. A cost for each tonne of less would be noise over noise.
_MARGINAL = (
    "Farms cut their emissions until one more tonne would cost them the price. So "
    "the price is their marginal cost, with lost support and unseen costs included."
)


def curves(view: SweepView) -> Iterator[Block]:
    """The response curves along the grid's first input, for each mix of the others."""
    points = range(1, view.last + 1)
    runs = [list(run) for _, run in groupby(points, lambda at: view.point_in_words(at, skip=1))]
    if len(runs) == 1:
        yield from _curve(view, runs[0])
        return
    yield _every_point(view, len(runs))
    for at in np.unique(np.linspace(0, len(runs) - 1, _MOST_CURVES).round().astype(int)):
        yield ReportSection(view.point_in_words(runs[at][0], skip=1), list(_curve(view, runs[at])))


def _across(view: SweepView, point: int) -> float:
    return view.design.points[point][view.axes[0]]


def _curve(view: SweepView, points: Sequence[int]) -> Iterator[Block]:
    for figure, (title, unit, decimals) in TITLES.items():
        effects = [view.effect(figure, point) for point in points]
        if figure != MARGIN and all(effect.is_nothing for effect in effects):
            continue
        level = TableColumn("Level", f"{unit} a farm", decimals)
        names = ["Change", *ENDS[: 2 * bool(view.draws)]]
        changes = [TableColumn(name, level.unit, decimals, signed=True) for name in names]
        rows = [
            Row([_across(view, at), *e.cells(view.level(figure, at).central, e.central, *e.ends)])
            for at, e in zip(points, effects, strict=True)
        ]
        drawn = any(effect.safe for effect in effects)
        yield ReportTable(
            title,
            [TableColumn(view.axes[0]), level, *changes],
            rows,
            charts=[Chart("band", f"{title}: change from the baseline", changes)] * drawn,
            folded=True,
        )
    if _is_policy(view):
        yield from _abatement(view, points)


def _is_policy(view: SweepView) -> bool:
    """Whether the grid is of a policy. A change in prices or yields is no cost of abating."""
    section, _, rest = view.axes[0].partition(".")
    if section == "levers":
        lever = view.design.scenario.levers[rest.split(".")[0]]
        return not isinstance(lever, PriceScale | ParameterShock)
    return section in ("carbon", "support", "budget")


def _price_is_marginal_cost(view: SweepView) -> bool:
    """Whether the grid is the whole carbon price, and falls on every tonne that is abated."""
    scenario = view.design.scenario
    added = any(isinstance(lever, CarbonPrice) for lever in scenario.levers.values())
    return view.axes[0] == CARBON_PRICE and scenario.carbon.scope == "whole_farm" and not added


def _abatement(view: SweepView, points: Sequence[int]) -> Iterator[Block]:
    first, last = (view.level("ghg_t_co2e", at).central for at in (points[0], points[-1]))
    if last > first and view.axes[0] != CARBON_PRICE:  # The policy is a cut.
        points = points[::-1]
    # Payments and charges are transfers, so they are left out.
    worth = [
        view.level(MARGIN, at) - (view.level("support_gbp", at) - view.level("carbon_cost_gbp", at))
        for at in points
    ]
    emitted = [view.level("ghg_t_co2e", at) for at in points]
    costs, saved = ([each[0] - other for other in each] for each in (worth, emitted))
    least = _LEAST_SAVING * abs(emitted[0].central)
    if not any(tonnes.central > least for tonnes in saved):
        return

    def per_tonne(cost: TrialMean, tonnes: TrialMean) -> Cell:
        if not (cost.safe and tonnes.safe):
            return Symbol.CONFIDENTIAL
        return cost.central / tonnes.central if tonnes.central > least else Symbol.NOT_APPLICABLE

    steps = zip(pairwise(costs), pairwise(saved), strict=True)
    marginal = [Symbol.NOT_APPLICABLE, *(per_tonne(c[1] - c[0], t[1] - t[0]) for c, t in steps)]
    priced = _price_is_marginal_cost(view)
    rows = [
        Row(
            [
                _across(view, at),
                *tonnes.cells(tonnes.central, *tonnes.ends),
                *[_across(view, at)] * priced,
                *cost.cells(cost.central),
                per_tonne(cost, tonnes),
                step,
            ]
        )
        for at, cost, tonnes, step in zip(points, costs, saved, marginal, strict=True)
    ]
    tonnes = [TableColumn(n, "t CO2e a farm", 1) for n in ["Abated", *ENDS[: 2 * bool(view.draws)]]]
    price = [TableColumn("Marginal cost to farmers", "£ a tonne")] * priced
    step_cost = TableColumn("Money cost of this step", "£ a tonne")
    title = "Marginal cost of abating" if priced else "Money cost of abating"
    yield ReportTable(
        "The cost of abating emissions",
        [
            TableColumn(view.axes[0]),
            *tonnes,
            *price,
            TableColumn("Money cost", "£ a farm"),
            TableColumn("Average money cost", "£ a tonne"),
            step_cost,
        ],
        rows,
        charts=[
            Chart("points", f"{title}, at each {view.axes[0]}", [tonnes[0], *price, step_cost][:2])
        ],
        notes=[
            *[_MARGINAL] * priced,
            "All is measured from the first row. Money cost is the fall in net margin before "
            "support and the carbon charge, which are transfers. It is net of any gain from higher "
            "market prices. It leaves out what steers a plan without being money: calibrated "
            "costs, risk and the penalty on changing a herd.",
            "Emissions are the whole farm's methane and N2O, whichever are priced. Any that move "
            "abroad are not counted.",
        ],
    )


def _every_point(view: SweepView, runs: int) -> ReportTable:
    points = range(1, view.last + 1)
    columns = [TableColumn(key) for key in view.axes]
    columns += [
        TableColumn(title, unit, places, signed=True) for title, unit, places in TITLES.values()
    ]
    rows = []
    for point in points:
        effects = (view.effect(figure, point) for figure in TITLES)
        cells = [cell for effect in effects for cell in effect.cells(effect.central)]
        rows.append(Row([*view.design.points[point].values(), *cells]))
    notes = [f"{_MOST_CURVES} of the {runs} curves are drawn below."] * (runs > _MOST_CURVES)
    return ReportTable(
        "Change for each farm at every point", columns, rows, notes=notes, folded=True
    )


def by_group(view: SweepView) -> Iterator[Block]:
    """The tables with a row for each point, and a column for each group."""
    tables = [("Change in net margin", "£ a farm", "central")]
    tables += [("Chance that the group loses", "%", "chance_of_loss")] * bool(view.draws)
    for title, unit, measure in tables:
        columns = [TableColumn(key) for key in view.axes]
        columns += [
            TableColumn(g.name, unit, signed=unit != "%", over=g.grouping) for g in view.groups
        ]
        rows = []
        for point in range(1, view.last + 1):
            effects = (view.effect(MARGIN, point, group) for group in view.groups)
            cells = [cell for each in effects for cell in each.cells(getattr(each, measure))]
            rows.append(Row([*view.design.points[point].values(), *cells]))
        yield ReportTable(f"{title}, at each point", columns, rows)
