"""Looks inside an xlsx or ods file before it is loaded, for what the loading library hides.

That library reads an error such as #REF! as an empty cell, which would be a zero. It says nothing
of hidden rows. It also holds every empty cell up to the farthest one, so wide gaps are closed here.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from xml.etree import ElementTree
from xml.parsers import expat

from scotfarm.errors import InputError
from scotfarm.tables.formats import signed_cells, signed_styles
from scotfarm.tables.limits import check_limit, check_size
from scotfarm.tables.sheet import MergedRange, Sheet, cell_name

_PLACE = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)""")
_BROKEN = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^>]*?\bt=["']e["'][^>]*>(?:<(?:\w+:)?f\b[^<]*(?:</[\w:]+>)?)?"""
    rb"""<(?:\w+:)?v>([^<]*)"""
    rb"""|(?![^>]*\bt=["']str)[^>]*(?<!/)><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)"""
)
_MERGED = re.compile(rb"""mergeCell\s[^>]*?\bref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col)\b([^>]*)>")
_HIDDEN = re.compile(rb"""\s(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?["'])""")
_NUMBERED = re.compile(rb"""\b(r|min|max)=["'](\d+)""")
_REPEATED = re.compile(rb"""(?<=number-rows-repeated=["'])\d+""")
_NO_VALUE = "=formula that was never calculated"
_SMALL = 100_000  # A sheet that spans fewer cells is loaded with its gaps.


def inspect(content: bytes, name: str) -> tuple[bytes, dict[str, Sheet]]:
    """The workbook to load, and all but the cells of each of its sheets."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_limit(name, "bytes when unpacked", sum(part.file_size for part in archive.infolist()))
        if (damaged := archive.testzip()) is not None:  # Or larger than it claims
            raise zipfile.BadZipFile(f"{damaged} is damaged")
        closed: dict[str, bytes | None] = {}
        if "content.xml" in archive.namelist():
            sheets, closed["content.xml"] = _OpenDocument(name).inspect(archive.read("content.xml"))
        else:
            sheets, styles = {}, signed_styles(archive)
            for sheet, part in _sheet_parts(archive).items():
                place = f"{name}, sheet '{sheet}'"
                xml = archive.read(part)
                sheets[sheet], closed[part] = _inspect_sheet(xml, place)
                sheets[sheet].signs = {
                    (_column(letters), sign): row
                    for letters, row, sign in signed_cells(xml, styles)
                }
        if not any(closed.values()):
            return content, sheets
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as smaller:
            for part in archive.namelist():
                smaller.writestr(part, closed.get(part) or archive.read(part))
        return copy.getvalue(), sheets


def _check_extent(name: str, rows: int, columns: int) -> None:
    check_limit(name, "cells in one sheet", rows * columns)
    check_size(name, rows, columns)


def _too_far(error: InputError, *cells: tuple[int, int]) -> InputError:
    names = " and ".join(dict.fromkeys(cell_name(*cell) for cell in cells))
    return InputError(f"{error} The sheet reaches as far as {names}; delete any stray cell there.")


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.attrib["Id"]: posixpath.join("xl", link.attrib["Target"]) for link in links}
    return {
        sheet.attrib["name"]: parts[value].lstrip("/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _filled(xml: bytes) -> Iterator[re.Match[bytes]]:
    """Styled but empty cells are not loaded."""
    return (at for at in _PLACE.finditer(xml) if xml[xml.find(b">", at.end()) - 1] != ord("/"))


def _inspect_sheet(xml: bytes, name: str) -> tuple[Sheet, bytes | None]:
    """Also the sheet's XML with its gaps closed, if it is mostly gaps."""
    by_row, by_column = {}, {}  # A cell in each
    for place in _filled(xml):
        by_row[place[2]], by_column[place[1]] = place[1], place[2]
    rows = {int(row) - 1: _column(column) for row, column in by_row.items()}
    columns = {_column(column): int(row) - 1 for column, row in by_column.items()}
    bottom, right = max(rows, default=0), max(columns, default=0)
    try:
        _check_extent(name, bottom + 1, right + 1)
    except InputError as error:
        raise _too_far(error, (bottom, rows[bottom]), (columns[right], right)) from None
    sheet, closed = _layout(xml), None
    if (bottom + 1) * (right + 1) > max(_SMALL, 2 * len(rows) * len(columns)):
        sheet.rows, sheet.columns = sorted(rows), sorted(columns)
        xml = closed = _without_gaps(xml, sheet.rows, sheet.columns)
    sheet.errors = {
        (int(at[2]) - 1, _column(at[1])): unescape((cell[1] or b"").decode()) or _NO_VALUE
        for cell in (_BROKEN.finditer(xml) if b"<f" in xml or re.search(b"t=.e[\"']", xml) else ())
        if (at := _PLACE.match(cell[0]))
    }
    return sheet, closed


def _layout(xml: bytes) -> Sheet:
    sheet, row = Sheet(), 0
    for left, top, right, bottom in _MERGED.findall(xml):
        block = MergedRange(
            range(int(top) - 1, int(bottom)), range(_column(left), _column(right) + 1)
        )
        sheet.merged += [block] * all(block)
    for tag, attributes in _ROW_OR_COLUMN.findall(xml):
        numbers = {key: int(value) for key, value in _NUMBERED.findall(attributes)}
        if tag == b"row":
            row = numbers.get(b"r", row + 1)
            sheet.hidden_rows += [range(row - 1, row)] * bool(_HIDDEN.search(attributes))
        elif _HIDDEN.search(attributes):
            sheet.hidden_columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
    return sheet


def _without_gaps(xml: bytes, rows: list[int], columns: list[int]) -> bytes:
    new_row = {row: index for index, row in enumerate(rows)}
    new_column = {column: index for index, column in enumerate(columns)}
    parts, done = [], 0
    for at in _filled(xml):
        place = cell_name(new_row[int(at[2]) - 1], new_column[_column(at[1])])
        parts += [xml[done : at.start(1)], place.encode()]
        done = at.end()
    # The stated size would have the library set aside memory for the gaps.
    return re.sub(rb"<(?:\w+:)?dimension\b[^>]*/>", b"", b"".join([*parts, xml[done:]]), count=1)


class _OpenDocument:
    """One pass through an ods file, in which a row or cell may stand for many that are alike."""

    def __init__(self, name: str) -> None:
        self._name, self._parser = name, expat.ParserCreate()
        self._sheets: dict[str, Sheet] = {}
        self._gaps: list[int] = []  # Where each run of empty rows begins in the XML
        self._start_sheet(Sheet())

    def inspect(self, xml: bytes) -> tuple[dict[str, Sheet], bytes | None]:
        """Also the XML with each run of empty rows cut to one row, if there are any."""
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(xml, True)
        parts, done = [], 0
        for gap in self._gaps:
            if count := _REPEATED.search(xml, gap):
                parts += [xml[done : count.start()], b"1"]
                done = count.end()
        return self._sheets, b"".join([*parts, xml[done:]]) if parts else None

    def _start_sheet(self, sheet: Sheet) -> None:
        self._sheet, self._rows, self._loaded = sheet, range(0), list[int]()
        self._column = self._described = self._widest = self._row_begins = 0
        self._empty = True
        sheet.rows = self._loaded

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        hidden = attributes.get("table:visibility", "visible") != "visible"
        columns = int(attributes.get("table:number-columns-repeated", 1))
        if tag == "table:table":
            self._start_sheet(self._sheets.setdefault(attributes.get("table:name", ""), Sheet()))
        elif tag == "table:table-column":
            first, self._described = self._described, self._described + columns
            self._sheet.hidden_columns += [range(first, self._described)] * hidden
        elif tag == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self._rows = range(self._rows.stop, self._rows.stop + count)
            self._column, self._empty, self._row_begins = 0, True, self._parser.CurrentByteIndex
            self._sheet.hidden_rows += [self._rows] * hidden
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += columns
            self._cells(range(self._column - columns, self._column), attributes)

    def _cells(self, columns: range, attributes: dict[str, str]) -> None:
        error = attributes.get("calcext:value-type") == "error"
        if not (error or "office:value-type" in attributes or "office:value" in attributes):
            return
        self._empty, self._widest = False, max(self._widest, columns.stop)
        try:
            _check_extent(self._name, self._rows.stop, self._widest)
        except InputError as refusal:
            raise _too_far(refusal, (self._rows[-1], columns[-1])) from None
        if error:
            rows = range(len(self._loaded), len(self._loaded) + len(self._rows))
            self._sheet.errors |= {(row, column): "#ERROR!" for row in rows for column in columns}
        tall = int(attributes.get("table:number-rows-spanned", 1))
        wide = int(attributes.get("table:number-columns-spanned", 1))
        if min(tall, wide) > 0 and tall * wide > 1:
            top = self._rows.start
            self._sheet.merged += [
                MergedRange(range(top, top + tall), range(c, c + wide)) for c in columns
            ]

    def _end(self, tag: str) -> None:
        if tag == "table:table-row":
            self._loaded += self._rows[:1] if self._empty else self._rows
            self._gaps += [self._row_begins] * (self._empty and len(self._rows) > 1)
