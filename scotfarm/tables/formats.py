"""Finds the cells of an xlsx file whose unit is shown only by their number format."""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from xml.etree import ElementTree

from scotfarm.notices import Notice
from scotfarm.tables.table import Table

_STYLES = "xl/styles.xml"
_BUILT_IN = {"9": "0%", "10": "0.00%"}
# What a format shows, and how a header may say the same
_SIGNS = {"%": r"%|per ?cent|pct|share|change", "€": r"€|eur", "$": r"\$|usd|dollar"}
_NUMBER = re.compile(rb"""<(?:\w+:)?c\s(?![^>]*\bt=["'](?:s|inlineStr))([^>]*)(?<!/)>""")


def signed_styles(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """By the number of each style that shows a percentage or a foreign currency, its sign."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
    return {
        str(number).encode(): sign[0]
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        # The dollar in [$£-809] only opens the name of a currency.
        if (sign := re.search(r"[%€]|(?<!\[)\$", codes.get(style.get("numFmtId", ""), "")))
    }


def signed_cells(xml: bytes, styles: Mapping[bytes, str]) -> Iterator[tuple[bytes, int, str]]:
    """The column's letters, the row and the sign of each figure that has one of these styles."""
    for cell in _NUMBER.finditer(xml) if styles else ():
        style = re.search(rb"""\bs=["'](\d+)""", cell[1])
        if style and style[1] in styles and (at := re.search(rb"\br=.([A-Z]+)(\d+)", cell[1])):
            yield at[1], int(at[2]), styles[style[1]]


def format_warnings(
    signs: Mapping[tuple[int, str], int], headers: Sequence[str], table: Table
) -> Iterator[Notice]:
    """A warning for each sign that a column shows and its header does not state.

    `signs` gives, by column from 0 and sign, the last row that shows it.
    """
    for sign, stated in _SIGNS.items():
        columns = [
            f"'{header}'"
            for column, header in enumerate(headers)
            if header and signs.get((column, sign), 0) >= table.rows[0]
            if not re.search(stated, header, re.I)
        ]
        if columns:
            yield Notice(
                "table.number_format",
                f"a number format shows '{sign}' under {', '.join(columns[:8])}, but formats are "
                "not read. If that is the unit of figures that are used, write it in the table",
            )
