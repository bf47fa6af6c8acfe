"""The Scottish Farm Business Survey's folder of SAS tables, joined into one row a farm and year."""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.survey.reading.layout import Layout, key
from scotfarm.tables.read import read_table
from scotfarm.tables.table import Reading, Strings, Table, mask
from scotfarm.tables.text import parse_year

_FILE = re.compile(r"so_y(\d{4})_([a-z0-9]+)\.sas7bdat")
_WEIGHTS = "new_weights.sas7bdat"
_ID = "fa_id"


def read_folder(folder: Path, layout: Layout, reading: Reading, year: str | None) -> Table:
    """The folder's tables, joined into one.

    A file holds two sample years, and the later file has a year's final figures.
    """
    try:
        paths = {path.name.lower(): path for path in folder.iterdir()}
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from error
    tables = {
        (int(m[1]), m[2]): path for name, path in paths.items() if (m := _FILE.fullmatch(name))
    }
    editions = sorted(edition for edition, kind in tables if kind == "fa")
    if not editions:
        raise InputError(
            f"{folder}: cannot be read: it is a folder, and has no so_yYYYY_fa.sas7bdat."
        )
    edition = editions[-1]
    if year not in (None, "latest"):
        try:
            sample = parse_year(str(year)) + 1
        except ValueError as error:
            raise InputError(f"--only year={year}: {error}.") from None
        edition = next((each for each in (sample + 1, sample) if each in editions), edition)
    farms = _read(tables[edition, "fa"], reading)
    columns, hashes, notes = dict(farms.columns), [farms.sha256], []
    for kind, code_column in layout.tables.items():
        if (edition, kind) not in tables:
            raise InputError(
                f"{folder}: lacks so_y{edition}_{kind}.sas7bdat, which the model needs."
            )
        long = _read(tables[edition, kind], reading)
        hashes.append(long.sha256)
        for name in dict.fromkeys(layout.headers()):
            if name.startswith(f"{kind}."):
                _, column, code = name.split(".")
                rows = long.take(mask(pc.equal(pc.utf8_upper(_column(long, code_column)), code)))
                columns[name] = _looked_up(farms, rows, column, absent="0")
                if not len(rows.rows):
                    notes.append(
                        Notice(
                            "farms.code_absent",
                            f"no row of {long.name} has the code {code}, so no farm has any",
                        )
                    )
    if _WEIGHTS in paths:
        weights = _read(paths[_WEIGHTS], reading)
        hashes.append(weights.sha256)
        columns["fbswt"] = _looked_up(farms, weights, "fbswt", absent="")
    else:
        notes.append(
            Notice(
                "farms.no_weights_table",
                f"there is no {_WEIGHTS} beside it, so each row stands for one farm",
            )
        )
    digest = hashlib.sha256("".join(hashes).encode()).hexdigest()
    return replace(farms, columns=columns, sha256=digest, notes=tuple(dict.fromkeys(notes)))


def _read(path: Path, reading: Reading) -> Table:
    return read_table(path, len, reading)


def _column(table: Table, name: str) -> Strings:
    for header, cells in table.columns.items():
        if key(header) == name:
            return cells
    raise InputError(f"{table.name}: has no column '{name}'.")


def _looked_up(farms: Table, other: Table, column: str, absent: str) -> Strings:
    ids = _column(other, _ID)
    first = pc.index_in(ids, value_set=ids).to_numpy()
    for index in np.flatnonzero(first != np.arange(len(ids))):
        raise InputError(
            f"{other.name}, row {other.rows[index]}: a second {column} for farm {ids[index]}."
        )
    found = _column(other, column).take(pc.index_in(_column(farms, _ID), value_set=ids))
    return found.fill_null(pa.scalar(absent, found.type))
