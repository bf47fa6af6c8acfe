"""Finds the layout of a table: a row a value, or the periods across or down."""

import re

from scotfarm.display import short_list
from scotfarm.errors import InputError
from scotfarm.market.files.blank_labels import carry_labels_down
from scotfarm.market.files.headers import ELEMENTS, UNITS, is_code, is_remark, role, states_base
from scotfarm.market.files.measures import CHAINED, OF_THE_FIGURES, words
from scotfarm.market.files.names import Names
from scotfarm.market.files.periods import TimeSpan, is_part, part_of, read_period
from scotfarm.market.files.remarks import may_be_free_text, tells_of_break, varies_only_by_period
from scotfarm.notices import Notice
from scotfarm.tables.numbers import has_entry, has_figure
from scotfarm.tables.table import Table
from scotfarm.tables.text import plain_name


class SeriesLayout:
    """Which columns of a table hold the periods, the names and the figures."""

    def __init__(self, table: Table, names: Names) -> None:
        self.table, self.names = table, names
        self.text = {header: cells.to_pylist() for header, cells in table.columns.items()}
        self.notes: list[Notice] = []
        self.scenario = next(iter(self._with_role("scenario")), None)
        self._numeric = [h for h, cells in table.columns.items() if has_figure(cells)]
        self.time = self._time_columns()
        self.period = next(iter(self.time), "")
        self.name = self._name_column()
        self.figures = self._figure_columns()
        self.titles = self._whole_titles()
        taken = (self.scenario, self.name, *self.time, *self.figures)
        self.describing = [header for header in self.text if header not in taken]
        for header in self.describing:
            if header in self._numeric and not (
                is_remark(header) or is_code(header) or states_base(header)
            ):
                self.notes.append(
                    Notice(
                        "series.column_not_read", f"column '{header}' has figures that are not read"
                    )
                )
        self._fill_blank_labels()
        self.free_text = self._free_text_columns()
        for header in self.free_text:
            some = list(dict.fromkeys(filter(None, self.text[header])))[:4]
            self.notes.append(
                Notice(
                    "series.column_is_remark",
                    f"column '{header}' changes within a series ({', '.join(map(repr, some))}), "
                    "and is taken as a remark. Check that it does not mark another series",
                )
            )
        for row, text in table.footnotes:
            if tells_of_break(text):
                self.notes.append(
                    Notice(
                        "series.break_in_footnote",
                        f"row {row} says '{text[:200]}', but each series is read as unbroken",
                    )
                )

    def _fill_blank_labels(self) -> None:
        said = [h for h in self.describing if not (is_remark(h) or h in self._numeric)]
        labels = (self.scenario, self.name, *self.time, *said)
        # A year beside its months is often given for January alone, which needs no warning.
        needed = [self.name, *(self.time if len(self.time) == 1 else ())]
        columns = {header: cells for header, cells in self.text.items() if header in labels}
        if filled := carry_labels_down(columns, needed, self._is_data):
            rows = short_list(str(self.table.rows[index]) for index in filled)
            self.notes.append(
                Notice(
                    "series.labels_carried_down",
                    f"blank labels take the text above them, in rows {rows}",
                )
            )

    def _is_data(self, index: int) -> bool:
        """Whether a row is part of a series, and not a heading or a second header."""
        if any(read_period(self.text[header][index]) for header in self.time):
            return True
        cells = [cell for header in self.figures if (cell := self.text[header][index])]
        return has_entry(cells) and bool(self.time or not all(map(read_period, cells)))

    def _free_text_columns(self) -> list[str]:
        """The columns of remarks that are known by their cells, and not by their headers."""
        if not self.time:
            return []
        worded = [h for h in self.describing if not is_remark(h) and not self._is_numbers(h)]
        free = [h for h in worded if may_be_free_text(h, self.text[h], self.names)]
        series = [h for h in (self.scenario, self.name, *worded) if h and h not in free]
        return [h for h in free if varies_only_by_period(self.text, h, series, self.time)]

    def _is_numbers(self, header: str) -> bool:
        return not any(re.search(r"[^\W\d]", cell) for cell in set(self.text[header]))

    def _with_role(self, wanted: str) -> list[str]:
        return [header for header in self.text if role(header) == wanted]

    def _time_columns(self) -> list[str]:
        """The column of years or dates, and then any column of their months or quarters."""

        def share(header: str) -> float:
            cells = list(filter(None, self.text[header]))
            return sum(bool(read_period(cell)) for cell in cells) / max(len(cells), 1)

        headed = self._with_role("period")
        if sum(bool(read_period(header)) for header in self.text) > 1 and not (
            headed and self._with_role("value")
        ):
            return []
        main = [header for header in headed if share(header)]
        if not main and not headed:
            leading = [h for h in list(self.text)[:2] if not self.names.match(h) and not role(h)]
            dated = [h for h in leading if sum(map(bool, map(read_period, self.text[h]))) > 1]
            main = dated or [header for header in leading if share(header) >= 0.5]
        if not (main := main or headed):
            return []
        year = TimeSpan(2000)
        parts = [
            header
            for header in headed
            if header != main[0]
            and not (plain_name(header) == "months" and header in self._numeric)  # A count
            and any(
                cell and (read_period(cell) or part_of(year, cell) or part_of(year, cell, "q"))
                for cell in set(self.text[header])
            )
        ]
        return [main[0], *parts]

    def _name_column(self) -> str:
        free = [h for h in self.text if h not in (self.scenario, *self.time)]
        free = [header for header in free if not read_period(header)]
        headed = [header for header in free if role(header) == "name"]
        known = {
            header: sum(bool(self.names.match(cell)) for cell in set(self.text[header]))
            for header in free
            if header in headed or not (is_remark(header) or self.names.match(header))
        }
        if named := [header for header in headed if known[header]]:
            return named[0]
        if self.time and any(map(self.names.match, free)) and not self._with_role("value"):
            return ""  # The names are the headers.
        if any(known.values()):
            return max(known, key=known.__getitem__)
        return next(iter(headed or ([] if self.time else free)), "")

    def _figure_columns(self) -> list[str]:
        table = self.table
        free = [h for h in self.text if h not in (self.scenario, self.name, *self.time)]
        if not self.time:
            # FAOSTAT follows Y2020 with its flags, Y2020F, and its notes, Y2020N.
            found = [h for h in free if read_period(h) and not re.fullmatch(r"Y\d{4}[FN]", h)]
            found += [h for h in free if re.fullmatch(r"Y\d{4}F", h) and h in self._numeric]
            if found and not self.name:
                raise InputError(f"{table.name}: needs a column that names each row.")
        elif sum(map(is_part, free)) > 1:
            found = list(filter(is_part, free))
        else:
            found = [h for h in free if h in self._numeric or self.names.match(h)]
            found = [h for h in found if self.names.match(h) or not _is_describing(h)]
            if self.name:
                found = self._with_role("value")[:1] or (found if len(found) == 1 else [])
            elif not found:
                found = free
        if not found:
            raise InputError(
                f"{table.name}: needs the columns year, item and index; or a column for each "
                f"year; or a year column and one for each item. It has: "
                f"{', '.join(list(table.columns)[:12])}."
            )
        return found

    def _whole_titles(self) -> tuple[str, ...]:
        """The titles that are not headings over only some of the figures, nearest first."""
        table = self.table
        first = table.above.get(next(iter(self.text)), ())
        over = {title for header in self.figures for title in table.above.get(header, ())}
        whole = [title[1] for title in table.titles if title in first or title not in over]
        relevant = [
            text
            for _, text in table.footnotes
            if CHAINED.search(words(text)) or OF_THE_FIGURES.search(words(text))
        ]
        return tuple(dict.fromkeys(filter(None, (*reversed(whole), table.sheet, *relevant))))


def _is_describing(header: str) -> bool:
    return plain_name(header) in (*UNITS, *ELEMENTS) or any(
        test(header) for test in (is_remark, is_code, states_base)
    )
