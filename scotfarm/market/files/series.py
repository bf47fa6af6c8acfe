"""Reads series by year from a table of prices or drivers."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from statistics import fmean

import pyarrow.compute as pc

from scotfarm.errors import InputError
from scotfarm.market.drivers import Series
from scotfarm.market.files.candidates import one_series
from scotfarm.market.files.cells import Cell, Cells
from scotfarm.market.files.facts import BASE, KIND, LEVEL, ON_LAST_YEAR, Facts
from scotfarm.market.files.headers import open_table
from scotfarm.market.files.layout import SeriesLayout
from scotfarm.market.files.measures import Description
from scotfarm.market.files.names import NameMatch, Names
from scotfarm.market.files.periods import TimeSpan
from scotfarm.market.files.remarks import tells_of_break
from scotfarm.notices import Notice
from scotfarm.tables.numbers import CAUSES, Mark, read_numbers
from scotfarm.tables.table import Reading
from scotfarm.tables.text import from_text, plain_name

Exclusion = Callable[[str, Description], str | None]  # Why figures under such a name are of no use

_GAPS = (Mark.EMPTY, Mark.DASH, Mark.WITHHELD)
_FLAG = r"(\d) ?(?:\[[a-z]\]|\([a-z]\)|\*+| [efpr])$"  # As in 105.2 p, for provisional


@dataclass
class FileSeries:
    """One series in one scenario of a file, with where each value is and what the file states."""

    values: Series = field(default_factory=dict)
    places: dict[int, str] = field(default_factory=dict)  # Where each year's value is
    facts: Facts = field(default_factory=dict)
    label: str = ""  # As the file has it
    match: NameMatch = field(default_factory=lambda: NameMatch(""))
    notes: tuple[Notice, ...] = ()  # Warnings, if it is used
    fault: str = ""  # An error, if it is used
    part_years: frozenset[int] = frozenset()


@dataclass
class SeriesFile:
    """The series that were read from a file, by scenario, and what was left out."""

    name: str
    sha256: str
    by_scenario: dict[str, dict[str, FileSeries]] = field(default_factory=dict)  # '' if it has none
    ignored: dict[str, str] = field(default_factory=dict)  # Unknown names, and where each is
    excluded: dict[tuple[str, str], str] = field(default_factory=dict)  # Where, by label and cause
    monthly: bool = False  # Some year is a mean of its months or quarters.
    our_names: bool = False  # It has a column named item or driver.
    notes: tuple[Notice, ...] = ()


def read_series(source: str, reading: Reading, names: Names, exclude: Exclusion) -> SeriesFile:
    """Read every series that has one of these names, in any layout.

    `exclude` gives the reason, if there is one, why a figure with such a name is of no use.
    """
    table = open_table(source, reading, names)
    layout = SeriesLayout(table, names)
    found = SeriesFile(table.name, table.sha256)
    found.our_names = plain_name(layout.name) in ("item", "driver")
    wanted = list(_wanted(layout, names, exclude, found))
    found.notes = (*table.notes, *layout.notes)
    for row, fault in table.faults.items():
        raise InputError(f"{table.name}, row {row}: {fault}.")
    figures = _Figures(layout, {cell.header for _, cell in wanted})
    groups: dict[tuple[str, NameMatch], list[Cell]] = defaultdict(list)
    for match, cell in wanted:
        if figures.mark(cell) not in _GAPS:  # The caller warns of gaps.
            scenario = layout.text[layout.scenario][cell.index] if layout.scenario else ""
            groups[from_text(scenario), match].append(cell)
    for (scenario, match), cells in groups.items():
        try:
            rows, monthly = figures.series(match, cells)
        except InputError as error:
            if not match.qualifier:
                raise
            # A better series may stand for the product, and then this one does not matter.
            rows, monthly = FileSeries(fault=str(error)), False
        key = f"{match.name} {match.qualifier}".strip()
        rows = replace(rows, label=rows.label or cells[0].name, match=match)
        found.by_scenario.setdefault(scenario, {})[key] = rows
        found.monthly |= monthly
    if "" in found.by_scenario and len(found.by_scenario) > 1:
        raise InputError(f"{table.name}, column 'scenario': must be filled in every row or none.")
    return found


def _wanted(
    layout: SeriesLayout, names: Names, exclude: Exclusion, found: SeriesFile
) -> Iterator[tuple[NameMatch, Cell]]:
    """The cells of known series. The rest are noted in `found`."""
    table = layout.table
    read: dict[int, set[int]] = defaultdict(set)  # The years of each row
    passed = []
    for cell in Cells(layout):
        if not (match := names.match(cell.name)):
            label = cell.name or f"row {table.rows[cell.index]}"
            if label not in found.ignored:
                found.ignored[label] = table.place(cell.name_header, cell.index)
        elif cause := exclude(match.name, cell.said):
            label = cell.said.label or cell.name
            found.excluded.setdefault((label, cause), table.place(cell.name_header, cell.index))
            passed.append((cell, cause))
        else:
            read[cell.index].add(cell.period.year if cell.period else 0)
            yield match, cell
    for cell, cause in passed if not layout.period else ():
        # With years across, a heading over a few of them may be meant for them all.
        years = read[cell.index]
        filled = layout.text[cell.header][cell.index]
        if filled and years and cell.period and cell.period.year not in years:
            raise InputError(
                f"{table.place(cell.header, cell.index)}: '{cell.name}' is not read here as "
                f"in its other years, as {cause}. Give every year in the same way."
            )


class _Figures:
    """The numbers in a table's cells, and the yearly series that they make."""

    def __init__(self, layout: SeriesLayout, headers: set[str]) -> None:
        self._table, self._period = layout.table, layout.period
        bare = {
            header: pc.replace_substring_regex(cells, _FLAG, r"\1")
            for header, cells in layout.table.columns.items()
            if header in headers
        }
        self._numbers = read_numbers(replace(layout.table, columns=bare), dict.fromkeys(bare, "£"))

    def mark(self, cell: Cell) -> Mark:
        """Whether a cell holds a number, and if not, what it holds."""
        return Mark(self._numbers[cell.header].marks[cell.index])

    def series(self, match: NameMatch, cells: list[Cell]) -> tuple[FileSeries, bool]:
        """The series, and whether any year of it is a mean of shorter periods."""
        table = self._table
        for cell in cells:
            if cell.period is None:
                place = table.place(self._period, cell.index)
                raise InputError(f"{place}: '{cell.when}' is not a year, a quarter or a month.")
        cells, stated, notes = one_series(table, match.name, cells)
        years: dict[int, dict[TimeSpan, float]] = defaultdict(dict)
        rows = FileSeries(facts=stated, label=cells[0].name, notes=notes)
        for cell in cells:
            assert cell.period
            period, place = replace(cell.period, remark=""), table.place(cell.header, cell.index)
            value = float(self._numbers[cell.header].values[cell.index])
            if not value > 0:
                cause = CAUSES.get(self.mark(cell), "must be above zero")
                raise InputError(f"{place}: '{table.cell(cell.header, cell.index)}' {cause}.")
            if period in years[period.year]:
                row = table.rows[cell.index]
                raise InputError(
                    f"{table.name}, row {row}: a second '{cell.name}' for {cell.when}."
                )
            years[period.year][period] = value
            rows.places.setdefault(period.year, place)
        if remarked := {c.when: 0 for c in cells if c.period and c.period.remark}:
            each = ", ".join(f"'{when}'" for when in remarked)
            rows.notes += (
                Notice(
                    "series.marked_periods",
                    f"{table.name}: these are read as ordinary periods: {each}.",
                ),
            )
        rows.notes += self._breaks(match.name, cells)
        used = {year: _fullest(periods) for year, periods in years.items()}
        rows.values = {year: fmean(periods.values()) for year, periods in used.items()}
        if monthly := any(len(periods) > 1 for periods in used.values()):
            rows.part_years = frozenset(y for y, periods in used.items() if _lacks(periods))
        if any(len(used[year]) < len(years[year]) for year in years):
            rows.notes += (
                Notice(
                    "series.mixed_periods",
                    f"{table.name}: '{rows.label}' has periods of several lengths in one year. The "
                    "longest that cover most of it are taken.",
                ),
            )
        if " and " in stated.get(BASE, ""):
            raise InputError(
                f"{rows.places[min(years)]}: '{match.name}' is said to have the bases "
                f"{stated[BASE]}. Put the whole series on one base."
            )
        return (rows if stated[KIND] == LEVEL else _unchained(rows, match.name, monthly)), monthly

    def _breaks(self, name: str, cells: list[Cell]) -> tuple[Notice, ...]:
        """Warnings of the remarks that tell of a break. A base that begins part way is refused."""
        first, *later = sorted(cells, key=lambda cell: cell.index)
        notes: dict[str, Notice] = {}
        for cell in later:
            place, said = self._table.place(cell.header, cell.index), cell.said
            if tells_of_break(said.group) and said.group != first.said.group:
                raise InputError(
                    f"{place}: '{name}' goes on under the heading '{said.group}'. The two parts "
                    "cannot be joined, so keep one, or put both in the same terms."
                )
            if said.series_break not in ("", first.said.series_break):
                words = (
                    f"{place}: '{name}' is marked '{said.series_break}', which tells of a break. "
                    "It is read as one series, so check that the two parts can be compared."
                )
                notes.setdefault(said.series_break, Notice("series.break", words))
        return tuple(notes.values())


def _fullest(periods: dict[TimeSpan, float]) -> dict[TimeSpan, float]:
    """The periods of the one length (year, quarter or month) that cover most of a year."""
    lengths = {
        months: {period: value for period, value in periods.items() if period.months == months}
        for months in sorted({period.months for period in periods}, reverse=True)
    }
    return lengths[max(lengths, key=lambda n: n * len({period.month for period in lengths[n]}))]


def _lacks(periods: dict[TimeSpan, float]) -> bool:
    """Whether some of the year is missing. Four dates three months apart stand for quarters."""
    months = {period.month: period.months for period in periods}
    quarterly = len(months) == 4 and len({month % 3 for month in months}) == 1
    return sum(months.values()) < 12 and not quarterly


def _unchained(rows: FileSeries, name: str, monthly: bool) -> FileSeries:
    """An index of each year on the year before, as a level on the base of the year before it."""
    first, last = min(rows.values), max(rows.values)
    where = f"{rows.places[first]}: '{name}' is a chained index"
    if monthly or rows.facts[KIND] != ON_LAST_YEAR:
        raise InputError(
            f"{where}, which is read only if it is yearly and says 'previous year=100'. Give it "
            "on a fixed base, such as 2020=100."
        )
    base = 100.0 if fmean(rows.values.values()) > 10 else 1.0
    levels = {first - 1: 100.0}
    for year in range(first, last + 1):
        if year not in rows.values:
            raise InputError(f"{where} that lacks {year}, so its later levels are not known.")
        levels[year] = levels[year - 1] * rows.values[year] / base
    return replace(
        rows,
        values=levels,
        places={first - 1: rows.places[first]} | rows.places,
        facts={**rows.facts, BASE: str(first - 1), KIND: LEVEL},
        notes=(
            *rows.notes,
            Notice("series.chained", f"{where}, so each year is multiplied by those before it."),
        ),
    )
