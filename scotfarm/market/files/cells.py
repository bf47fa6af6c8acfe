"""The figures of a table in any layout, each with its name, its period and its description."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from scotfarm.errors import InputError
from scotfarm.market.files.headers import (
    ELEMENTS,
    UNITS,
    is_code,
    is_place,
    is_remark,
    role,
    states_base,
)
from scotfarm.market.files.layout import SeriesLayout
from scotfarm.market.files.measures import (
    CHAINED,
    OF_THE_FIGURES,
    QUANTITY,
    Description,
    heading_measure,
    is_price_unit,
    measure,
    names_price,
    title_measure,
    words,
)
from scotfarm.market.files.names import series_name
from scotfarm.market.files.periods import (
    TimeSpan,
    are_months,
    is_part,
    part_of,
    read_period,
    serial_date,
)
from scotfarm.market.files.remarks import tells_of_break
from scotfarm.notices import Notice
from scotfarm.tables.numbers import has_entry
from scotfarm.tables.text import plain_name

_FIGURE = re.compile(r"[\d\s.,%+/:-]*")
_ADJUSTMENTS = {"NI": "nominal index", "RI": "real index"}  # Eurostat's codes


@dataclass(frozen=True)
class Cell:
    """One figure in a table, with its name, its period and its description.

    `when` is its period as written, and `period` is None if that is unreadable.
    """

    header: str
    index: int
    name: str
    name_header: str
    when: str
    period: TimeSpan | None
    said: Description


class Cells:
    """The cells of a table's figures, in the order of its rows."""

    def __init__(self, layout: SeriesLayout) -> None:
        self._layout, self._table, self._text = layout, layout.table, layout.text

    def __iter__(self) -> Iterator[Cell]:
        """Every cell in a column of figures, but for those in rows that are headings."""
        periods = self._periods()
        monthly = are_months(self._layout.figures)
        columns = {header: self._column(header, monthly) for header in self._layout.figures}
        for top, indices, said in self._blocks(columns):
            for index in indices:
                if not periods:
                    self._check_years(index)
                for header, column in columns.items():
                    when, period = periods[index] if periods else (header, None)
                    if not periods:
                        period = read_period(header, monthly)
                    elif period and is_part(header):
                        when, period = f"{header} {when}", part_of(period, header)
                    both = said[index].with_column(column)
                    if period and period.remark:
                        both = both.with_column(_remarked(period.remark))
                    name = both.label
                    if not series_name(name) or is_part(name):  # As is a row called only 'Price'
                        name = top or self._name_above(both) or name
                    yield Cell(header, index, name, self._layout.name or header, when, period, both)

    def _check_years(self, index: int) -> None:
        """Refuses a row of other years, which would put the figures under it in the wrong ones."""
        layout = self._layout
        cells = {h: self._text[h][index] for h in layout.figures if self._text[h][index]}
        if len(cells) < 2 or layout.names.match(self._text[layout.name][index]):
            return
        years = [period.year for period in map(read_period, cells.values()) if period]
        headed = [period.year for period in map(read_period, cells) if period]
        if years and years != headed and years == list(range(years[0], years[0] + len(cells))):
            raise InputError(
                f"{self._table.name}, row {self._table.rows[index]}: is a second header, with "
                "other years. Give both parts the same years, or put them in separate files."
            )

    def _name_above(self, said: Description) -> str:
        return next(filter(self._layout.names.match, (*said.above, *said.titles)), "")

    def _periods(self) -> list[tuple[str, TimeSpan | None]]:
        if not self._layout.time:
            return []
        found: list[tuple[str, TimeSpan | None]] = []
        monthly, year = are_months(self._text[self._layout.period]), ""
        for when, *parts in zip(*(self._text[header] for header in self._layout.time), strict=True):
            when = year = when or (year if any(parts) else "")  # Often given for January alone
            period = read_period(when, monthly)
            if not period and plain_name(self._layout.period) in ("date", "month"):
                period = serial_date(when)
            for header, part in zip(self._layout.time[1:], parts, strict=True):
                if not period or period.months < 12 or not part:
                    continue
                if whole := read_period(part, True):
                    period = replace(whole, year=period.year, remark=period.remark)
                else:
                    period = part_of(period, part, "q" if header[0] in "qQ" else "m")
                when = f"{when} {part}" if part != when else when
            found.append((when, period))
        return found

    def _column(self, header: str, monthly: bool) -> Description:
        """What a column's header, and the headings over it, say of its figures."""
        over = [t for t in self._table.above.get(header, ()) if t[1] not in self._layout.titles]
        said = Description("", above=tuple(text for _, text in reversed(over)))
        # A row that opens with a sentence is one title, which its commas have split.
        first = self._table.above.get(next(iter(self._text)), ())
        split = {row for row, text in first if " " in text and not is_place(text)}
        for row, text in (each for each in over if each[0] not in split):
            if self._layout.name and not (
                is_remark(text) or names_price(text) or _FIGURE.fullmatch(text)
            ):
                said = replace(said, dimensions=(*said.dimensions, (f"heading in row {row}", text)))
        if not self._layout.name:
            return replace(said, label=header)
        if read_period(header, monthly) or is_part(header):
            return said
        name, _, unit = header.partition("(")
        return replace(said, others=(unit.removesuffix(")"), "" if role(name) else name))

    def _row(self, index: int) -> Description:
        """What a row's other cells say of its figures."""
        units, elements, others, dimensions = [], [], [], []
        series_break = ""
        for header in self._layout.describing:
            cell, name = self._text[header][index], plain_name(header)
            cell = _ADJUSTMENTS.get(cell, cell) if name == "p_adj" else cell
            if name in UNITS:
                units.append(cell)
            elif is_remark(header) or header in self._layout.free_text:
                series_break = cell if tells_of_break(cell, header) else series_break
                if CHAINED.search(words(cell)) or re.search(r"\d ?= ?100\b", cell):
                    others.append(_index_statement(cell))
                elif is_price_unit(cell) or (
                    OF_THE_FIGURES.search(words(cell)) and title_measure((cell,))
                ):
                    others.append(cell)
            elif is_place(header) or states_base(header) or not _FIGURE.fullmatch(cell):
                dimensions.append((f"column '{header}'", cell))
                if name in ELEMENTS:
                    elements.append(cell)
                elif not (is_place(header) or is_code(header)):
                    others.append(cell)
        return Description(
            self._text[self._layout.name][index] if self._layout.name else "",
            " ".join(units).strip(),
            " ".join(elements).strip(),
            tuple(others),
            dimensions=tuple(dimensions),
            titles=self._layout.titles,
            series_break=series_break,
        )

    def _blocks(
        self, columns: dict[str, Description]
    ) -> Iterator[tuple[str, list[int], dict[int, Description]]]:
        """Each run of rows under one heading, which is a row with no figures.

        Words in the columns of figures, such as a row of units, change `columns` from there on.
        """
        runs: list[tuple[int | None, list[int]]] = [(None, [])]
        for index in range(len(self._table.rows)):
            if self._is_heading(index):
                runs.append((index, []))
                self._table.faults.pop(int(self._table.rows[index]), None)
            else:
                runs[-1][1].append(index)
        # A heading such as Production holds over those that only name a group, such as Cereals.
        corner = self._layout.name or self._layout.period
        heading = corner if heading_measure(corner) or names_price(corner) else ""
        for at, indices in runs:
            label = text = ""
            if at is not None and any(self._text[header][at] for header in columns):
                self._describe_columns(at, columns)
            elif at is not None:
                label = self._text[corner][at] or (
                    self._text[self._layout.period][at] if self._layout.time else ""
                )
                text = " ".join(filter(None, (label, *self._row(at).texts[1:])))
            heading = text if heading_measure(text) or names_price(text) else heading
            rows = {index: self._row(index) for index in indices}
            kinds = {measure(each) for said in rows.values() for each in said.texts}
            mixed = bool(text) and QUANTITY in kinds and not names_price(text)
            named = text and text != heading and not read_period(label)
            group = (("heading", label),) if named else ()
            for index, said in rows.items():
                rows[index] = replace(
                    said,
                    heading=heading,
                    group=text,
                    among_quantities=mixed,
                    dimensions=said.dimensions + group,
                )
            yield label, indices, rows

    def _is_heading(self, index: int) -> bool:
        cells = [self._text[header][index] for header in self._layout.figures]
        when = self._text[self._layout.period][index] if self._layout.time else ""
        if not any(cells):
            return not (
                read_period(when) or any(self._text[h][index] for h in self._layout.time[1:])
            )
        if read_period(when) or (
            self._layout.name and self._layout.names.match(self._text[self._layout.name][index])
        ):
            return False
        label = self._text[self._layout.name or self._layout.period][index]
        if self._layout.name and label and not (plain_name(label) in UNITS or states_base(label)):
            return False
        return states_base(label) or is_remark(label) or not has_entry(cells)

    def _describe_columns(self, index: int, columns: dict[str, Description]) -> None:
        label, row = (
            self._text[self._layout.name or self._layout.period][index],
            self._table.rows[index],
        )
        cells = {header: self._text[header][index] for header in columns}
        units = plain_name(label) in UNITS or any(
            names_price(cell) or measure(cell) for cell in cells.values()
        )
        if is_remark(label) or not (units or states_base(label)):
            self._layout.notes.append(
                Notice(
                    "series.row_is_heading", f"row {row} has no prices, and is taken as a heading"
                )
            )
        if is_remark(label):
            return
        carried = ""
        for header, cell in cells.items():
            # Over the years, a heading holds until the next one on its right.
            carried = cell or (carried if self._layout.name else "")
            said = columns[header]
            if carried and units and (names_price(carried) or measure(carried)):
                columns[header] = replace(said, unit=carried)
            elif carried:
                kept = {**dict(said.dimensions), f"row '{label}'" if label else "heading": carried}
                columns[header] = replace(said, dimensions=tuple(kept.items()))


def _remarked(remark: str) -> Description:
    """What the words in brackets beside a year say."""
    if names_price(remark) or measure(remark):
        return Description("", others=(remark,))
    return Description("", dimensions=(("remark on the year", remark),))


def _index_statement(remark: str) -> str:
    """The part of a remark that gives an index's base, since the rest may be about anything."""
    chained = CHAINED.search(words(remark))
    stated: Sequence[str] = re.findall(
        r"rebased(?: to| on|:)?|linked|\d{4}\S* ?= ?100", remark, re.I
    )
    return chained[0] if chained else " ".join(stated)
