"""The published figures that the model is set against, and the rules by which it is scored."""

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array

METHODS = ("none", "pmp")
ALL_TYPES = "all_types"


@data.cached
def rule(name: str) -> float:
    """The value of one of the rules by which the model is scored."""
    return next(float(row["value"]) for row in table("rules") if row["name"] == name)


def table(name: str) -> tuple[dict[str, str], ...]:
    """The rows of one of the validation's tables."""
    return data.table(f"validation/{name}")


def series(name: str, key: str) -> dict[str, Array]:
    """Each row's figures, from the hindcast's first year to its last."""
    return {row[key]: np.array([float(row[str(y)]) for y in years()]) for row in table(name)}


def years() -> range:
    """The years of the hindcast."""
    last = max(int(column) for column in table("income_without_support")[0] if column.isdigit())
    return range(int(rule("hindcast.first_year")), last + 1)


def price_year() -> int:
    """The year of the prices in which the survey's incomes are given."""
    return int(table("income_without_support")[0]["price_year"])


def scottish_types() -> list[str]:
    """The farm types for which the survey gives incomes."""
    rows = table("income_without_support")
    return [row["farm_type"] for row in rows if row["farm_type"] != ALL_TYPES]
