"""Finds every bad value in a survey at once. A bad value rejects its own record and no other."""

from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from scotfarm import data
from scotfarm.arrays import Array, Mask
from scotfarm.data import stock
from scotfarm.survey.reading.convert import FarmColumn
from scotfarm.tables.numbers import CAUSES, Mark
from scotfarm.tables.table import Strings, mask

Known = Mapping[str, Mapping[str, str]]  # The model's columns
Finding = tuple[str, Mask, str, Array | None]  # Column, rows, cause, and a figure for its {}

CEREALS = ("winter_wheat_ha", "winter_barley_ha", "spring_barley_ha", "oats_ha")


@data.cached
def aggregates() -> dict[str, tuple[str, ...]]:
    """The columns that are totals, each with its parts."""
    return {
        "grass_ha": ("permanent_grass_ha", "temporary_grass_ha"),
        "cereals_ha": CEREALS,
        "other_cattle": stock.other_cattle(),
        "subsidies_gbp": ("bps_gbp", "lfass_gbp"),
    }


class SurveyFigures:
    """A survey's numeric columns. One that is absent reads as zero."""

    def __init__(self, columns: Mapping[str, FarmColumn], known: Known, rows: int) -> None:
        self.columns, self.known, self._none = columns, known, np.zeros(rows)
        self._amounts: dict[tuple[str, ...], Array] = {}

    def amount(self, *names: str) -> Array:
        """The sum of these columns in each record, with a missing figure as zero."""
        if names not in self._amounts:
            given = (self.columns[name].values for name in names if name in self.columns)
            self._amounts[names] = sum((np.where(np.isnan(v), 0, v) for v in given), self._none)
        return self._amounts[names]

    def given(self, name: str) -> Mask:
        """Whether each record has a figure in this column."""
        return ~np.isnan(self.columns[name].values) if name in self.columns else self._none > 0

    def applies(self, name: str) -> Mask:
        """Whether each farm has the crop or herd that a column describes."""
        owner = self.known[name]["parameter"].partition(".")[0] or name.removesuffix("_cost_gbp_ha")
        owner = stock.mothers().get(name, owner)
        if f"{owner}_ha" in self.known and owner != name:
            area = f"{owner}_ha"
            rest = self.amount("cereals_ha") > self.amount(*CEREALS)
            return (self.amount(area) > 0) | (rest & ~self.given(area) & (area in CEREALS))
        if owner in self.known and owner != name:
            older = ("other_cattle",) * (
                owner in stock.other_cattle() and owner not in stock.mothers()
            )
            return self.amount(owner, stock.mothers().get(owner, ""), *older) > 0
        kept = [other for other, row in self.known.items() if row["group"] == "stock"]
        return (
            self.amount(*kept) > 0
            if owner in ("concentrate", "labour", "herd")
            else self._none == 0
        )


def fill_gaps(figures: SurveyFigures, empty_is_zero: bool) -> None:
    """Turns dashes and gaps into zeros, and zero prices into gaps, where they mean that.

    The columns are changed in place.
    """
    for name, column in figures.columns.items():
        group, values, marks = figures.known[name]["group"], column.values, column.marks
        # There is no such thing as a nil price or yield.
        if group != "performance" or name == "family_labour_fte":
            values[marks == Mark.DASH] = 0
        elif "_price_" in name:
            least = _parameter(figures.known, name)
            values[(values == 0) & (least is None or least.least > 0)] = np.nan
        if empty_is_zero and group in ("land", "stock"):
            values[marks == Mark.EMPTY] = 0


def _parameter(known: Known, name: str) -> data.Parameter | None:
    return data.parameters().get(known[name]["parameter"])


def bad_identifiers(ids: Strings) -> Iterator[Finding]:
    """The records whose farm_id is empty or shared."""
    empty = mask(pc.equal(ids, ""))
    which: NDArray[np.int32] = ids.dictionary_encode().indices.to_numpy()
    copies = np.bincount(which)[which]
    yield "farm_id", empty, "is empty", None
    yield "farm_id", (copies > 1) & ~empty, "is shared by {:g} rows", copies.astype(float)


def bad_values(figures: SurveyFigures) -> Iterator[Finding]:
    """The records with a cell that is not a number, or is out of its range."""
    for name, column in figures.columns.items():
        group, values, marks = figures.known[name]["group"], column.values, column.marks
        if name == "year":
            yield (
                name,
                (marks > Mark.EMPTY) | (values < 1900) | (values > 2099),
                "is not a year, such as 2014 or 2014-15",
                None,
            )
            continue
        for mark in np.unique(marks[marks > Mark.WITHHELD]):
            yield name, marks == mark, CAUSES[Mark(mark)], None
        if group not in ("performance", "income", "costs"):
            withheld = (marks == Mark.WITHHELD) & ~(
                figures.amount(stock.mothers().get(name, "")) > 0
            )
            yield name, withheld, CAUSES[Mark.WITHHELD], None
        if group != "income":
            yield name, values < 0, "is negative", None
        if group == "identity":
            yield name, values == 0, "must be above zero, or the row would stand for no farm", None
        if parameter := _parameter(figures.known, name):
            outside = (values >= 0) & ((values < parameter.least) | (values > parameter.most))
            outside &= figures.applies(name) | (values > 0)
            for row in (row for row in data.table("slips") if row["column"] == name):
                other_unit = outside & _in_other_unit(values, row)
                yield name, other_unit, f"{parameter.fault(-1)}; {row['hint']}", None
                outside &= ~other_unit
            yield name, outside, str(parameter.fault(-1)), None


def listed_area(figures: SurveyFigures) -> Array:
    """The hectares in all the columns of land but `farm_area_ha`, with none counted twice."""
    land = (n for n, row in figures.known.items() if row["group"] == "land")
    within = {"farm_area_ha", "grass_ha", "cereals_ha", *aggregates()["grass_ha"], *CEREALS}
    area = figures.amount(*(n for n in land if n not in within and not n.startswith("bps_")))
    for name in ("grass_ha", "cereals_ha"):
        area = area + np.maximum(figures.amount(name), figures.amount(*aggregates()[name]))
    return area


def bad_totals(figures: SurveyFigures, values: data.Values) -> Iterator[Finding]:
    """The records with a total that its parts contradict by more than rounding."""
    totals = {name: figures.amount(*parts) for name, parts in aggregates().items()}
    totals["farm_area_ha"] = listed_area(figures)
    for name, parts in totals.items():
        if name in figures.columns:
            total = figures.columns[name].values
            slack = np.maximum(
                values["record.rounding_share"] * total, values["record.rounding_units"]
            )
            yield (
                name,
                (parts > total + slack) & (total >= 0),
                "is less than its parts, which add to {:g}",
                parts,
            )
            if name in aggregates() and name != "subsidies_gbp":
                whole = np.all([figures.given(part) for part in aggregates()[name]], axis=0)
                cause = "is {:g} more than its parts, which are all given"
                yield name, whole & (total > parts + slack), cause, total - parts


def has_nothing(figures: SurveyFigures) -> Mask:
    """Whether each record has neither land nor stock."""
    physical = (n for n, row in figures.known.items() if row["group"] in ("land", "stock"))
    return ~(figures.amount(*(name for name in physical if not name.startswith("bps_"))) > 0)


def _in_other_unit(values: Array, row: Mapping[str, str]) -> Mask:
    return (values > 0) & (
        (values < float(row["below"] or "-inf")) | (values > float(row["above"] or "inf"))
    )


def likely_unit_errors(figures: SurveyFigures) -> Iterator[tuple[str, Mask, str]]:
    """Each column that seems to be in another unit, with the rows that show it and a hint.

    One farm's price or yield is enough. Accounts and weights vary, so most farms' must be odd.
    """
    for row in data.table("slips"):
        if column := figures.columns.get(row["column"]):
            odd = _in_other_unit(column.values, row)
            per_farm = figures.known[row["column"]]["group"] == "performance"
            if odd.any() and (per_farm or 2 * odd.sum() > (column.values > 0).sum()):
                yield row["column"], odd, row["hint"]


def defaults(figures: SurveyFigures, usable: Mask) -> Iterator[tuple[str, int, str]]:
    """Each column that farms need and do not give, how many they are, and what they get."""
    for name, row in figures.known.items():
        total = next((total for total, parts in aggregates().items() if name in parts), None)
        total = "farm_area_ha" if name == "rough_grazing_ha" else total
        needed = figures.applies(name)
        if row["unit"] == "text" or row["if_missing"] in ("Not used", "The sum of its parts"):
            continue
        if row["group"] == "support":
            given = np.any(
                [figures.given(other) for other in ("subsidies_gbp", "bps_gbp", "lfass_gbp")],
                axis=0,
            )
            needed = (~given | (figures.amount("subsidies_gbp") > 0)) & (name != "subsidies_gbp")
        elif name.startswith("bps_region"):
            needed = ~np.any([figures.given(f"bps_region_{n}_ha") for n in (1, 2, 3)], axis=0)
        elif row["group"] in ("land", "stock") and name not in stock.mothers():
            needed = figures.amount(total or "") > 0
        if count := int((needed & usable & ~figures.given(name)).sum()):
            yield name, count, row["if_missing"]
