"""Excel and OpenDocument workbooks."""

import io
from dataclasses import replace
from typing import Any

from scotfarm.errors import InputError, suggest
from scotfarm.tables.archive import inspect
from scotfarm.tables.formats import format_warnings
from scotfarm.tables.grid import cut_table, find_header, top_rows
from scotfarm.tables.sheet import MergedRange, Sheet, fill_merged, hidden_parts
from scotfarm.tables.stacked import join_header
from scotfarm.tables.table import Recogniser, Table


def read_workbook(content: bytes, blank: Table, recognise: Recogniser) -> Table:
    """The table on the sheet that the user names, or else on the one with known headers."""
    name, reading = blank.name, blank.reading
    try:
        sheets = _zipped(content, name) if content.startswith(b"PK") else _xls(content)
    except (InputError, MemoryError):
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
    grids = {title: sheet.grid(name) for title, sheet in sheets.items()}
    headers = {title: find_header(top_rows(grid), recognise) for title, grid in grids.items()}
    if not headers:
        raise InputError(f"{name}: has no sheets.")
    if len(likely := [title for title, (score, _) in headers.items() if score > 1]) > 1:
        listed = ", ".join(title + " (hidden)" * sheets[title].hidden for title in likely)
        flag = reading.flag("sheet", "NAME")
        advice = f"Choose one with {flag}" if flag else "Save the right one as a file of its own"
        raise InputError(f"{name}: the table could be on any of the sheets {listed}. {advice}.")
    title = max(headers, key=lambda each: (headers[each][0], grids[each].lengths.sum()))
    if len(sheets) > 1 or reading.sheet:
        name = f"{name}, sheet '{title}'"
    grid, top = join_header(grids[title], headers[title][1], recognise)
    grid, notes = fill_merged(grid, top, sheets[title].merged, name)
    blank = replace(blank, name=name, sheet=title)
    table = cut_table(grid, top, blank)
    hidden = hidden_parts(sheets[title], grid.row(top), table)
    formats = format_warnings(sheets[title].signs, grid.row(top), table)
    return replace(table, notes=(*table.notes, *notes, *hidden, *formats))


def _zipped(content: bytes, name: str) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content, inspected = inspect(content, name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        about.name: replace(
            inspected.get(about.name, Sheet()),
            cells=book.get_sheet_by_name(about.name).to_python(skip_empty_area=False),
            hidden=about.visible != SheetVisibleEnum.Visible,
        )
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    }


def _xls(content: bytes) -> dict[str, Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode).date()
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def as_sheet(own: Any) -> Sheet:
        filled = {
            row: found
            for row, cells in enumerate(own.get_rows())
            if (found := {at: value(cell) for at, cell in enumerate(cells) if cell.value != ""})
        }
        columns = sorted({column for found in filled.values() for column in found})
        merged = (MergedRange(range(*ends[:2]), range(*ends[2:])) for ends in own.merged_cells)
        return Sheet(
            [[found.get(column, "") for column in columns] for found in filled.values()],
            list(filled),
            columns,
            merged=[block for block in merged if all(block)],
            hidden_rows=[range(n, n + 1) for n, row in own.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(n, n + 1) for n, col in own.colinfo_map.items() if col.hidden],
            hidden=bool(own.visibility),
        )

    return {own.name: as_sheet(own) for own in book.sheets()}
