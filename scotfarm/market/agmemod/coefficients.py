"""Each equation's coefficients: borrowed, then estimated, then the user's own."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.errors import InputError, printable, suggest
from scotfarm.market.agmemod.inputs import InputRow, shipped
from scotfarm.market.agmemod.products import products_of
from scotfarm.scenario.agmemod import Coefficient

Coefficients = dict[str, dict[str, Array]]  # By equation and term


@cache
def limits() -> dict[str, tuple[float, float]]:
    """The least and most that each coefficient may be, by its name: equation.product.term."""
    return {
        f"{row['equation']}.{product}.{row['term']}": (float(row["least"]), float(row["most"]))
        for row in data.table("agmemod/terms")
        for product in ("all", *products_of(row["equation"]))
    }


def borrowed(countries: Sequence[str]) -> Coefficients:
    """The coefficients that are borrowed or assumed, before any estimate replaces them."""
    found: Coefficients = {}
    for row in data.table("agmemod/terms"):
        shape = len(products_of(row["equation"])), len(countries)
        found.setdefault(row["equation"], {})[row["term"]] = np.full(shape, np.nan)
    _overlay(found, countries, shipped("coefficients"))
    return found


def read_coefficients(
    countries: Sequence[str], own: Sequence[InputRow], settings: Sequence[Coefficient]
) -> Coefficients:
    """The coefficients in force: borrowed, then estimated, then a user's table and settings."""
    found = borrowed(countries)
    accepted = [row for row in shipped("estimates") if row["verdict"] == "accepted"]
    _overlay(found, countries, accepted)
    _overlay(found, countries, own)
    for each in settings:
        place = printable(f"market.agmemod.coefficients: '{each.name}'")
        if each.name not in limits():
            raise InputError(f"{place} is not a coefficient.{suggest(each.name, limits())}")
        if each.country not in ("all", *countries):
            hint = suggest(each.country, countries)
            raise InputError(f"{place}: there is no country '{printable(each.country)}'.{hint}")
        least, most = limits()[each.name]
        if not least <= each.value <= most:
            raise InputError(f"{place} must be from {least:g} to {most:g}, not {each.value:g}.")
        _put(found, countries, each.country, each.name, each.value)
    return found


def _overlay(found: Coefficients, countries: Sequence[str], rows: Sequence[InputRow]) -> None:
    """Apply a table's rows. One for a single country or product overrides one for all."""
    for row in sorted(rows, key=lambda row: (row["country"] != "all", ".all." not in row["name"])):
        if (name := row["name"]) not in limits():
            raise row.fault("name", f"'{name}' is not a coefficient.{suggest(name, limits())}")
        country = row.choice("country", ("all", *countries))
        _put(found, countries, country, name, row.number("value", *limits()[name]))


def _put(
    found: Coefficients, countries: Sequence[str], country: str, name: str, value: float
) -> None:
    equation, product, term = name.split(".")
    row = slice(None) if product == "all" else products_of(equation).index(product)
    column = slice(None) if country == "all" else countries.index(country)
    found[equation][term][row, column] = value
