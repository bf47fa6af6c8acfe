"""Starts a mapping file for a table that has names of its own."""

import json
import os
from pathlib import Path

from scotfarm.errors import InputError
from scotfarm.files import write_files
from scotfarm.survey.reading.headers import model_columns
from scotfarm.survey.reading.layout import Layout, Rule
from scotfarm.survey.reading.lookalikes import intended_column
from scotfarm.survey.reading.matching import match_columns
from scotfarm.survey.reading.units import UnitError, in_our_units
from scotfarm.tables.numbers import is_numeric
from scotfarm.tables.table import Table

_OPENING = """\
# Each line gives a model column, and the header in your file that holds it. Lines that start with #
# do nothing: check a guess before you remove its #. A column can also be worked out:
#   grass_ha = { sum = ["Pasture", "Leys"], times = 0.404686 }
# A unit in a header, such as acres or £'000, is converted for you unless the line has `times`.
version = 1

[columns]"""


def write_draft(table: Table, path: Path) -> None:
    """Writes a mapping file for this table, with its guesses commented out."""
    match = match_columns(table, Layout(), (), ())
    known = model_columns(match.own_crops)
    unused = [header for header in table.columns if header not in match.used]
    absent = [column for column in known if column not in match.rules]
    guesses = {
        intended_column(header, absent, is_numeric(table.columns[header])): header
        for header in reversed(unused)
    }
    lines = [_OPENING]
    for column, row in known.items():
        about = f"  # {row['meaning']} ({row['unit']})"
        if column in match.rules:
            lines.append(f"# {column}: read already, from {_quoted(*match.rules[column].sum)}")
        else:
            lines.append(f"# {column} = {_proposal(column, guesses.get(column, ''))}{about}")
    lines += [
        "",
        "# The headers that are not used yet:",
        *(f"#   {_quoted(header)}" for header in unused),
    ]
    if os.path.lexists(path):
        raise InputError(f"{path}: cannot be written: File exists.")
    write_files({path: "\n".join([*lines, ""]).encode()})


def _proposal(column: str, header: str) -> str:
    """The line that would read a header as a model column.

    A unit that cannot be converted leaves a gap that must be filled before the line works.
    """
    try:
        in_our_units(column, Rule(sum={header: 1}), Layout(), {})
    except UnitError:
        return f"{{ sum = {_quoted(header)}, times = ? }}"
    return _quoted(header)


def _quoted(header: str) -> str:
    return json.dumps(header, ensure_ascii=False).replace("\x7f", "\\u007f")
