"""Past years as states of the world: each yield and price as a multiple of its usual level."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.tables.columns import Columns
from scotfarm.tables.read import TableSource
from scotfarm.tables.text import plain_name

Series = Mapping[int, float]

LEAST_YEARS = 5
# Costs that follow inflation closely are left out, as they only add rows.
_MOST_RATIO = 10  # A series that moves this many times over has changed its unit.
_STEADY_ITEMS = ("labour", "dairy_costs", "beef_costs", "sheep_costs", "crop_costs", "overheads")


@dataclass(frozen=True)
class Records:
    """Past yields by crop in t/ha, and past real prices by item on any base."""

    name: str
    yields: Mapping[str, Series]
    prices: Mapping[str, Series]
    hashes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class History:
    """Past yields and prices relative to their usual level, so that each has a mean of 1."""

    years: tuple[int, ...]
    yields: Mapping[str, Array]
    prices: Mapping[str, Array]

    def deviations(self, item: str | None, crop: str | None = None) -> Array:
        """Each year's relative gap from the mean, for a sum that follows this price and yield."""
        ones = np.ones(len(self.years))
        level = self.prices.get(item or "", ones) * self.yields.get(crop or "", ones)
        return np.asarray(level / level.mean() - 1)


@data.cached
def scottish_records() -> Records:
    """The bundled Scottish yields, and the bundled price series in real terms."""
    yields: dict[str, dict[int, float]] = {}
    for row in data.table("yield_history"):
        yields.setdefault(row["crop"], {})[int(row["year"])] = float(row["yield"])
    years = data.observed_years()
    prices: dict[str, Series] = {
        row["item"]: {
            year: data.price_change(row["series"], years[0], year)
            / data.price_change("deflator", years[0], year)
            for year in years
        }
        for row in data.table("items")
        if row["item"] not in _STEADY_ITEMS
    }
    return Records("the Scottish series", yields, prices)


def read_records(source: TableSource | None, own_crops: Iterable[str] = ()) -> Records:
    """Read a user's past yields and prices, or take the bundled ones if there is no source.

    The table has a row a year, with columns <crop>_yield_t_ha and <item>_price.
    """
    if source is None:
        return scottish_records()
    crops = {f"{crop}_yield_t_ha": crop for crop in (*data.standard_crops(), *own_crops)}
    items = {f"{item}_price": item for item in data.price_items()}
    table = Columns(source, ["year", *crops, *items], required=["year"], name=_column)
    years = [year or 0 for year in table.years()]
    for index, year in enumerate(years):
        if year in years[:index]:
            raise table.error("year", index, "is given twice")
    names = [name for name in table.headers if name != "year"]
    if not names:
        raise InputError(f"{table.file}: needs a column such as oats_yield_t_ha or milk_price.")
    series = {}
    for name, values in zip(names, table.numbers(*names, gaps=True), strict=True):
        if np.isnan(values).all():
            raise InputError(f"{table.file}: '{table.headers[name]}' has no numbers.")
        usual = np.nanmedian(values)
        odd = (values * _MOST_RATIO <= usual) | (values > usual * _MOST_RATIO)
        for index in np.flatnonzero(odd).tolist():
            raise table.error(name, index, f"is too far from the series' usual {usual:g}")
        series[name] = {y: v for y, v in zip(years, values.tolist(), strict=True) if v == v}
    return Records(
        table.file,
        {crops[name]: series[name] for name in names if name in crops},
        {items[name]: series[name] for name in names if name in items},
        {table.file: table.table.sha256} if table.table.sha256 else {},
    )


def _column(header: str) -> str:
    name = plain_name(re.sub(r"[()/]", " ", header))
    return f"{name}_t_ha" if name.endswith("_yield") else name


def shared_years(name: str, series: Iterable[Series]) -> tuple[int, ...]:
    """The years that every series has, since a state is a year in which all were seen together."""
    years = sorted(set.intersection(*(set(each) for each in series)))
    if len(years) < LEAST_YEARS:
        raise InputError(
            f"{name}: only {len(years)} years are in every series, and risk needs {LEAST_YEARS}."
        )
    return tuple(years)


def relative(series: Series, years: tuple[int, ...], detrend: bool) -> Array:
    """A series as a ratio to its trend of constant growth, or to its mean."""
    values = np.array([series[year] for year in years])
    if detrend:
        since = np.array(years) - years[0]
        values = values / np.exp(np.polyval(np.polyfit(since, np.log(values), 1), since))
    return np.asarray(values / values.mean())


def history(records: Records, detrend: bool) -> History:
    """The records as states of the world, one for each year that every series has."""
    years = shared_years(records.name, [*records.yields.values(), *records.prices.values()])
    yields, prices = (
        {name: relative(series, years, detrend) for name, series in each.items()}
        for each in (records.yields, records.prices)
    )
    return History(years, yields, prices)
