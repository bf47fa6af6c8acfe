"""Reads CSV files, and text files with other separators."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.tables.grid import Grid, cut_table, find_header, make_grid
from scotfarm.tables.limits import MOST
from scotfarm.tables.stacked import join_header
from scotfarm.tables.table import Recogniser, Table, trimmed
from scotfarm.tables.text import WINDOWS, decode

_DELIMITERS = ",;\t|"
_HEAD = 1_000_000  # Characters, in which the header is looked for
_WIDE = 1000  # Columns. Arrow reserves memory for each one, however few rows there are.
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.I)


def read_delimited(content: bytes, blank: Table, recognise: Recogniser) -> Table:
    """The table in a text file, whose encoding, separator and header row are detected."""
    text, encoding = decode(content, blank.name, blank.reading.encoding)
    notes = []
    if encoding == WINDOWS and not blank.reading.encoding:
        flag = blank.reading.flag("encoding", "NAME")
        advice = f"use {flag}" if flag else "save it as UTF-8"
        notes.append(
            Notice(
                "table.encoding_guessed",
                f"is not UTF-8, so it is read as Windows-1252; if accents are wrong, {advice}",
            )
        )
    text = text.replace("\r\r\n", "\r\n") if "\r\r\n" in text[:_HEAD] else text
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() :].removeprefix("\r").removeprefix("\n")  # Excel hides the line.

    def header(delimiter: str) -> tuple[int, int, int]:
        def rows() -> Iterator[list[str]]:
            with suppress(csv.Error):
                yield from _reader(text[:_HEAD], delimiter, strict=False)

        score, top = find_header(rows(), recognise)
        return score, text[:10_000].count(delimiter), top

    found = {each: header(each) for each in (declared[1] if declared else _DELIMITERS)}
    delimiter = max(found, key=lambda each: found[each][:2])
    grid = _rectangular(text, delimiter)
    grid = grid or make_grid(blank.name, _rows(text, delimiter, blank.name), typed=False)
    blank = replace(blank, usually_point=delimiter == ",", notes=tuple(notes))
    return cut_table(*join_header(grid, found[delimiter][2], recognise), blank)


def _rectangular(text: str, delimiter: str) -> Grid | None:
    """Reads quickly a file with one row on each line and as many cells in every row."""
    content = text.rstrip("\r\n").encode()
    lines = content.count(b"\n") + 1
    quoted = '"' in text
    if not delimiter.isascii() or (quoted and (text.count('"') % 2 or f'{delimiter} "' in text)):
        return None
    width = 0
    with suppress(csv.Error):
        width = len(next(_reader(text[:_HEAD], delimiter, strict=False), []))
    if not 1 < width <= MOST["columns"] or lines * width > MOST["cells"] or lines > MOST["rows"]:
        return None
    if width > max(lines, _WIDE):
        return None
    names = [str(column) for column in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines:
        return None
    return Grid([trimmed(cells.combine_chunks()) for cells in table.columns], np.full(lines, width))


def _reader(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, strict=strict, skipinitialspace=True)


def _rows(text: str, delimiter: str, name: str) -> Iterator[list[str]]:
    """The rows, read strictly since an unclosed quotation mark would swallow those after it."""
    done = 0
    try:
        for done, row in enumerate(_reader(text, delimiter, strict=True), 1):  # noqa: B007
            yield row
    except csv.Error as error:
        raise InputError(
            f"{name}, row {done + 1}: not valid CSV; look for a stray quotation mark ({error})."
        ) from error
