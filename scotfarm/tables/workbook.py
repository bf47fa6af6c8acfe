"""Excel and OpenDocument workbooks."""

import io
from dataclasses import replace
from typing import Any

from scotfarm.errors import InputError, suggest
from scotfarm.tables.archive import inspect
from scotfarm.tables.grid import Grid, cut_table, find_header, make_grid, top_rows
from scotfarm.tables.table import Recogniser, Table

Rows = list[list[Any]]


def read_workbook(content: bytes, blank: Table, recognise: Recogniser) -> Table:
    name, reading = blank.name, blank.reading
    try:
        sheets = _zipped(content, name) if content.startswith(b"PK") else _xls(content)
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail in any way inside a library.
        raise InputError(
            f"{name}: is damaged, locked or not a workbook ({error}). Save it again as xlsx."
        ) from error
    if reading.sheet is not None:
        if reading.sheet not in sheets:
            raise InputError(
                f"{name}: has no sheet '{reading.sheet}'.{suggest(reading.sheet, sheets)} "
                f"Its sheets are {', '.join(sheets)}."
            )
        sheets = {reading.sheet: sheets[reading.sheet]}
    grids: dict[str, Grid] = {s: make_grid(name, rows, typed=True) for s, rows in sheets.items()}
    headers = {sheet: find_header(top_rows(grid), recognise) for sheet, grid in grids.items()}
    if not headers:
        raise InputError(f"{name}: has no sheets.")
    if len(likely := [sheet for sheet, (score, _) in headers.items() if score > 1]) > 1:
        raise InputError(
            f"{name}: the table could be on any of the sheets {', '.join(likely)}. "
            f"Choose one with {reading.flag('sheet', 'NAME')}."
        )
    sheet = max(headers, key=lambda each: (headers[each][0], grids[each].lengths.sum()))
    if len(sheets) > 1 or reading.sheet:
        blank = replace(blank, name=f"{name}, sheet '{sheet}'")
    return cut_table(grids[sheet], headers[sheet][1], replace(blank, sheet=sheet))


def _zipped(content: bytes, name: str) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    errors = inspect(content, name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {}
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            rows: Rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            if broken := errors.get(sheet.name):
                width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column in broken))
                rows += [[] for _ in range(len(rows), max(broken)[0] + 1)]
                rows = [row + [""] * (width - len(row)) for row in rows]
                for (row, column), error in broken.items():
                    rows[row][column] = error
            sheets[sheet.name] = rows
    return sheets


def _xls(content: bytes) -> dict[str, Rows]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode).date()
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return {s.name: [[value(cell) for cell in row] for row in s.get_rows()] for s in book.sheets()}
