"""Finds figures that are too large to be true, and codes such as 9999 that stand for no figure."""

from collections.abc import Iterator, Mapping

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array, Mask
from scotfarm.survey.reading.checks import SurveyFigures, aggregates, listed_area
from scotfarm.tables.numbers import Numbers

Unlikely = tuple[str, Mask, str]  # A column, its doubtful rows, and what to ask

_NINES = [10**digits - 1 for digits in range(4, 10)]
_SMALL_FARM_HA = 10  # A smaller holding's money is judged as if it had this much land.
_WRONG = "It may be in another unit, or a code for a missing value"


def missing_value_codes(numbers: Mapping[str, Numbers]) -> Iterator[Unlikely]:
    """Each header whose cells look like codes for a missing value, with those rows and a hint.

    A real figure may well be 999, so that counts only if it is the largest.
    """
    for header, own in numbers.items():
        coded = np.isin(np.abs(own.values), _NINES) | np.isin(own.values, (-99, -999))
        if not (own.values > 999).any():
            coded |= own.values == 999
        if coded.any():
            yield header, coded, "is it a code for a missing value? If so, write n/a instead"


def too_large(figures: SurveyFigures, values: data.Values, usable: Mask) -> Iterator[Unlikely]:
    """Each model column that is too large in some `usable` records, with those and a hint."""
    limits = {row["figures"]: row for row in data.table("ceilings")}
    area = np.maximum(figures.amount("farm_area_ha"), listed_area(figures))
    stock = _livestock_units(figures, values)
    units = sum(stock.values(), np.zeros(len(area)))
    most = float(limits["stock"]["most_per_ha"])
    if (crowded := usable & (area > 0) & (units > most * area)).any():
        largest = np.argmax(list(stock.values()), axis=0)
        for index, name in enumerate(stock):
            if (rows := crowded & (largest == index)).any():
                rate = units[rows][0] / area[rows][0]
                yield name, rows, f"the farm has {rate:,.1f} livestock units a hectare. {_WRONG}"
    # Housed stock earn money without land, so a livestock unit counts as a hectare.
    size = np.maximum(np.maximum(area, units), _SMALL_FARM_HA)
    for name, column in figures.columns.items():
        about = figures.known[name]
        if about["group"] in ("identity", "stock"):
            continue
        limit = limits[about["group"]]
        ceiling: Array | float = float(limit["most"])
        if about["group"] == "performance":
            ceiling *= values.get(about["parameter"]) or np.inf
            if name.endswith("_cost_gbp_ha"):
                ceiling = float(limits["costs"]["most_per_ha"])
        elif limit["most_per_ha"]:
            ceiling = np.minimum(ceiling, float(limit["most_per_ha"]) * size)
        if (rows := usable & (np.abs(column.values) > ceiling)).any():
            amount = f"{column.values[rows][0]:,.0f} {about['unit']}"
            farm = f" for a farm of {area[rows][0]:,g} ha" * bool(limit["most_per_ha"])
            yield name, rows, f"{amount} is implausibly large{farm}. {_WRONG}"


def _livestock_units(figures: SurveyFigures, values: data.Values) -> dict[str, Array]:
    """The livestock units of the stock that the record lists, by column."""
    units = {
        name: figures.amount(name) * values[f"{name}.livestock_units"]
        for name in figures.columns
        if f"{name}.livestock_units" in values
    }
    if "other_cattle" in figures.columns:
        rest = figures.amount("other_cattle") - figures.amount(*aggregates()["other_cattle"])
        units["other_cattle"] = np.maximum(rest, 0) * values["beef_yearlings.livestock_units"]
    return units
