"""Opens a table, whatever its format. A file's content decides that, and not its name."""

import hashlib
import os
from pathlib import Path

import numpy as np
import pandas as pd

from scotfarm.errors import InputError
from scotfarm.tables.compressed import unpack
from scotfarm.tables.delimited import read_delimited
from scotfarm.tables.frames import STATISTICAL, read_frame, read_parquet, read_statistical
from scotfarm.tables.table import Reading, Recogniser, Table
from scotfarm.tables.text import read_bytes
from scotfarm.tables.workbook import read_workbook

TableSource = str | os.PathLike[str] | pd.DataFrame
# By these, the tables in a folder are told from its other files.
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet")

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_table(source: TableSource, recognise: Recogniser, reading: Reading) -> Table:
    """The table in a file or DataFrame.

    `recognise` finds the header among titles, and the table among sheets.
    """
    no_rows = np.zeros(0, dtype=np.int64)
    if isinstance(source, pd.DataFrame):
        return read_frame(source, Table("DataFrame", "", {}, no_rows, reading))
    content = read_bytes(Path(source))
    blank = Table(os.fspath(source), hashlib.sha256(content).hexdigest(), {}, no_rows, reading)
    try:
        return _read_content(*unpack(content, blank.name), blank, recognise)
    except MemoryError:
        raise InputError(f"{blank.name}: is too large for the memory that is free.") from None


def _read_content(content: bytes, file_name: str, blank: Table, recognise: Recogniser) -> Table:
    if (suffix := Path(file_name).suffix.lower()) in STATISTICAL:
        return read_statistical(content, suffix, blank)
    if content.startswith(b"PAR1") and (content.endswith(b"PAR1") or b"\0" in content[:1000]):
        return read_parquet(content, blank)
    if content.startswith(_WORKBOOKS):
        return read_workbook(content, blank, recognise)
    return read_delimited(content, blank, recognise)
