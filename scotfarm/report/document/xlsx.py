"""A document as a workbook: a sheet of contents, and then a sheet for each section."""

import re
from collections.abc import Sequence
from functools import cache
from io import BytesIO
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook

from scotfarm.report.document.model import (
    Block,
    Cell,
    Document,
    ReportSection,
    ReportTable,
    Row,
    Symbol,
    TableColumn,
    Text,
    known_or_symbol,
    rounded,
)

_WIDTHS = (46, 15)  # In characters: the first column, and the rest
_TEXT_COLUMNS = 7  # That a paragraph runs across
_FILLED = 0.9  # Of a width, to allow for bold letters
_LINE_POINTS = 15
_LONGEST_NAME = 31
_HEADER = {"bold": True, "bg_color": "#12395B", "font_color": "white", "text_wrap": True}


def as_workbook(document: Document) -> bytes:
    """The document as the content of an Excel file."""
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": document.title})
        style = cache(lambda **options: book.add_format(options))
        captions = document.captions()
        contents = _Sheet(book.add_worksheet("Contents"), style, captions)
        contents.add(ReportSection(document.title, document.opening))
        contents.row += 1
        for number, section in enumerate(document.sections, 1):
            # The number keeps names apart, and a sheet's name cannot hold these signs.
            name = re.sub(r"[\[\]:*?/\\'\"\x00-\x1f]", " ", f"{number} {section.title}")
            name = name[:_LONGEST_NAME].strip()
            sheet = _Sheet(book.add_worksheet(name), style, captions)
            sheet.add(section)
            contents.link(f"{number}. {section.title}", f"'{name}'!A1", indent=0)
            for table, row in sheet.places.items():
                contents.link(captions[table], f"'{name}'!A{row + 1}", indent=2)
    return content.getvalue()


class _Sheet:
    """A worksheet that is filled from the top. No text in it can become a formula."""

    def __init__(self, sheet: Any, style: Any, captions: dict[ReportTable, str]) -> None:
        self.sheet, self.style, self.captions = sheet, style, captions
        self.row = 0
        self.places: dict[ReportTable, int] = {}
        sheet.set_column(0, 0, _WIDTHS[0])
        sheet.set_column(1, 200, _WIDTHS[1])
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)

    def add(self, block: Block, depth: int = 0) -> None:
        """Write a paragraph, a table or a whole section."""
        if isinstance(block, ReportSection):
            self.row += depth > 0
            self._line(block.title, bold=True, font_size=13 if depth else 16)
            for part in block.blocks:
                self.add(part, depth + 1)
        elif isinstance(block, Text):
            self._paragraph(block.words, bold=block.style in ("lead", "warning"))
        else:
            self._table(block)

    def link(self, words: str, place: str, indent: int) -> None:
        """Write a line that links to another place in the workbook."""
        self.sheet.write_url(self.row, 0, f"internal:{place}")
        self._line(words, font_color="#0B5C9E", underline=1, indent=indent, bold=not indent)

    def _line(self, words: str, **style: Any) -> None:
        self._text(0, words, **style)
        self.row += 1

    def _text(self, at: int, words: str, **style: Any) -> None:
        if words.startswith("<r>") and words.endswith("</r>"):
            words = f" {words}"  # XlsxWriter would take it for rich text, and write it unescaped.
        self.sheet.write_string(self.row, at, words, self.style(**style))

    def _fit(self, cells: Sequence[Cell], widths: Sequence[int]) -> None:
        """Make a row tall enough, as not every spreadsheet does so. The last width repeats."""
        lines = [
            len(wrap(cell, int(_FILLED * widths[min(at, len(widths) - 1)])))
            for at, cell in enumerate(cells)
            if isinstance(cell, str)
        ]
        if max(lines, default=1) > 1:
            self.sheet.set_row(self.row, _LINE_POINTS * max(lines))

    def _paragraph(self, words: str, **style: Any) -> None:
        self._fit([words], [_WIDTHS[0] + _WIDTHS[1] * (_TEXT_COLUMNS - 1)])
        self.sheet.merge_range(self.row, 0, self.row, _TEXT_COLUMNS - 1, "", self.style())
        self._line(words, text_wrap=True, valign="top", **style)

    def _table(self, table: ReportTable) -> None:
        self.row += 1
        self.places[table] = self.row
        self._line(self.captions[table], bold=True)
        headers = [c.name + (f" ({c.unit})" if c.unit else "") for c in table.columns]
        self._fit(headers, _WIDTHS)
        for at, (header, column) in enumerate(zip(headers, table.columns, strict=True)):
            self._text(at, header, align="left" if column.unit is None else "right", **_HEADER)
        self.row += 1
        under = ""
        for row in table.rows:
            if row.under and row.under != under:
                self._line(row.under, bold=True, italic=True)
            under = row.under
            self._fit(row.cells[:-1], _WIDTHS)
            for at, (cell, column) in enumerate(zip(row.cells, table.columns, strict=True)):
                self._cell(at, known_or_symbol(cell), column, row)
            self.row += 1
        for note in table.footnotes:
            self._paragraph(note, font_color="#4A5560")

    def _cell(self, at: int, cell: Cell, column: TableColumn, row: Row) -> None:
        style = {"bold": row.strong, "valign": "top"}
        if isinstance(cell, Symbol):
            self._text(at, cell.value, align="right", **style)
        elif isinstance(cell, str):
            last = at > 0 and at == len(row.cells) - 1  # It can run on to the right.
            self._text(at, cell, text_wrap=not last, **style)
        elif column.unit is None:
            self.sheet.write_number(self.row, at, cell, self.style(align="left", **style))
        else:
            pattern = _pattern(cell, column, row.signed or column.signed)
            self.sheet.write_number(self.row, at, cell, self.style(num_format=pattern, **style))


def _pattern(value: float, column: TableColumn, signed: bool) -> str:
    digits = f"#,##{0:.{column.decimals}f}{'%' * (column.unit == '%')}"
    if not rounded(value, column):
        return f"{digits};{digits}"  # Not "+0" or "-0"
    return f"+{digits};-{digits}" if signed else digits
