"""What `scotfarm market` and `scotfarm engines` print."""

import pandas as pd

from scotfarm.batch.projection import Projection
from scotfarm.cli.terminal.console import number, say, show_list, table
from scotfarm.report.run.engine_prices import (
    farm_gate_note,
    names_by_engine,
    price_changes,
    refusals,
)
from scotfarm.scenario.load import BASELINE
from scotfarm.store.run import RunTables

_SHOWN = ("milk", "beef", "sheepmeat", "pigmeat", "poultry", "wheat", "barley", "oats", "rapeseed")
_SHOWN_TOO = ("sugar", "butter", "cheese", "smp", "wmp")
_HOME, _OWN = "uk", ("price", "production", "use", "imports", "exports")


def window_means(
    rows: pd.DataFrame, projection: Projection, by: list[str], value: str
) -> pd.DataFrame:
    """The means of a value over the baseline's window, with a column for each scenario."""
    settings = projection.info["settings"]
    first, last = (settings[BASELINE]["start_year"] + n - 1 for n in settings[BASELINE]["window"])
    inside = rows[rows["year"].between(first, last)]
    return inside.pivot_table(value, by, "scenario").reindex(columns=list(settings))


def show_projection(projection: Projection) -> None:
    """Print the market's prices and production, and each scenario's changes."""
    settings = projection.info["settings"][BASELINE]
    start = settings["start_year"]
    years = " to ".join(str(start + n - 1) for n in settings["window"])
    means = window_means(projection.balances, projection, ["variable", "commodity"], "value")
    means = means.dropna(axis="columns", how="all")  # Those of other engines
    others = projection.changes["scenario"].nunique()
    if BASELINE in means and (len(means.columns) > 1 or not others):
        shown = [*_SHOWN, *_SHOWN_TOO]
        _changes(
            f"Prices, £ a tonne in {start} prices, mean of {years}",
            means.loc[["price"]].droplevel(0).loc[shown],
        )
        _changes("Production, thousand tonnes", means.loc[["production"]].droplevel(0).loc[shown])
        revenue = means.loc[["tariff_revenue_eu", "tariff_revenue_world"]].groupby("variable").sum()
        rows = [
            [origin, *map(number, amounts)]
            for origin, amounts in zip(("EU", "Elsewhere"), revenue.to_numpy(), strict=True)
        ]
        table("Tariff revenue, £ million", ["Imports from", *revenue.columns], rows)
    _own_results(projection, years)
    indices = window_means(projection.indices, projection, ["item"], "index")
    _changes(f"The farms' real price indices, {start} = 100", 100 * indices.drop("deflator"))
    say("")
    show_list("Warning", projection.info["warnings"])
    say(f"Results are in {projection.folder}")


def _own_results(projection: Projection, years: str) -> None:
    """Print each other engine's changes for the UK, against that engine's own baseline."""
    home = projection.changes[projection.changes["region"] == _HOME]
    if len(projection.info["settings"]) > 1:
        home = home[home["scenario"] != BASELINE]
    for (name, engine), rows in home.groupby(["scenario", "engine"], sort=False):
        before, after = (
            window_means(rows, projection, ["commodity", "variable"], column)[name].unstack()
            for column in ("baseline", "value")
        )
        changes = (after / before.where(before > 0) - 1).reindex(columns=_OWN).dropna(how="all")
        shown = changes.dropna(axis="columns", how="all")
        if len(shown):
            table(
                f"{name}: UK changes from the {engine} engine's own baseline, mean of {years}",
                ["", *shown.columns],
                [[commodity, *map(_percent, own)] for commodity, *own in shown.itertuples()],
            )


def show_engines(run: RunTables) -> None:
    """Print each scenario's price changes under each engine."""
    prices = price_changes(run.indices, run.info, BASELINE)
    for stem in run.info["engines"]:
        names = names_by_engine(run.info, stem)
        table(
            f"{stem}: change in market prices, mean of the window",
            ["", *names, "Lowest", "Highest"],
            [
                [item, *map(_percent, (*own, min(own), max(own)))]
                for item, *own in prices[list(names.values())].itertuples()
            ],
        )
        for reason in (*farm_gate_note(run.info, stem), *refusals(run.info, stem)):
            say(reason, "yellow")


def _percent(change: float) -> str:
    return "" if pd.isna(change) else f"{number(100 * change, 1, '+')}%"


def _changes(title: str, means: pd.DataFrame) -> None:
    rows = [
        [name, number(base), *(_percent(other / base - 1) for other in others)]
        for name, base, *others in means.itertuples()
    ]
    table(title, ["", *means.columns], rows)
