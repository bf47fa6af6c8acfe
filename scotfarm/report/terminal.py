"""What each command prints."""

import pandas as pd

from scotfarm.batch.check import Check
from scotfarm.batch.results import problem_lines
from scotfarm.data import stock
from scotfarm.report.compare import compare_summary
from scotfarm.report.console import number, say, table
from scotfarm.report.explain import Explanation
from scotfarm.scenario.load import BASELINE
from scotfarm.store.run import Run
from scotfarm.words import LEASED_LAND

_MOST_LINES = 10  # Of problems or warnings after a run; the folder has them all.
_MOST_RENTS = 30
_YOUNG_CATTLE = tuple(
    c.younger
    for c in stock.classes().values()
    if c.carries_over and c.younger in stock.other_cattle()
)
_BY_YEAR = {
    "dairy_cows": "Dairy cows",
    "suckler_cows": "Sucklers",
    "ewes": "Ewes",
    "livestock_units": "LU",
    "arable_ha": "Crops ha",
    "grass_ha": "Grass ha",
    "idle_ha": "Idle ha",
    "scheme_ha": "Scheme ha",
    "ghg_t_co2e": "t CO2e",
    "net_margin_gbp": "Net margin £",
}


def show_list(label: str, lines: list[str], rest_in: str = "") -> None:
    shown = lines[:_MOST_LINES] if rest_in else lines
    for line in shown:
        say(f"{label}: {line}", "yellow", stderr=True)
    if more := len(lines) - len(shown):
        say(f"... and {more:,} more in {rest_in}", "yellow", stderr=True)


def _warnings(completion: pd.DataFrame) -> list[str]:
    lines = []
    for note in completion[completion["kind"] == "warning"].to_dict("records"):
        fit = "" if note["scenario"] == BASELINE else f" in {note['scenario']}"
        value = "" if pd.isna(note["value"]) else f": {number(note['value'], 2)}"
        lines.append(f"farm '{note['farm_id']}'{fit}: {note['item']} {note['rule']}{value}")
    return lines


def show_run(run: Run) -> None:
    summary = run.select("summary", ["scenario", "farm_type", "weight", "status", "net_margin_gbp"])
    _closing_table(run, summary)
    _clearing_rents(run)
    say("")
    show_list("Warning", run.info["warnings"])
    show_list("Warning", _warnings(run.select("completion", kind="warning")), "completion.csv")
    show_list("Problem", problem_lines(run.problems), "problems.csv")
    if resumed := run.info["resumed_farms"]:
        say(f"Resumed: {resumed:,} farms were already solved.")
    solved, total = (summary["status"] == "optimal").sum(), len(summary)
    say(f"Solved {solved:,} of {total:,} farm scenarios. Results are in {run.folder}")


def _closing_table(run: Run, summary: pd.DataFrame) -> None:
    by_type = compare_summary(summary, "farm_type", "net_margin_gbp")
    groups = [(str(name) or "(no type)", rows) for name, rows in by_type.groupby("group")]
    if len(groups) > 1:
        groups.append(("All farms", compare_summary(summary, None, "net_margin_gbp")))
    rows, some_dropped = [], False
    for label, group in groups:
        base, *others = group.to_dict("records")
        row = [label, number(base["farms"]), number(base["baseline"])]
        for other in others:
            dropped = other["farms"] != base["farms"]
            some_dropped |= dropped
            row.append(number(other["change"], sign="+") + "*" * dropped)
        rows.append(row)
    settings = run.info["settings"]
    first, last = window = settings[BASELINE]["window"]
    money = f"£ a farm in {settings[BASELINE]['start_year']} prices"
    title = f"Net margin and its change, {money}, weighted mean of years {first} to {last}"
    table(title, ["Farm type", "Solved", *settings], rows)
    if some_dropped:
        say("* Only the farms that were solved in both the scenario and the baseline.")
    for name, budget in run.info["budgets"].items():
        found = f"{budget['rate']} = {budget['value']:.6g}"
        say(f"{name}: {found} meets the budget of £{budget['target_gbp']:,.0f}.")
    if shifted := [name for name, each in settings.items() if each["window"] != window]:
        say(f"These scenarios average other years: {', '.join(shifted)}.")


def _clearing_rents(run: Run) -> None:
    settings = run.info["settings"]
    names = [name for name, each in settings.items() if each["land"].get("market") == "regional"]
    if not names or run.land_market.empty:
        return
    rents = run.land_market.pivot(
        index=["region", "land"], columns="scenario", values="rent_gbp_ha"
    )
    shown = rents.reindex(columns=names).head(_MOST_RENTS)
    rows = [
        [region or "(no region)", LEASED_LAND[land], *map(number, own)]
        for (region, land), *own in shown.itertuples()
    ]
    table("Clearing rents, £ a hectare a year", ["Region", "Land", *names], rows, left=2)
    if shown.isna().any(axis=None):
        say("A rent is blank where no land changes hands.")
    if more := len(rents) - len(shown):
        say(f"... and {more:,} more in land_market.csv")


def show_check(check: Check) -> None:
    columns = check.columns
    read = columns[columns["column"] != ""]
    table(
        f"Columns, in the layout of: {check.layout}",
        ["Header", "Read as", "How"],
        read.to_numpy(),
        left=3,
    )
    if ignored := list(columns.loc[columns["column"] == "", "header"]):
        say(f"\nNot read, and passed through for grouping: {', '.join(ignored)}")
    rows = [[column, rule, number(farms)] for column, farms, rule in check.defaults.to_numpy()]
    if rows:
        table("What will be filled in", ["Column", "With", "Farms"], rows, left=2)
    notes = check.completion
    notes = notes[(notes["scenario"] == BASELINE) & notes["kind"].isin(["factor", "residual"])]
    grouped = notes.groupby(["kind", "item"])["value"].agg(["size", "min", "max"]).reset_index()
    rows = [
        [item, kind, number(farms), number(least, 2), number(most, 2)]
        for kind, item, farms, least, most in grouped.itertuples(index=False)
    ]
    if rows:
        table("The fit to the accounts", ["Item", "How", "Farms", "Least", "Most"], rows, left=2)
    say("")
    if not check.fitted:
        say("The accounts were not fitted, and no farm's feeding was tried. Add --fit for that.")
    show_list("Warning", [*check.warnings, *_warnings(check.completion)])
    show_list("Problem", problem_lines(check.problems))
    say(f"{(check.farms['status'] == 'ok').sum():,} of {len(check.farms):,} records can be run.")


def show_explanation(farm: Explanation) -> None:
    for scenario, sentences in farm.story.items():
        say(f"\n{scenario}", "bold")
        say("\n".join(f"- {sentence}" for sentence in sentences))
        _by_year(scenario, farm.annual[farm.annual["scenario"] == scenario])
        lines = farm.changes[farm.changes["scenario"] == scenario].drop(columns="scenario")
        if rows := [
            [line, *(number(n, sign="+") for n in parts)] for line, *parts in lines.to_numpy()
        ]:
            table(
                f"{scenario}: change from the baseline, £ a year",
                ["", "At the old plan", "From adapting", "In all"],
                rows,
            )
    figures = farm.figures
    is_line = figures.index.str.startswith("account_")
    for title, part in (("Plan", figures[~is_line]), ("Accounts", figures[is_line])):
        rows = []
        for name, *values in part.itertuples():
            decimals = 0 if name.endswith(("_gbp", "_l", "_kg", "_hours")) else 1
            rows.append([name.removeprefix("account_"), *(number(v, decimals) for v in values)])
        if rows:
            table(f"{title}: year 1, and means over the window", ["", *figures.columns], rows)
    _limits(farm.shadow_prices)
    steps = farm.completion.drop_duplicates(["kind", "item", "value"])  # Other fits repeat most.
    for fitted, notes in steps.groupby("scenario", sort=False):
        rows = [
            [item, f"{kind}: {rule}", number(value, 2)]
            for _, _, kind, item, value, rule in notes.itertuples(index=False)
        ]
        table(f"How the record was completed for {fitted}", ["", "Rule", "Value"], rows, left=2)
    show_list("Problem", problem_lines(farm.problems))


def _by_year(scenario: str, annual: pd.DataFrame) -> None:
    shown = {
        name: title
        for name, title in _BY_YEAR.items()
        if name in annual and annual[name].abs().max() >= 0.5
    }
    if shown:
        rows = [
            [str(year), *map(number, rest)]
            for year, *rest in annual[["year", *shown]].itertuples(index=False)
        ]
        table(f"{scenario}: the plan by year", ["Year", *shown.values()], rows)
        if annual.tail(1).filter(_YOUNG_CATTLE).gt(0).any(axis=None):
            say("The last year's margin includes the sale of all young cattle.")


def _limits(shadow_prices: pd.DataFrame) -> None:
    prices = shadow_prices.pivot(index=["limit", "unit"], columns="scenario", values="gbp_per_unit")
    prices = prices[list(shadow_prices["scenario"].unique())]
    rows = [
        [f"{limit} ({unit})", *(number(value, 2) for value in values)]
        for (limit, unit), *values in prices[prices.fillna(0).ne(0).any(axis=1)].itertuples()
    ]
    if rows:
        table("Limits that bind: £ a year from one more unit", ["", *prices.columns], rows)


def show_feed(needs: pd.DataFrame) -> None:
    columns = {
        "live_weight_kg": "Weight kg",
        "milk_kg": "Milk kg",
        "energy_mj": "Energy MJ",
        "protein_g": "Protein g",
        "intake_floor_kg": "Floor kg DM",
        "appetite_kg": "Most kg DM",
    }
    for animal, months in needs.groupby("animal", sort=False):
        rows = [
            [month[:3].title(), *(number(value) for value in values)]
            for month, *values in months[["month", *columns]].itertuples(index=False)
        ]
        table(f"{animal}: one head for one month", ["", *columns.values()], rows)
