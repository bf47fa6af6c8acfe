"""Numbers as people write them. The decimal mark is decided once for a whole table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.tables.table import Reading, Strings, Table, either, mask


class Mark(IntEnum):
    """What a cell holds: a number, or the reason why it is not one."""

    NUMBER = 0
    EMPTY = 1
    DASH = 2
    WITHHELD = 3
    WORDS = 4
    INFINITE = 5
    HUGE = 6
    OTHER_DECIMAL = 7


CAUSES = {
    Mark.EMPTY: "is empty",
    Mark.DASH: "is a dash",
    Mark.WITHHELD: "is suppressed or not available, and cannot be taken as zero",
    Mark.WORDS: "is not a number",
    Mark.INFINITE: "is infinite",
    Mark.HUGE: "is too large",
    Mark.OTHER_DECIMAL: "has a different decimal mark from the rest of the file",
}

_LARGEST = 1e9  # No farm figure is this large, and the solver cannot mix it with small ones.
_DASH = "^[£€]? *(?:[-\u2010-\u2015\u2212]{1,2}|(?i:nil))$"
_WITHHELD = (
    r"^(?i:n/a|n\.a\.?|na|#n/a|\.(?: ?\.){0,2}|…|:|\*|\[[xc]\]|[xc]|null|suppressed|confidential"
    r"|not available)$"
)
_INFINITE = r"^(?i:[+-]?(?:inf|infinity|\x{221e}))$"
_EITHER = r"^-?[1-9]\d{0,2}[.,]\d{3}$"  # 1.234 and 1,234
# Anything that was meant as a number, whether or not it can be read
FIGURE = r"^(?:[^\pL\d]|GBP|EUR)*\d[\d.,'\x{2019}\pZ]*(?:[eE][+-]?\d+)?(?:[^\pL\d]|GBP|EUR)*$"
_IN_PLACE_OF_A_FIGURE = rf"{_DASH}|{_WITHHELD}|^#[A-Z/0]+[!?]$"
_BARE = re.compile(r"-?[0-9][0-9.,]*")
_MAY_BE_A_FIGURE = re.compile(r"(?:[\W_]|GBP|EUR)*\d.*", re.ASCII | re.DOTALL)
_NO_LABEL = re.compile(rf"^$|{_IN_PLACE_OF_A_FIGURE}|^[0-9]+ [^\W\d_]+$")


def _form(decimal: str, thousands: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|[1-9]\d{{0,2}}(?:[ ']\d{{3}})+)"
    return rf"^-?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?$"


_FORMS = {"point": _form(".", ","), "comma": _form(",", ".")}


@dataclass(frozen=True)
class Numbers:
    """One column as numbers, with the `Mark` of each cell."""

    values: NDArray[np.float64]  # NaN where there is none
    marks: NDArray[np.int8]


def read_numbers(
    table: Table, currencies: Mapping[str, str], largest: float = _LARGEST
) -> dict[str, Numbers]:
    """The numbers in some columns, by header.

    `currencies` has each column's header, with the currency sign that its cells may carry, if any.
    """
    plain = {header: _plain(table.columns[header]) for header in currencies}
    odd = {
        header: _bare(table.columns[header], currencies[header])
        for header, values in plain.items()
        if values is None
    }
    commas = any(pc.any(pc.match_substring(cells, ",")).as_py() for cells in odd.values())
    decimal: str | None = table.reading.decimal
    if decimal is None and (commas or not table.usually_point):
        decimal = _decimal_mark(table, {h: odd.get(h, table.columns[h]) for h in currencies})
    found = {}
    for header, values in plain.items():
        if values is None or decimal == "comma":
            cells = odd.get(header, table.columns[header])
            values, marks = _parse(table, header, cells, decimal or "point")
        else:
            marks = np.isnan(values).astype(np.int8)  # Mark.EMPTY
        marks[np.abs(values) > largest] = Mark.HUGE
        marks[np.isinf(values)] = Mark.INFINITE
        found[header] = Numbers(np.where(marks == Mark.NUMBER, values + 0.0, np.nan), marks)
    return found


def has_figure(cells: Strings) -> bool:
    """Whether any cell was meant as a number, whether or not it can be read."""
    # The first few usually settle it, and compiling the pattern for each column is slow.
    first = cells.slice(0, 20).to_pylist()
    if any(map(_BARE.fullmatch, first)):
        return True
    if len(cells) == len(first) and not any(map(_MAY_BE_A_FIGURE.fullmatch, first)):
        return False
    return bool(_matches(cells, r"\d").any() and _matches(cells, FIGURE).any())


def has_entry(cells: Sequence[str]) -> bool:
    """Whether any cell is a figure, or a mark such as n/a that stands for one."""
    entry = f"{FIGURE}|{_IN_PLACE_OF_A_FIGURE}"
    return bool(_matches(pa.array(cells, pa.large_string()), entry).any())


def is_numeric(cells: Strings) -> bool:
    """Whether a column holds figures and not labels.

    One figure is enough, as a herd that few farms keep may be 'none' on all the rest.
    """
    if has_figure(cells):
        return True
    return all(_NO_LABEL.search(cell.as_py()) for cell in pc.unique(cells))


def _plain(cells: Strings) -> NDArray[np.float64] | None:
    """Reads quickly a column of nothing but bare numbers and gaps. Any other gives None."""
    try:
        values = either(mask(pc.not_equal(cells, "")), cells).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return None if pc.any(pc.is_nan(values)).as_py() else values.to_numpy(zero_copy_only=False)


def _bare(cells: Strings, currency: str) -> Strings:
    """The cells without the currency sign, and with a plain minus in front of a negative."""
    money = {"£": "£|GBP", "€": "€|EUR"}.get(currency)
    steps = [(r"^['+]+(.)", r"\1"), (r"[\x{a0}\x{202f}\x{2009}]", " "), (r"\x{2019}", "'")]
    steps += [(rf" *(?:{money}) *", "")] if money else []
    steps += [(r"^(?:\( *(\d.*?) *\)|[\x{2212}\x{2013}-] *(\d.*)|(\d[\d., ]*)-)$", r"-\1\2\3")]
    if pc.any(pc.match_substring_regex(cells, r"[^\d.,]")).as_py():
        for pattern, replacement in steps:
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def _matches(cells: Strings, pattern: str) -> Mask:
    if not len(cells):  # Arrow would still compile the pattern.
        return np.zeros(0, dtype=bool)
    return mask(pc.match_substring_regex(cells, pattern))


def _decimal_mark(table: Table, columns: Mapping[str, Strings]) -> str:
    """The table's decimal mark, as shown by the cells that can be read only one way.

    If those do not show it, a table with a cell that could be read both ways is refused.
    """
    votes = {"point": 0, "comma": 0}
    unclear = None
    for header, cells in columns.items():
        written = _matches(cells, "[.,]") & ~table.stored_as_number.get(header, np.False_)
        (at,) = np.nonzero(written)
        point, comma = (_matches(cells.take(at), _FORMS[mark]) for mark in votes)
        votes["point"] += int((point & ~comma).sum())
        votes["comma"] += int((comma & ~point).sum())
        if unclear is None and (either := _matches(cells.take(at), _EITHER)).any():
            unclear = header, int(at[either.argmax()])
    if unclear and min(votes.values()) == max(votes.values()) == 0:
        pounds = any(_matches(table.columns[h], r"£ *[\d,]+,\d{3}\b").any() for h in columns)
        if table.usually_point or pounds:
            return "point"
    # One stray 12,5 must not turn every 1.234 in a file of commas into a thousand.
    doubtful = min(votes.values()) > 0 or (table.usually_point and votes["comma"] == 1)
    if unclear and (doubtful or not any(votes.values())):
        advice = _decimal_advice(table.reading, columns[unclear[0]][unclear[1]].as_py())
        raise InputError(
            f"{table.place(*unclear)}: in '{table.cell(*unclear)}' the mark may be for decimals or "
            f"thousands. {advice}"
        )
    return "comma" if votes["comma"] > votes["point"] else "point"


def _decimal_advice(reading: Reading, number: str) -> str:
    """How a user can say what the mark in a number such as 1.234 is for."""
    point, comma = (reading.flag("decimal", mark) for mark in _FORMS)
    if point:
        return f"Say which with {point} or {comma}."
    whole = number.replace(".", "").replace(",", "")
    return f"Write it as {number}0 if it is for decimals, or as {whole} if it is for thousands."


def _parse(
    table: Table, header: str, cells: Strings, decimal: str
) -> tuple[NDArray[np.float64], NDArray[np.int8]]:
    written = table.columns[header]
    stored = table.stored_as_number.get(header, np.zeros(len(cells), dtype=bool))
    stored = stored & mask(pc.not_equal(written, ""))
    good = _matches(cells, _FORMS[decimal]) & ~stored
    digits = either(good, cells)
    digits = pc.replace_substring_regex(digits, "[, ']" if decimal == "point" else "[. ']", "")
    digits = either(stored, written, pc.replace_substring(digits, ",", "."))
    values = digits.cast(pa.float64()).to_numpy(zero_copy_only=False)
    (at,) = np.nonzero(~(good | stored))
    rest, other = written.take(at), "comma" if decimal == "point" else "point"
    tests = {
        Mark.EMPTY: _matches(rest, "^$"),
        Mark.DASH: _matches(rest, _DASH),
        Mark.WITHHELD: _matches(rest, _WITHHELD),
        Mark.INFINITE: _matches(rest, _INFINITE),
        Mark.OTHER_DECIMAL: _matches(cells.take(at), _FORMS[other]),
    }
    marks = np.zeros(len(cells), dtype=np.int8)
    marks[at] = np.select(list(tests.values()), list(tests), Mark.WORDS)
    return values, marks
