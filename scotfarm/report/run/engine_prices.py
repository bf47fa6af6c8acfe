"""What the terminal and the report both show of a comparison of engines."""

from typing import Any

import pandas as pd

from scotfarm.market.supply import supplied

PRICES = (*supplied().values(), "concentrate")  # The items that an engine sets


def names_by_engine(info: dict[str, Any], stem: str) -> dict[str, str]:
    """The name of a scenario's run under each engine that could represent it."""
    return {engine: own["name"] for engine, own in info["engines"][stem].items() if "name" in own}


def refusals(info: dict[str, Any], stem: str) -> list[str]:
    """A sentence for each engine that could not represent a scenario."""
    return [
        f"No result from {engine}: {own['refused']}"
        for engine, own in info["engines"][stem].items()
        if "refused" in own
    ]


def farm_gate_note(info: dict[str, Any], stem: str) -> list[str]:
    """A note, if the scenario also changes farm prices directly."""
    own = info["settings"][next(iter(names_by_engine(info, stem).values()))]
    if own["prices"]["scale"] or any(each["kind"] == "price" for each in own["levers"].values()):
        return ["The scenario's own changes to farm prices come on top of these."]
    return []


def price_changes(indices: pd.DataFrame, info: dict[str, Any], baseline: str) -> pd.DataFrame:
    """Each item's change from the baseline's price, by scenario, as a mean over the window."""
    by_year = indices.pivot(index=["year", "item"], columns="scenario", values="index")
    changes = {}
    for name, settings in info["settings"].items():
        first, last = (settings["start_year"] + n - 1 for n in settings["window"])
        means = by_year.loc[first:last].dropna(subset=[name, baseline]).groupby("item").mean()
        changes[name] = means[name] / means[baseline] - 1
    return pd.DataFrame(changes).reindex(PRICES)
