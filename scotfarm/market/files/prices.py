"""Other people's price paths, as real indices of our items."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from statistics import fmean

from scotfarm import data
from scotfarm.data import Values
from scotfarm.errors import InputError, misspelt
from scotfarm.market.drivers import Series
from scotfarm.market.files.measures import doubt
from scotfarm.market.files.moves import check_moves
from scotfarm.market.files.scenarios import between, check_base, choose, on_baseline
from scotfarm.market.files.series import Rows, SeriesFile, read_series, series_name
from scotfarm.market.link import observed_real
from scotfarm.scenario.settings import Prices
from scotfarm.tables.table import Reading

_FOLLOWS = {"dairy_stock": "beef", "oats": "barley"}  # If absent from a file


@cache
def _labels() -> dict[str, list[list[str]]]:
    """For each item, best first, the series whose mean can stand for it."""
    return {
        row["item"]: [label.split("+") for label in (row["item"], *row["labels"].split())]
        for row in data.table("item_labels")
    }


def open_index_file(source: str, reading: Reading) -> SeriesFile:
    known = {name for choices in _labels().values() for names in choices for name in names}
    file = read_series(source, reading, known.__contains__, lambda _, said: doubt(said))
    for label, place in file.ignored.items():
        name = series_name(label)
        if not file.monthly and (meant := misspelt(name, known)):
            raise InputError(
                f"{place}: '{label}' looks like '{meant[0]}'. Correct it, or rename it."
            )
    if not file.by_scenario:
        for (label, cause), place in file.doubted.items():
            raise InputError(
                f"{place}: '{label}' is not read as a price, as {cause}. The file has no other."
            )
        raise InputError(f"{file.name}: has no price of any of: {', '.join(_labels())}.")
    return file


def file_indices(
    file: SeriesFile,
    prices: Prices,
    scenario: str,
    years: range,
    inflation: Series,
    parameters: Values,
) -> tuple[dict[str, Series], list[str], bool]:
    """Real and 1 in the first year; warnings; and whether the file has this very scenario."""
    chosen = choose(file, scenario)
    warnings = [*file.notes, *chosen.warnings]
    nominal = prices.basis == "nominal" or (prices.basis is None and file.monthly)
    if prices.basis is None and not (file.monthly or file.our_names):
        warnings.append('is taken to be in real terms; if it is not, set prices.basis="nominal"')
    used: set[str] = set()
    base, own = _items(chosen.base, used), _items(chosen.own, used)
    placed = [  # Warnings that name their own row
        f"{place}: '{label}' is ignored, as {cause}."
        for (label, cause), place in file.doubted.items()
    ]
    if not nominal:
        placed += _check_real(file, used - {"deflator", "gdp_deflator"}, prices)
    base_items = {item: rows.values for item, rows in base.items()}
    given, covered = dict(base_items), {item: set(rows.values) for item, rows in base.items()}
    for item, rows in own.items():
        given[item] = rows.values
        if item in base:
            placed += check_base(item, rows, base[item], parameters)
            given[item] = on_baseline(rows.values, base_items[item])
        earlier = {year for year in covered.get(item, ()) if year < min(rows.values)}
        covered[item] = earlier | set(rows.values)
    for item, rows in (*base.items(), *own.items()):
        placed += check_moves(item, rows, years, parameters)
    if file.ignored and not file.monthly:
        warnings.append(f"these are not price items, and are ignored: {', '.join(file.ignored)}")
    if part := {year for name in used for year in file.part_years.get(name, ())} & set(years):
        warnings.append(f"some months are missing in {', '.join(map(str, sorted(part)))}")
    if patchy := [item for item, known in covered.items() if not known >= set(years)]:
        warnings.append(
            f"some years are missing for {', '.join(patchy)}; gaps are interpolated, earlier "
            "years follow observed prices, and the last real value is held"
            + (", or a scenario's ratio to the baseline" if own and base else "")
        )
    if absent := [item for item in _labels() if item not in given]:
        rules = (f"{i} follows {_FOLLOWS[i]}" if _FOLLOWS.get(i) in given else i for i in absent)
        warnings.append(
            "these items are absent, and stay level in real terms unless said: "
            + ", ".join(rules).replace("deflator", "the deflator is the bundled one")
        )

    def real(items: Mapping[str, Series], item: str) -> Series:
        deflator = _filled_deflator(items.get("deflator") or given.get("deflator"), inflation)
        points = items[item]
        if not (min(points) <= years[-1] and max(points) >= years[0]):
            raise InputError(
                f"{file.name}: '{item}' runs from {min(points)} to {max(points)}, which leaves out "
                f"the horizon, {years[0]} to {years[-1]}. Set start_year to a year that it has."
            )
        if item == "deflator":
            return deflator
        points = {y: v / deflator[y] if nominal else v for y, v in points.items() if y in deflator}
        return _filled(points, item, years)

    indices = {"deflator": {year: inflation[year] / inflation[years[0]] for year in years}}
    for item in given:
        # On the baseline's base, or a scenario that differs from the start would lose its effect.
        path = real(given, item)
        start = real(base_items, item)[years[0]] if item in base_items else path[years[0]]
        indices[item] = {year: path[year] / start for year in years} | {years[0]: 1.0}
    for item in absent:
        indices.setdefault(item, indices.get(_FOLLOWS.get(item, ""), dict.fromkeys(years, 1.0)))
    return indices, [*(f"{file.name}: {warning}." for warning in warnings), *placed], chosen.found


def _check_real(file: SeriesFile, used: set[str], prices: Prices) -> list[str]:
    """Inflation would be taken for a real rise."""
    for name, place in file.said_nominal.items():
        if name in used:
            said = f"{place}: '{name}' is marked as nominal"
            if prices.basis is None:
                raise InputError(f'{said}. Set prices.basis to "nominal", or to "real" if it is.')
            return [f'{said}, but prices.basis is "real".']
    return []


def _items(series: Mapping[str, Rows], used: set[str]) -> dict[str, Rows]:
    items = {}
    for item, choices in _labels().items():
        for names in choices:
            parts = [series.get(name, Rows()) for name in names]
            if shared := sorted(set.intersection(*(set(part.values) for part in parts))):
                used.update(names)
                means = {year: fmean(part.values[year] for part in parts) for year in shared}
                items[item] = replace(parts[0], values=means)
                break
    return items


def _filled(points: Series, item: str, years: range) -> Series:
    first = min(points)
    series = next(row["series"] for row in data.table("items") if row["item"] == item)
    observed = observed_real(series, range(years[0], first + 1))
    return {
        year: between(points, year) * (observed[year] / observed[first] if year < first else 1.0)
        for year in years
    }


def _filled_deflator(points: Series | None, inflation: Series) -> Series:
    """Outside its own years, a file's deflator moves with the bundled one."""
    if not points:
        return inflation
    inside = [year for year in points if year in inflation] or [min(inflation)]
    return {
        year: between(points, year) * (inflation[year] / inflation[nearest])
        for year in inflation
        for nearest in [min(max(year, min(inside)), max(inside))]
    }
