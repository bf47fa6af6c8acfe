"""Writes a table of rows in each way that people and their programs do."""

import csv
import io
from functools import partial

import pandas as pd
import pyreadstat
import xlsxwriter
import xlwt

from tests.support.sas7bdat import write_sas7bdat

TITLES = [["Table 3: farms, 2014-15"], [], ["Prepared for the café's committee"], []]
NOTES = [[], ["Source: our own survey"], ["[c] means confidential"]]


def is_number(cell):
    return isinstance(cell, int | float)


def plain(number):
    return repr(number)


def british(number):
    return f"({-number:,})" if number < 0 else f"{number:,}"


def continental(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def spaced(number):
    return f"{number:,}".translate(str.maketrans(",.-", "\u00a0,\u2212"))


def with_numbers(rows, style):
    return [[style(cell) if is_number(cell) else cell for cell in row] for row in rows]


def padded(rows):
    """As a spreadsheet saves it: with titles, notes, and empty rows and columns."""
    header, first, *rest = ([None, row[0], None, *row[1:]] for row in rows)
    lines = [*TITLES, header, [], first, [], *rest, *NOTES]
    return [[*line, *[None] * (len(header) + 1 - len(line))] for line in lines]


def text(rows, path, delimiter=",", encoding="utf-8", end="\n", style=plain, first="", **options):
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator="\r\n", **options)
    writer.writerows(with_numbers(rows, style))
    path.write_bytes((first + buffer.getvalue()).replace("\r\n", end).encode(encoding))


def xlsx(rows, path, style=None):
    with xlsxwriter.Workbook(
        path, {"strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        book.add_worksheet("Read me").write_column(0, 0, ["About", "farm_id", "year", "ewes"])
        sheet = book.add_worksheet("Data")
        for number, row in enumerate(with_numbers(rows, style) if style else rows):
            sheet.write_row(number, 0, row)


def xls(rows, path):
    book = xlwt.Workbook()
    book.add_sheet("Read me").write(0, 0, "About")
    sheet = book.add_sheet("Data")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(str(path))


def ods(rows, path):
    with pd.ExcelWriter(path, engine="odf") as book:
        pd.DataFrame([["About"]]).to_excel(book, sheet_name="Read me", header=False, index=False)
        pd.DataFrame(rows, dtype=object).to_excel(
            book, sheet_name="Data", header=False, index=False
        )


def as_frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def framed(write):
    return lambda rows, path: write(as_frame(rows), str(path))


def dressed(write):
    return lambda rows, path: write(padded(rows), path)


FORMS = {
    "plain.csv": text,
    "mark.csv": partial(text, encoding="utf-8-sig", end="\r\n"),
    "utf-16.txt": partial(text, delimiter="\t", encoding="utf-16", end="\r\n"),
    "utf-16-unmarked.csv": partial(text, encoding="utf-16-le"),
    "windows.csv": partial(text, encoding="cp1252", end="\r\n"),
    "old-mac.csv": partial(text, end="\r"),
    "tabs.tsv": partial(text, delimiter="\t"),
    "semicolons.csv": partial(text, delimiter=";"),
    "declared.csv": partial(text, delimiter="|", first="sep=|\r\n"),
    "quoted.csv": partial(text, quoting=csv.QUOTE_ALL),
    "british.csv": partial(text, style=british, encoding="cp1252"),
    "continental.csv": partial(text, delimiter=";", style=continental),
    "spaced.csv": partial(text, delimiter=";", style=spaced),
    "titles.csv": dressed(text),
    "ragged-titles.csv": lambda rows, path: text([*TITLES, *rows, *NOTES], path, ";"),
    "plain.xlsx": xlsx,
    "titles.xlsx": dressed(xlsx),
    "as-text.xlsx": partial(xlsx, style=british),
    "misnamed.xls": xlsx,
    "titles.xls": dressed(xls),
    "titles.ods": dressed(ods),
    "plain.parquet": framed(pd.DataFrame.to_parquet),
    "plain.dta": framed(pyreadstat.write_dta),
    "plain.sav": framed(pyreadstat.write_sav),
    "plain.xpt": framed(partial(pyreadstat.write_xport, file_format_version=8)),
    "plain.sas7bdat": framed(write_sas7bdat),
}


def save(rows, folder, form):
    FORMS[form](rows, folder / form)
    return folder / form
