"""What `scotfarm check` and `scotfarm feed` print."""

import pandas as pd

from scotfarm.batch.check import Check
from scotfarm.batch.results import problem_lines
from scotfarm.cli.terminal.console import number, say, show_list, table
from scotfarm.scenario.load import BASELINE


def completion_warnings(completion: pd.DataFrame) -> list[str]:
    """A line for each warning from completing the records."""
    lines = []
    for note in completion[completion["kind"] == "warning"].to_dict("records"):
        fit = "" if note["scenario"] == BASELINE else f" in {note['scenario']}"
        value = "" if pd.isna(note["value"]) else f": {number(note['value'], 2)}"
        lines.append(f"farm '{note['farm_id']}'{fit}: {note['item']} {note['rule']}{value}")
    return lines


def show_check(check: Check) -> None:
    """Print how a farm file was read, what will be filled in, and every problem."""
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
    show_list("Warning", [*check.warnings, *completion_warnings(check.completion)])
    show_list("Problem", problem_lines(check.problems))
    say(f"{(check.farms['status'] == 'ok').sum():,} of {len(check.farms):,} records can be run.")


def show_feed(needs: pd.DataFrame) -> None:
    """Print a table of monthly needs for each class of stock."""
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
