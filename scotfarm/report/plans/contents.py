"""The sections of the report on a ranking of cropping plans."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from scotfarm.report.document.model import (
    Block,
    Chart,
    Document,
    ReportSection,
    ReportTable,
    Row,
    TableColumn,
    Text,
)
from scotfarm.report.wording.changes import settings_in_words
from scotfarm.report.wording.names import label
from scotfarm.report.wording.warnings import shareable_warnings
from scotfarm.risk.ranking import LOWER_BOUND_SDS, PlanRanking
from scotfarm.risk.returns import GROSS_MARGIN, PRODUCTION
from scotfarm.scenario.load import BASELINE
from scotfarm.words import listed


class _Measure(NamedTuple):
    """How gross margin or production is titled and rounded."""

    title: str
    unit: str
    decimals: int  # For a whole plan
    per_ha_decimals: int


MEASURES = {
    GROSS_MARGIN: _Measure("Gross margin", "£", 0, 0),
    PRODUCTION: _Measure("Production", "t", 1, 3),
}
_FIGURES = {
    "mean": "Mean",
    "variance": "Variance",
    "sd": "Standard deviation",
    "lower_bound": "Lower bound",
    "worst": "Worst year",
}
_RANKS = {"sd": "Steadiness", "mean": "Mean", "lower_bound": "Lower bound"}
_MOST_NAMED = 3


def rows_of(rows: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A table's rows for one measure."""
    return rows[rows["measure"] == measure]


def basis_in_words(result: PlanRanking) -> str:
    """The years and prices on which the ranking rests."""
    years, settings = result.info["years"], result.info["settings"][BASELINE]
    detrended = ", with their trends taken out" * settings["risk"]["detrend"]
    return (
        f"Each plan is put through {len(years)} years from {years[0]} to {years[-1]}{detrended}. "
        f"Money is in {settings['start_year']} prices."
    )


def _crops(result: PlanRanking) -> list[str]:
    return [
        name.removesuffix("_share") for name in result.frontier.columns if name.endswith("_share")
    ]


def _letters(result: PlanRanking) -> dict[str, str]:
    """Each plan's mark in the charts, where whole names would cover one another."""
    plans = rows_of(result.ranking, GROSS_MARGIN)["plan"]
    return {plan: xl_col_to_name(at) for at, plan in enumerate(plans)}


def plans_page(result: PlanRanking) -> Document:
    """The whole report on a ranking."""
    opening = [
        Text(basis_in_words(result)),
        *(Text(each, "warning") for each in shareable_warnings(result.info) if each),
    ]
    sections = [
        ReportSection(each.title, list(_section(result, n))) for n, each in MEASURES.items()
    ]
    sections += [
        ReportSection("The plans", [_areas(result)]),
        ReportSection("Notes", list(_notes(result))),
    ]
    return Document("Cropping plans: return and risk", opening, sections)


def _section(result: PlanRanking, name: str) -> Iterator[Block]:
    measure, plans, letters = MEASURES[name], rows_of(result.ranking, name), _letters(result)

    def first(rank: str) -> str:
        names = [f"'{plan}'" for plan in plans.loc[plans[f"rank_by_{rank}"] == 1, "plan"]]
        return listed([*names[:_MOST_NAMED], *["others"] * (len(names) > _MOST_NAMED)])

    yield Text(
        f"For a hectare, the steadiest is {first('sd')}, the highest mean is in "
        f"{first('mean')}, and the highest lower bound is in {first('lower_bound')}.",
        "lead",
    )
    yield _frontier(result, name)
    figures = [
        TableColumn(title, f"{measure.unit}{'²' * (key == 'variance')}", measure.decimals)
        for key, title in _FIGURES.items()
    ]
    ranks = [TableColumn(title, "", over="Rank, for a hectare") for title in _RANKS.values()]
    rows = [
        Row(
            [
                f"{letters[row['plan']]}: {row['plan']}",
                *(row[n] for n in _FIGURES),
                *(row[f"rank_by_{n}"] for n in _RANKS),
            ],
            strong=row["efficient"],
        )
        for row in plans.to_dict("records")
    ]
    yield ReportTable(
        f"{measure.title} of each whole plan, a year",
        [TableColumn("Plan"), *figures, *ranks],
        rows,
        notes=[
            "Plans in bold are efficient among these plans: no other has both a higher mean and "
            "a lower spread for a hectare.",
            f"The lower bound is the mean less {LOWER_BOUND_SDS} standard deviations.",
        ],
    )


def _frontier(result: PlanRanking, name: str) -> ReportTable:
    measure, crops, letters = MEASURES[name], _crops(result), _letters(result)
    mixes = rows_of(result.frontier, name)[
        ["sd_per_ha", "mean_per_ha", *(f"{n}_share" for n in crops)]
    ]
    plans = rows_of(result.ranking, name).set_index("plan")
    plans = plans[["sd", "mean", *(f"{n}_ha" for n in crops)]].div(plans["area_ha"], axis=0)
    rows = [
        *(
            Row([letters[plan], sd, mean, 0, *shares], under="Plans")
            for plan, sd, mean, *shares in plans.itertuples()
        ),
        *(
            Row([str(at), sd, mean, 1, *shares], under="Points on the frontier")
            for at, (sd, mean, *shares) in enumerate(mixes.itertuples(index=False), 1)
        ),
    ]
    unit = f"{measure.unit} a hectare"
    charted = [TableColumn(_FIGURES[n], unit, measure.per_ha_decimals) for n in ("sd", "mean")]
    charted.append(TableColumn("Efficient frontier", ""))
    shares = [TableColumn(label(crop), "%", over="Share of the area") for crop in crops]
    return ReportTable(
        f"{measure.title} of a hectare, in each plan and on the efficient frontier",
        [TableColumn("Plan"), *charted, *shares],
        rows,
        notes=[
            "The frontier is the steadiest mix of these crops for each mean, with no limit from "
            "rotations. Up and to the left is better. Numbers are mixes on it, and letters are the "
            "plans in the next table."
        ],
        charts=[Chart("points", f"{measure.title}: mean against spread", charted)],
        folded=True,
    )


def _areas(result: PlanRanking) -> ReportTable:
    crops = _crops(result)
    plans = rows_of(result.ranking, GROSS_MARGIN)[["plan", "area_ha", *(f"{n}_ha" for n in crops)]]
    columns = [TableColumn(title, "ha", 1) for title in ("All crops", *map(label, crops))]
    rows = [Row(cells) for cells in plans.itertuples(index=False)]
    return ReportTable("The area of each crop", [TableColumn("Plan"), *columns], rows)


def _notes(result: PlanRanking) -> Iterator[Block]:
    settings = result.info["settings"][BASELINE]
    level = "trend in its last year" if settings["risk"]["detrend"] else "mean"
    points = [
        "Gross margin is grain and straw, less fertiliser and other variable costs. It has no "
        "support, machinery or labour.",
        f"Mean yields are at the history's {level}. Mean prices and costs are the model's "
        f"for {settings['start_year']}, and the history says only how they vary.",
        "Production adds up tonnes of different crops, whatever each is worth.",
        "The years are few, and national yields vary less than one farm's.",
        *settings_in_words(result.info, BASELINE),
    ]
    yield from (Text(point, "point") for point in points)
