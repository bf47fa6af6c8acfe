"""Reads the generator's tables."""

from functools import cache

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data import Values

Columns = dict[str, Array]  # By column of a farm file, with one value a farm


@cache
def parameters() -> Values:
    """The generator's own parameters, by name."""
    return {row["item"]: float(row["value"]) for row in data.table("synth/parameters")}


def defaults() -> Values:
    """The model's own prices, costs and rates for the sample's year."""
    return data.defaults(int(parameters()["year"]))


@cache
def grouped(name: str, by: str = "farm_type") -> dict[str, dict[str, float]]:
    """A table's values, by group and then by item."""
    groups: dict[str, dict[str, float]] = {}
    for row in data.table(f"synth/{name}"):
        groups.setdefault(row[by], {})[row["item"]] = float(row["value"])
    return groups


def census(when: str = "year") -> Values:
    """Scotland's June totals, in the sample's `year` or in the `base_year`."""
    return grouped("census", "year")[f"{parameters()[when]:.0f}"]
