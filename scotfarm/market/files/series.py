"""Reads series by year from a table: a row a value, or with the years across or down."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from statistics import fmean

from scotfarm.errors import InputError
from scotfarm.market.drivers import Series
from scotfarm.market.files.measures import (
    QUANTITY,
    Description,
    heading_measure,
    is_nominal,
    measure,
    names_price,
    price_unit,
)
from scotfarm.tables.numbers import CAUSES, Mark, read_numbers
from scotfarm.tables.read import read_table
from scotfarm.tables.table import Reading, Table
from scotfarm.tables.text import from_text, parse_year, plain_name

Known = Callable[[str], bool]  # Whether a series of this name is of use
Doubt = Callable[[str, Description], str | None]  # Why figures under such a name are not

_ROLES = {
    "scenario": ("scenario", "scenario_name"),
    "period": ("year", "years", "date", "month", "period", "time", "time_period", "calendar_year"),
    "name": ("item", "driver", "category", "commodity", "product", "series", "series_name", "name"),
    "value": ("index", "value", "price", "index_value", "price_index", "level", "obs_value"),
}
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATES = (
    rf"(\d{{4}})[-/ ]?(?:m?\d\d|q\d|{_MONTH})(?:[-/]\d\d?)?(?:[ t]\d\d:.*)?",
    rf"(?:\d\d?[-/. ])?(?:\d\d?|{_MONTH})[-/., ]+(\d{{4}})(?: \d\d:.*)?",
    rf"(?:\d\d?[-/. ]\d\d?|(?:\d\d?[-/. ])?{_MONTH})[-/. ](\d\d)",
)
# Words that describe a price without changing which price it is.
_FILLER = {"price", "prices", "index", "producer", "farm", "gate", "farmgate", "market", "uk"}
_FILLER |= {"average", "reference", "real", "nominal", "ppl"}
_UNITS = ("unit", "units", "unit_of_measure", "unit_measure", "uom")
_ELEMENTS = ("variable", "measure", "element", "indicator", "attribute", "metric", "statistic")
_REMARKS = re.compile(r"note|source|comment|flag|code|status|method")  # Of headers
_FIGURE = re.compile(r"[\d\s.,%+-]*")


@dataclass
class Rows:
    """One series in one scenario."""

    values: Series = field(default_factory=dict)
    places: dict[int, str] = field(default_factory=dict)  # Where each year's value is
    unit: str = ""


@dataclass
class SeriesFile:
    name: str
    sha256: str
    by_scenario: dict[str, dict[str, Rows]] = field(default_factory=dict)  # '' if it has none
    ignored: dict[str, str] = field(default_factory=dict)  # Unknown names, and where each is
    doubted: dict[tuple[str, str], str] = field(default_factory=dict)  # Where, by label and cause
    said_nominal: dict[str, str] = field(default_factory=dict)  # Where, by series
    part_years: dict[str, set[int]] = field(default_factory=dict)
    monthly: bool = False
    our_names: bool = False  # It has a column named item or driver.
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Cell:
    header: str
    index: int
    name: str
    period: str
    said: Description
    name_header: str


@cache
def series_name(label: str) -> str:
    """'Beef price (p/kg)' is beef, and 'Cattle (clean)' is cattle_clean."""
    label = re.sub(r"[(\[,][^()\[\]]*[\d£€$/=%][^()\[\]]*[)\]]?|\S*[£€$/]\S*", " ", label)
    words = re.findall(r"[^\W_]+", plain_name(label.replace("&", " and ").replace("'", "")))
    return "_".join(word for word in words if word not in _FILLER)


@cache
def _as_year(period: str) -> int | None:
    """Of a year or a farming year. A mark such as 2026f or 2025 (p) is dropped."""
    try:
        return parse_year(re.sub(r" ?(\(\w\)|[efp*])$", "", period))
    except ValueError:
        return None


@cache
def _year(period: str) -> int | None:
    """Of a month or a date too."""
    match = next(filter(None, (re.fullmatch(form, period.lower()) for form in _DATES)), None)
    year = _as_year(period) or (int(match[1]) if match else -1)
    year += (2000 if year < 70 else 1900) * (0 <= year < 100)
    return year if 1900 <= year < 2200 else None


def _role(header: str) -> str | None:
    name = plain_name(header.partition("(")[0])
    return next((role for role, names in _ROLES.items() if name in names), None)


def read_series(source: str, reading: Reading, known: Known, doubt: Doubt) -> SeriesFile:
    def recognise(cells: Sequence[str]) -> int:
        roles = set(filter(None, map(_role, cells)))
        years = list(filter(None, map(_year, cells)))
        if len(years) > 1 and years == sorted(years) and years[-1] - years[0] < 10 * len(years):
            return 2 + len(roles)  # Prices can look like years, so a later row must not win.
        names = any(known(series_name(cell)) for cell in cells)
        return len(roles) + 1 + names if "period" in roles else 0

    table = read_table(source, recognise, reading)
    roles = {_role(header): header for header in reversed(table.columns)}
    found = SeriesFile(table.name, table.sha256, notes=table.notes)
    found.our_names = plain_name(roles.get("name", "")) in ("item", "driver")
    if {"period", "name", "value"} <= roles.keys():
        cells = _long(table, roles)
    elif sum(bool(_year(header)) for header in table.columns) > 1:
        cells = _across(table, roles)
    elif "period" in roles and "name" not in roles:
        cells = _down(table, roles)
    else:
        raise InputError(
            f"{table.name}: needs the columns year, item and index; or a column for each year; "
            f"or a year column and one for each item. It has: {', '.join(list(table.columns)[:8])}."
        )
    _collect(table, list(_wanted(table, cells, known, doubt, found)), roles, found)
    return found


def _descriptions(table: Table, headers: Sequence[str], labels: list[str]) -> list[Description]:
    """Of each row, from its label and these columns."""

    def cells(names: Sequence[str]) -> list[tuple[str, ...]]:
        columns = [table.columns[header].to_pylist() for header in names]
        return list(zip(*columns, strict=True)) or [()] * len(labels)

    units = [header for header in headers if plain_name(header) in _UNITS]
    elements = [header for header in headers if plain_name(header) in _ELEMENTS]
    rest = [h for h in headers if h not in (*units, *elements) and not _REMARKS.search(h.lower())]
    return [
        Description(
            label,
            " ".join(unit).strip(),
            " ".join(element).strip(),
            tuple(cell for cell in others if not _FIGURE.fullmatch(cell)),
        )
        for label, unit, element, others in zip(
            labels, cells(units), cells(elements), cells(rest), strict=True
        )
    ]


def _named_rows(
    table: Table, roles: dict[str | None, str], names: str, figures: Sequence[str]
) -> Iterator[tuple[int, str, Description]]:
    """A row with no figures is a heading. One called only 'Price' takes its commodity from it."""
    others = [h for h in table.columns if h not in (names, roles.get("scenario"), *figures)]
    rows = _descriptions(table, others, table.columns[names].to_pylist())
    blocks: list[tuple[Description | None, list[int]]] = [(None, [])]
    for index, cells in enumerate(
        zip(*(table.columns[h].to_pylist() for h in figures), strict=True)
    ):
        if any(cells):
            blocks[-1][1].append(index)
        else:
            blocks.append((rows[index], []))
            table.faults.pop(int(table.rows[index]), None)
    # A heading such as Production holds over those that only name a group, such as Cereals.
    heading = names if heading_measure(names) else ""
    for top, indices in blocks:
        text = " ".join(filter(None, top.texts)) if top else ""
        heading = text if heading_measure(text) or names_price(text) else heading
        kinds = {measure(said) for index in indices for said in rows[index].texts}
        mixed = bool(top) and QUANTITY in kinds and not names_price(text)
        for index in indices:
            label = rows[index].label
            name = top.label if top and not series_name(label) else label
            yield index, name, replace(rows[index], heading=heading, among_quantities=mixed)


def _long(table: Table, roles: dict[str | None, str]) -> Iterator[_Cell]:
    names, value = roles["name"], roles["value"]
    periods = table.columns[roles["period"]].to_pylist()
    unit = (value.partition("(")[2].removesuffix(")"),)
    for index, name, said in _named_rows(table, roles, names, (roles["period"], value)):
        yield _Cell(
            value, index, name, periods[index], replace(said, others=said.others + unit), names
        )


def _across(table: Table, roles: dict[str | None, str]) -> Iterator[_Cell]:
    periods = [header for header in table.columns if _year(header)]
    labels = [h for h in table.columns if h not in periods and h != roles.get("scenario")]
    if not labels:
        raise InputError(f"{table.name}: needs a column that names each row.")
    names = roles.get("name", labels[0])
    for index, name, said in _named_rows(table, roles, names, periods):
        yield from (_Cell(period, index, name, period, said, names) for period in periods)


def _down(table: Table, roles: dict[str | None, str]) -> Iterator[_Cell]:
    periods = table.columns[roles["period"]].to_pylist()
    describing = [h for h in table.columns if plain_name(h) in (*_UNITS, *_ELEMENTS)]
    for header in table.columns:
        if _role(header) not in ("period", "scenario") and header not in describing:
            rows = _descriptions(table, describing, [header] * len(periods))
            for index, (period, said) in enumerate(zip(periods, rows, strict=True)):
                yield _Cell(header, index, header, period, said, header)


def _wanted(
    table: Table, cells: Iterable[_Cell], known: Known, doubt: Doubt, found: SeriesFile
) -> Iterator[_Cell]:
    """The rest are noted in `found`."""
    for cell in cells:
        name = series_name(cell.name)
        if not known(name):
            found.ignored.setdefault(cell.name, table.place(cell.name_header, cell.index))
        elif cause := doubt(name, cell.said):
            label = cell.said.label or cell.name
            found.doubted.setdefault((label, cause), table.place(cell.name_header, cell.index))
        else:
            if is_nominal(cell.said):
                found.said_nominal.setdefault(name, table.place(cell.name_header, cell.index))
            yield cell


def _collect(
    table: Table, cells: list[_Cell], roles: dict[str | None, str], found: SeriesFile
) -> None:
    for row, fault in table.faults.items():
        raise InputError(f"{table.name}, row {row}: {fault}.")
    numbers = read_numbers(table, {cell.header: "£" for cell in cells})
    points: dict[tuple[str, str, int], dict[str, float]] = {}
    for cell in cells:
        mark = Mark(numbers[cell.header].marks[cell.index])
        if mark in (Mark.EMPTY, Mark.DASH, Mark.WITHHELD):
            continue  # A gap, which the caller warns of.
        value, year = float(numbers[cell.header].values[cell.index]), _year(cell.period)
        if year is None:
            place = table.place(roles["period"], cell.index)
            raise InputError(f"{place}: '{cell.period}' is not a year or a month.")
        place = table.place(cell.header, cell.index)
        if not value > 0:
            text = table.cell(cell.header, cell.index)
            raise InputError(f"{place}: '{text}' {CAUSES.get(mark, 'must be above zero')}.")
        scenario = (
            from_text(table.cell(roles["scenario"], cell.index)) if "scenario" in roles else ""
        )
        name = series_name(cell.name)
        periods = points.setdefault((scenario, name, year), {})
        period = cell.period if _as_year(cell.period) is None else ""
        if period in periods:
            row = table.rows[cell.index]
            raise InputError(f"{table.name}, row {row}: a second '{cell.name}' for {cell.period}.")
        periods[period] = value
        rows = found.by_scenario.setdefault(scenario, {}).setdefault(name, Rows())
        rows.values[year] = fmean(periods.values())
        rows.places.setdefault(year, place)
        unit = price_unit(cell.said)
        rows.unit = rows.unit or unit
        if unit and unit != rows.unit:
            raise InputError(f"{place}: '{name}' changes its unit from '{rows.unit}' to '{unit}'.")
    most = max(map(len, points.values()), default=0)
    found.monthly = most > 1
    for (_, name, year), periods in points.items():
        if len(periods) < most:
            found.part_years.setdefault(name, set()).add(year)
    if "" in found.by_scenario and len(found.by_scenario) > 1:
        raise InputError(f"{table.name}, column 'scenario': must be filled in every row or none.")
