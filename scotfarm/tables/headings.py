"""The rows under a header that are headings too: a row of units, and the header again."""

import re
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.tables.numbers import FIGURE, has_figure
from scotfarm.tables.table import Strings, Titles, mask
from scotfarm.tables.text import plain_name

Rows = NDArray[np.intp]

_THOUSANDS = r"['\u2018\u2019]?000['\u2019]?s?"
_SCALE = rf"(?:{_THOUSANDS}|thousands?|millions?)"
_MONEY = r"(?:[£€]|gbp|eur|euros?|pounds)"
_MEASURE = (
    r"(?:ha|hectares?|ac|acres?|head|hd|nos?\.?|numbers?|lu|litres?|l|kg|t|tonnes?|fte|awu|hours"
    r"|hrs|p|pence|ppl|%)"
)
_UNIT = re.compile(
    rf"[(\[]?(?:{_MONEY} ?(?:{_SCALE}|[km]|1,?000s?)?|(?:{_SCALE}|[km]) ?{_MONEY}"
    rf"|(?:{_SCALE} ?)?{_MEASURE}|{_SCALE})(?: ?(?:/|per ) ?\w+)?[)\]]?",
    re.I,
)
_UNITS_LABEL = re.compile(r"[(\[]?units?( of measure\w*)?[:)\]]?", re.I)
_NO_UNIT = re.compile(r"[\W_]*(text|code|id|name|label|type|year|yyyy|n/?a|none)?[\W_]*", re.I)
_LEADING = 3  # The columns in which a repeated header is looked for


def under_header(
    name: str, headers: Sequence[str], columns: Sequence[Strings], body: Rows, first_row: int
) -> tuple[list[str], Rows]:
    """The headers with their units, and the rows that are not headings."""
    if not len(body):
        return list(headers), body
    whole = _with_units(headers, columns, body)
    body = body[1:] if whole else body
    dropped = []
    # Files that were joined end to end repeat their header.
    repeats = _like_headers(headers, columns, body).tolist()
    if repeats and not any(map(has_figure, columns)):
        repeats = []  # In a table of words, any row may look like a header.
    for at in repeats:
        _require_same(name, body[at] + first_row, headers, _row(columns, body[at]))
        dropped.append(at)
        if at + 1 < len(body) and (again := _with_units(headers, columns, body[at + 1 :])):
            _require_same(name, body[at + 1] + first_row, whole or headers, again)
            dropped.append(at + 1)
    return whole or list(headers), np.delete(body, dropped)


def over_columns(rows: Sequence[Sequence[str]], width: int) -> list[Titles]:
    """The headings above each column. One holds up to the next filled cell on its right."""
    over: list[Titles] = [()] * width
    for number, row in enumerate(rows, 1):
        heading = ""
        for index in range(width):
            heading = (row[index] if index < len(row) else "") or heading
            if heading:
                over[index] += ((number, heading),)
    return over


def _row(columns: Sequence[Strings], index: int) -> list[str]:
    return [cells[index].as_py() for cells in columns]


def _with_units(headers: Sequence[str], columns: Sequence[Strings], body: Rows) -> list[str] | None:
    """The headers with their units, if the first row is one of units.

    A unit that is not known is kept, to be refused later.
    """
    row = _row(columns, body[0])[: len(headers)]
    units = [cell for cell in row if _UNIT.fullmatch(cell)]
    others = [cell for cell in row if cell and cell not in units]
    labelled = bool(others) and bool(_UNITS_LABEL.fullmatch(others[0]))
    figures = (re.search(r"^[\W\d]*\d[\W\d]*$" if labelled else r"\d", cell) for cell in others)
    if not (units or labelled) or any(figures):
        return None
    numeric = [has_figure(cells.take(body[1:])) for cells in columns[: len(headers)]]
    # A farm's row can have 'no' or 'T' in it, but not 'acres' where the others have figures.
    telling = any(
        figure and cell in units and not re.fullmatch(r"no|\w", cell, re.I)
        for cell, figure in zip(row, numeric, strict=True)
    )
    if not (labelled or telling or not others or _NO_UNIT.fullmatch(row[0])):
        return None
    whole = list(headers)
    for index, (header, cell) in enumerate(zip(headers, row, strict=True)):
        empty = _NO_UNIT.fullmatch(cell) or _UNITS_LABEL.fullmatch(cell) or _same(cell, header)
        if header and (cell in units or (numeric[index] and not empty)):
            unit = cell.strip("()[]")
            # Price files know a unit from a name by its stroke.
            whole[index] += " (p/l)" if unit.lower() == "ppl" else f" ({unit})"
    return whole


def _squeezed(cells: Strings) -> Strings:
    for mark in ' _"':
        cells = pc.replace_substring(cells, mark, "")
    return pc.ascii_lower(cells)


def _like_headers(headers: Sequence[str], columns: Sequence[Strings], body: Rows) -> Rows:
    """Places in the body of the rows that are mostly filled, with headers and with no figure."""
    named = [index for index, header in enumerate(headers) if header]
    if len(named) < 2:
        return body[:0]
    names = _squeezed(pa.array([headers[index] for index in named], pa.large_string()))
    leading = (pc.is_in(_squeezed(columns[index]), names) for index in named[:_LEADING])
    (at,) = np.nonzero(np.any([mask(flags) for flags in leading], axis=0)[body])
    # All the columns at once, as each pattern is compiled afresh for every call.
    rows = pa.array(body[at])
    cells = pa.concat_arrays([column.take(rows) for column in columns])
    header = mask(pc.is_in(_squeezed(cells), names))
    year = mask(pc.match_substring_regex(cells, r"^(19|20)\d\d$"))  # Years may be headers.
    figure = mask(pc.match_substring_regex(cells, FIGURE)) & ~header & ~year
    filled, known, figures = (
        flags.reshape(len(columns), len(at)).sum(axis=0)
        for flags in (mask(pc.not_equal(cells, "")), header, figure)
    )
    opens_alike = mask(pc.equal(_squeezed(columns[named[0]].take(body[at])), names[0]))
    alike: Mask = (figures == 0) & (2 * filled > len(named)) & (opens_alike | (known > 1))
    return at[alike]


def _same(one: str, other: str) -> bool:
    return plain_name(one.strip('"')) == plain_name(other.strip('"'))


def _require_same(name: str, row: int, first: Sequence[str], again: Sequence[str]) -> None:
    for index, (one, other) in enumerate(zip_longest(first, again, fillvalue="")):
        if not _same(one, other):
            raise InputError(
                f"{name}, row {row}, column {index + 1}: a second header has '{other}' where the "
                f"first has '{one}', so the rows below it would be misread. Give both parts the "
                "same columns and units, or put them in separate files."
            )
