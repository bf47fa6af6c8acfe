"""Writes workbooks that have merged cells and hidden parts, in each format."""

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.support.saving import is_number


def write_xlsx(path, cells, merged, hidden_rows, hidden_columns, name, hidden):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write(0, 0, "About")
        sheet = book.add_worksheet(name)
        for top, bottom, left, right in merged:
            sheet.merge_range(top, left, bottom, right, "", book.add_format())
        for place, cell in cells.items():
            sheet.write(*place, cell)
        for row in hidden_rows:
            sheet.set_row(row, options={"hidden": True})
        for column in hidden_columns:
            sheet.set_column(column, column, options={"hidden": True})
        if hidden:
            sheet.hide()


def write_xls(path, cells, merged, hidden_rows, hidden_columns, name, hidden):
    book = xlwt.Workbook()
    book.add_sheet("Cover").write(0, 0, "About")
    sheet = book.add_sheet(name, cell_overwrite_ok=True)
    for block in merged:
        sheet.merge(*block)
    for place, cell in cells.items():
        sheet.write(*place, cell)
    for row in hidden_rows:
        sheet.row(row).hidden = True
    for column in hidden_columns:
        sheet.col(column).hidden = True
    sheet.visibility = int(hidden)
    book.save(str(path))


def write_ods(path, cells, merged, hidden_rows, hidden_columns, name, hidden):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name=name)
    width, done = max(column for _, column in cells) + 1, 0
    for column in range(width):
        shown = "collapse" if column in hidden_columns else "visible"
        sheet.addElement(table.TableColumn(visibility=shown))
    spans = {
        (top, left): {"numberrowsspanned": low - top + 1, "numbercolumnsspanned": right - left + 1}
        for top, low, left, right in merged
    }
    for row in sorted({row for row, _ in cells}):
        if row > done:
            sheet.addElement(gap := table.TableRow(numberrowsrepeated=row - done))
            gap.addElement(table.TableCell())
        line = table.TableRow(visibility="filter" if row in hidden_rows else "visible")
        for column in range(width):
            value, span = cells.get((row, column)), spans.get((row, column), {})
            if is_number(value):
                cell = table.TableCell(valuetype="float", value=value, **span)
            elif value:
                cell = table.TableCell(valuetype="string", **span)
                cell.addElement(text.P(text=value))
            else:
                cell = table.TableCell()
            line.addElement(cell)
        sheet.addElement(line)
        done = row + 1
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


def write_workbook(path, rows, merged=(), hidden_rows=(), hidden_columns=(), name="Farms", **more):
    """Each merged block is its top and bottom rows, and its left and right columns, from 0."""
    cells = {
        (row, column): cell
        for row, line in enumerate(rows)
        for column, cell in enumerate(line)
        if cell is not None
    } | more.get("cells", {})
    hidden = more.get("hidden", False)
    WRITERS[path.suffix[1:]](path, cells, merged, hidden_rows, hidden_columns, name, hidden)
    return path
