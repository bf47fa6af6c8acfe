"""A user's own paths for the market's drivers."""

from math import isclose

from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR, driver_names, market_series
from scotfarm.errors import InputError, suggest
from scotfarm.market.drivers import Series, default_drivers
from scotfarm.market.files.measures import (
    PERCENTAGE,
    QUANTITY,
    Description,
    measure,
    non_price_headings,
)
from scotfarm.market.files.names import Names, series_name
from scotfarm.market.files.scenarios import (
    INDEX_BASES,
    check_base,
    choose,
    interpolate,
    on_baseline,
)
from scotfarm.market.files.series import FileSeries, SeriesFile, read_series
from scotfarm.market.files.yearly_changes import check_changes
from scotfarm.notices import Notice
from scotfarm.tables.table import Reading

_AMOUNTS = ("gdp", "population")


def open_driver_file(source: str) -> SeriesFile:
    """Read a file of drivers, and refuse any series that is not a driver's level or index."""
    file = read_series(source, Reading(), Names(driver_names()), _why_not_a_level)
    for label, place in file.ignored.items():
        nearest = suggest(series_name(label), driver_names())
        raise InputError(f"{place}: '{label}' is not a driver.{nearest}")
    for (label, cause), place in file.excluded.items():
        raise InputError(f"{place}: '{label}' must be a level or an index, but {cause}.")
    if not file.by_scenario:
        raise InputError(f"{file.name}: has no value of any driver.")
    return file


def _why_not_a_level(name: str, said: Description) -> str | None:
    wrong = (PERCENTAGE,) if name in _AMOUNTS else (PERCENTAGE, QUANTITY)
    causes = [(f"'{text}'", measure(text)) for text in said.texts]
    if name not in _AMOUNTS or not said.unit:
        # A heading about GDP or population says nothing of the other drivers.
        causes += [
            (where, kind)
            for where, kind in non_price_headings(said)
            if kind == PERCENTAGE or not any(amount in where.lower() for amount in _AMOUNTS)
        ]
    return next((f"{where} is {kind}" for where, kind in causes if kind in wrong), None)


def own_drivers(
    file: SeriesFile, scenario: str, years: range, parameters: Values
) -> tuple[dict[str, Series], list[Notice]]:
    """A scenario's driver paths in our units, for every year that it can change, and warnings."""
    chosen = choose(file, scenario)
    warnings = [warning.in_file(file.name) for warning in (*file.notes, *chosen.warnings)]
    free = range(max(years[0], BASE_YEAR) + 1, years[-1] + 1)
    if not free:
        return {}, warnings
    defaults, paths = default_drivers(years[-1], parameters), {}
    for name in chosen.base | chosen.own:
        given = [rows[name] for rows in (chosen.base, chosen.own) if name in rows]
        for rows in given:
            warnings += [*rows.notes, *check_changes(name, rows, years, parameters)]
            if part := sorted(rows.part_years & set(years)):
                missing = ", ".join(map(str, part))
                warnings.append(
                    Notice(
                        "drivers.months_missing",
                        f"{file.name}: '{name}' lacks some months of {missing}.",
                    )
                )
        if all(max(rows.values) < free[0] or min(rows.values) > free[-1] for rows in given):
            place = given[-1].places[max(given[-1].values)]
            raise InputError(f"{place}: '{name}' has no year from {free[0]} to {free[-1]}.")
        # The baseline sets the base for both, or a gap that is there from the start would vanish.
        first, *changed = given
        ours = market_series()[name] | defaults[name]
        factor, unit_warnings = _to_our_units(name, first, ours, years[0], parameters)
        warnings += unit_warnings
        extended = on_baseline(first.values, {year: value / factor for year, value in ours.items()})
        path = {year: extended[year] for year in ours}
        for rows in changed:
            warnings += check_base(name, rows, FileSeries(path, facts=first.facts), parameters)
            path = on_baseline(rows.values, path)
        paths[name] = {year: path[year] * factor for year in free}
    return paths, warnings


def _to_our_units(
    name: str, rows: FileSeries, ours: Series, start: int, parameters: Values
) -> tuple[float, list[Notice]]:
    """The factor that takes a user's path to our units, and warnings.

    A path that covers a year which no scenario can move is tied to ours in it.
    """
    first = min(rows.values)
    where = f"{rows.places[first]}: '{name}'"
    if first <= max(start, BASE_YEAR):
        year = max(min(start, max(rows.values)), first, min(ours))
        value = interpolate(rows.values, year)
        if value in INDEX_BASES or isclose(value, ours[year], rel_tol=parameters["files.rounding"]):
            return ours[year] / value, []
        return ours[year] / value, [
            Notice(
                "drivers.taken_as_index",
                f"{where} is {value:g} in {year}, and the default is {ours[year]:.4g}. It is "
                "taken as an index, so only its changes count.",
            )
        ]
    value, usual = rows.values[first], interpolate(ours, first)
    figures = f"{where} is {value:g} in {first}, and the default is {usual:.4g}."
    gap = max(value / usual, usual / value)
    if gap > parameters["files.refused_move"]:
        raise InputError(f"{figures} Use its unit, or add {start} to make it an index.")
    if gap > parameters["files.doubtful_move"] or value in INDEX_BASES:
        return 1.0, [
            Notice(
                "drivers.taken_as_level",
                f"{figures} It is taken as a level; add {start} to make it an index.",
            )
        ]
    return 1.0, []
