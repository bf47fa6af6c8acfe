"""Turns a user's file of price paths into real indices of our items."""

import re
from collections.abc import Mapping

from scotfarm import data
from scotfarm.data import Values
from scotfarm.errors import InputError, misspelt
from scotfarm.market.drivers import Series
from scotfarm.market.files.candidates import place_of
from scotfarm.market.files.facts import BASIS, CURRENCY
from scotfarm.market.files.items import choose_items, item_labels, item_names
from scotfarm.market.files.measures import why_not_a_price
from scotfarm.market.files.names import names_other_product, series_name
from scotfarm.market.files.scenarios import check_base, choose, interpolate, on_baseline
from scotfarm.market.files.series import FileSeries, SeriesFile, read_series
from scotfarm.market.files.yearly_changes import check_changes
from scotfarm.market.link import observed_real
from scotfarm.notices import Notice
from scotfarm.scenario.settings import Prices
from scotfarm.tables.table import Reading
from scotfarm.words import first_few

_FOLLOWS = {"dairy_stock": "beef", "oats": "barley"}  # If absent from a file


def open_index_file(source: str, reading: Reading) -> SeriesFile:
    """Read a file of prices, and refuse it if it has a misspelt name or no price that we use."""
    names = item_names()
    file = read_series(source, reading, names, lambda _, said: why_not_a_price(said))
    for label, place in file.ignored.items():
        name = series_name(label)
        meant = misspelt(name, names.known)
        if meant and not (file.monthly or name in names.known or names_other_product(label)):
            raise InputError(
                f"{place}: '{label}' looks like '{meant[0]}'. Correct it, or rename it."
            )
    if not file.by_scenario:
        for (label, cause), place in file.excluded.items():
            raise InputError(
                f"{place}: '{label}' is not read as a price, as {cause}. The file has no other."
            )
        given = list(file.ignored)
        cause = f"Its series are named: {first_few(given, 12)}."
        if not given:
            cause = "Its cells for them are empty."
        elif all(re.search(r"\d", label) or label.isupper() for label in given):
            cause += " If these are codes, save the table with its labels."
        raise InputError(
            f"{file.name}: has no price of any of: {', '.join(item_labels())}. {cause}"
        )
    return file


def file_indices(
    file: SeriesFile,
    prices: Prices,
    scenario: str,
    years: range,
    inflation: Series,
    parameters: Values,
) -> tuple[dict[str, Series], list[Notice], bool]:
    """A scenario's real indices from a file, warnings, and whether the file has that scenario.

    Each index is 1 in the first year.
    """
    chosen = choose(file, scenario)
    warnings = [*file.notes, *chosen.warnings]
    base, placed = choose_items(file.name, chosen.base, years)  # Warnings that name their place
    own, more = choose_items(file.name, chosen.own, years)
    used = [*base.items(), *own.items()]
    placed += more + [
        Notice("prices.series_excluded", f"{place}: '{label}' is ignored, as {cause}.")
        for (label, cause), place in file.excluded.items()
    ]
    priced = [rows for item, rows in used if item != "deflator"]
    nominal, basis_warnings = _is_nominal(file, priced, prices)
    placed += basis_warnings
    base_items = {item: rows.values for item, rows in base.items()}
    given, covered = dict(base_items), {item: set(rows.values) for item, rows in base.items()}
    for item, rows in own.items():
        given[item] = rows.values
        if item in base:
            placed += check_base(item, rows, base[item], parameters)
            given[item] = on_baseline(rows.values, base_items[item])
        earlier = {year for year in covered.get(item, ()) if year < min(rows.values)}
        covered[item] = earlier | set(rows.values)
    for item, rows in used:
        placed += check_changes(item, rows, years, parameters)
    if part := {year for _, rows in used for year in rows.part_years} & set(years):
        warnings.append(
            Notice(
                "prices.months_missing",
                f"some months are missing in {', '.join(map(str, sorted(part)))}",
            )
        )
    if file.ignored:
        warnings.append(
            Notice(
                "prices.not_an_item",
                f"these are not price items, and are ignored: {'; '.join(file.ignored)}",
            )
        )
    if foreign := {item: 0 for item, rows in used if rows.facts.get(CURRENCY) in ("$", "€")}:
        warnings.append(
            Notice(
                "prices.foreign_currency",
                f"{', '.join(foreign)}: the prices are not in pounds, and no move in the exchange "
                "rate is added",
            )
        )
    places = {item: place for item, rows in used if (place := place_of(rows.facts))}
    if len(set(places.values())) > 1:
        each = ", ".join(f"{item} from '{place}'" for item, place in places.items())
        warnings.append(
            Notice("prices.several_places", f"the prices are from more than one place: {each}")
        )
    if incomplete := [item for item, known in covered.items() if not known >= set(years)]:
        warnings.append(
            Notice(
                "prices.years_missing",
                f"some years are missing for {', '.join(incomplete)}; gaps are interpolated, "
                "earlier years follow observed prices, and the last real value is held"
                + (", or a scenario's ratio to the baseline" if own and base else ""),
            )
        )
    if absent := [item for item in item_labels() if item not in given]:
        said = {i: f"{i} follows {other}" for i, other in _FOLLOWS.items() if other in given}
        said["deflator"] = "the deflator is the bundled one"
        warnings.append(
            Notice(
                "prices.items_absent",
                "these items are absent, and stay level in real terms unless said: "
                + ", ".join(said.get(item, item) for item in absent),
            )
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
    warnings = [*(warning.in_file(file.name) for warning in warnings), *placed]
    return indices, list(dict.fromkeys(warnings)), chosen.found


def _is_nominal(
    file: SeriesFile, used: list[FileSeries], prices: Prices
) -> tuple[bool, list[Notice]]:
    """Whether to deflate the prices, and warnings. A wrong guess would pass for a real move."""
    stated = [rows.facts.get(BASIS) for rows in used]
    all_real = bool(stated) and set(stated) == {"real"}
    basis = prices.basis or ("nominal" if file.monthly and not all_real else "real")
    for rows, said in zip(used, stated, strict=True):
        if said and said != basis:
            marked = f"{rows.places[min(rows.places)]}: '{rows.match.name}' is marked as {said}"
            if prices.basis is None:
                raise InputError(
                    f'{marked}. Set prices.basis to "{said}", or to "{basis}" if it is.'
                )
            return basis == "nominal", [
                Notice("prices.basis_overruled", f'{marked}, but prices.basis is "{basis}".')
            ]
    if prices.basis or all(stated) or (file.our_names and not file.monthly):
        return basis == "nominal", []
    other = "real" if basis == "nominal" else "nominal"
    guess = f'is taken to be in {basis} terms; if it is not, set prices.basis="{other}"'
    return basis == "nominal", [Notice("prices.basis_guessed", f"{file.name}: {guess}.")]


def _filled(points: Series, item: str, years: range) -> Series:
    first = min(points)
    series = next(row["series"] for row in data.table("items") if row["item"] == item)
    observed = observed_real(series, range(years[0], first + 1))
    return {
        year: interpolate(points, year)
        * (observed[year] / observed[first] if year < first else 1.0)
        for year in years
    }


def _filled_deflator(points: Series | None, inflation: Series) -> Series:
    """A file's deflator in every year. Outside its own years, it moves with the bundled one."""
    if not points:
        return inflation
    inside = [year for year in points if year in inflation] or [min(inflation)]
    return {
        year: interpolate(points, year) * (inflation[year] / inflation[nearest])
        for year in inflation
        for nearest in [min(max(year, min(inside)), max(inside))]
    }
