"""The countries: their templates, their years in the EU, and their economies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scotfarm.data.markets import BASE_YEAR
from scotfarm.market.agmemod.inputs import Additions, InputRow, shipped
from scotfarm.words import NAME

UK = 0  # Its column
_MOST = 40  # A year's equations are solved together, so time grows with the cube of this.


@dataclass(frozen=True)
class Country:
    """A country or group of countries in the model."""

    name: str
    simplified: bool
    joined: int | None
    left: int | None  # Its first year outside
    economy: tuple[tuple[int, float, float], ...]  # Year, population and real GDP, in order

    def is_member(self, year: int) -> bool:
        """Whether it is in the EU in a year, without any scenario."""
        return self.joined is not None and self.joined <= year < (self.left or year + 1)

    def population_and_gdp(self, year: int) -> tuple[float, float]:
        """Its population and real GDP in a year, over the base year's.

        Growth is steady between the table's rows, and goes on after the last.
        """
        if len(self.economy) < 2:
            return 1.0, 1.0
        after = next((n for n, row in enumerate(self.economy) if row[0] > year), 0)
        (start, *one), (end, *other) = self.economy[after - 1 :][:2] if after else self.economy[-2:]
        now = np.multiply(one, np.divide(other, one) ** ((year - start) / (end - start)))
        population, gdp = now / self.economy[0][1:]
        return population, gdp


def read_countries(own: Additions) -> tuple[Country, ...]:
    """The bundled countries and a user's, with each row checked."""
    found: dict[str, Country] = {}
    economies = (*shipped("economies"), *own.economies)
    for row in (*shipped("countries"), *own.countries):
        name = row["country"]
        if name in (*found, "all"):
            raise row.fault("country", f"there is already a country '{name}'.")
        if not NAME.fullmatch(name):
            raise row.fault("country", "must be lower-case letters, digits and underscores.")
        if len(found) == _MOST:
            raise row.fault("country", f"the limit is {_MOST} countries in all.")
        joined, left = (row.year(column) if row[column] else None for column in ("joined", "left"))
        if left and not (joined and joined < left):
            raise row.fault("left", "must be after the year in which it joined.")
        simplified = row.choice("template", ("full", "simplified")) == "simplified"
        economy = _economy([each for each in economies if each["country"] == name])
        found[name] = Country(name, simplified, joined, left, economy)
    for row in (*own.base_year, *own.economies):
        row.choice("country", [each["country"] for each in own.countries])
    return tuple(found.values())


def _economy(rows: Sequence[InputRow]) -> tuple[tuple[int, float, float], ...]:
    years: dict[int, tuple[int, float, float]] = {}
    for row in rows:
        if (year := row.year("year")) in years:
            raise row.fault("year", f"{year} is given twice.")
        years[year] = (year, row.number("population", 1e-6), row.number("gdp", 1e-6))
    if rows and BASE_YEAR not in years:
        raise rows[0].fault("year", f"the country needs a row for {BASE_YEAR}.")
    return tuple(years[year] for year in sorted(years) if year >= BASE_YEAR)
