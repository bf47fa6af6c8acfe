"""Reads a folder of a user's own tables, and checks their rows as ours are checked."""

import re
from collections.abc import Callable
from pathlib import Path

from scotfarm import data
from scotfarm.data import TableRow, checks
from scotfarm.data.in_use import KEYS, OwnTables, key_of, using
from scotfarm.errors import InputError, suggest
from scotfarm.files import is_folder
from scotfarm.tables.columns import Columns
from scotfarm.tables.numbers import CAUSES, Mark, read_numbers
from scotfarm.tables.read import TABLE_SUFFIXES
from scotfarm.tables.table import cell_text

# These belong to the figure itself, so a row that replaces ours never takes them from ours.
_NOT_INHERITED = ("value", "index", "year", "source", "note")
_FOR_A_NEW_PARAMETER = {"least": "0", "most": "inf", "stage": "model", "meaning": "A user's own"}


def read_data_folder(folder: str | None) -> OwnTables:
    """The rows of every table in the folder. With no folder there are none."""
    if folder is None:
        return OwnTables()
    files = {name: _open(name, path) for name, path in _table_files(Path(folder)).items()}
    rows = {name: _rows(name, file) for name, file in files.items()}
    tables = OwnTables(rows, folder, {file.file: file.table.sha256 for file in files.values()})

    def require(check: Callable[[str, TableRow], checks.Faults]) -> None:
        for name, own in rows.items():
            for index, row in enumerate(own):
                for column, cause in check(name, row):
                    raise files[name].error(column, index, cause)

    require(checks.cell_faults)
    with using(tables):
        require(checks.faults)
    return tables


def _table_files(folder: Path) -> dict[str, Path]:
    """The file for each table, in the order of checking. One with an unknown name is refused."""
    if not is_folder(folder):
        raise InputError(f"data.folder: {folder} is not a folder.")
    found: dict[str, Path] = {}
    for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
        hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        if hidden or path.suffix.lower() not in TABLE_SUFFIXES:
            continue
        name = path.relative_to(folder).with_suffix("").as_posix().lower()
        if name not in KEYS:
            hint = suggest(name, KEYS) or f" Those are {', '.join(KEYS)}."
            raise InputError(f"{path}: is not a table that data.folder can change.{hint}")
        if found.setdefault(name, path) != path:
            raise InputError(f"{path}: and {found[name].name} are the same table. Keep one.")
    if not found:
        raise InputError(f"data.folder: {folder} has no table, such as parameters.csv.")
    return {name: found[name] for name in KEYS if name in found}


def _open(name: str, path: Path) -> Columns:
    file = Columns(path, list(data.bundled(name)[0]), required=KEYS[name])
    for row, text in file.table.footnotes:
        if re.match(r"[a-z_]+[._]\w", text):  # It opens with a name, so it is no note.
            raise InputError(f"{path}, row {row}: '{text}' is not a whole row of the table.")
    return file


def _rows(name: str, file: Columns) -> list[TableRow]:
    """Each row with all of the table's columns. An empty cell keeps what our row has."""
    cells = {column: file.text(column) for column in data.bundled(name)[0]}
    numeric = {file.headers[c]: c for c in checks.numeric_columns(name) if c in file}
    for header, found in read_numbers(file.table, dict.fromkeys(numeric, "£")).items():
        column = numeric[header]
        for index, (value, mark) in enumerate(zip(found.values.tolist(), found.marks, strict=True)):
            if mark == Mark.NUMBER:
                cells[column][index] = cell_text(value)
            elif mark != Mark.EMPTY and not checks.is_number(cells[column][index]):
                raise file.error(column, index, CAUSES.get(Mark(mark), "is not a number"))
    rows: dict[tuple[str, ...], TableRow] = {}
    for index in range(file.size):
        given = {column: own[index] for column, own in cells.items()}
        key = key_of(name, given)
        if key in rows:
            raise file.error(KEYS[name][-1], index, "is given twice")
        ours = checks.bundled_rows(name).get(
            key, _FOR_A_NEW_PARAMETER if name == "parameters" else {}
        )
        rows[key] = {
            column: cell or ("" if column in _NOT_INHERITED else ours.get(column, ""))
            for column, cell in given.items()
        }
    return list(rows.values())
