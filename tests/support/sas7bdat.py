"""Write small SAS data sets for the tests, because no library can.

The files are 32-bit, little-endian, uncompressed and in UTF-8. They hold only the fields that
pandas and pyreadstat need, so SAS itself may refuse them.
"""

import struct
from itertools import accumulate
from numbers import Real
from pathlib import Path
from string import ascii_uppercase

import pandas as pd

MAGIC = bytes(12) + bytes.fromhex("c2ea8160 b31411cf bd920800 09c7318c 181f1011")
HEADER_SIZE, PAGE_HEAD_SIZE, POINTER_SIZE = 1024, 24, 12
META_PAGE, DATA_PAGE = 0x0000, 0x0100
NUMBER, TEXT = 1, 2
# Every missing value is a NaN. Its sixth byte tells them apart.
MISSING = {
    "." + letter: bytes(5) + bytes([0xFE - n, 0xFF, 0xFF])
    for n, letter in enumerate(["", *ascii_uppercase])
}


def write_sas7bdat(frame, path):
    """Write `frame`, without its index, to `path`.

    In an object column that otherwise holds numbers, ".A" to ".Z" are special missing values.
    In a column with no number, or with any other text, they are text.
    """
    names = [str(name).encode() for name in frame.columns]
    if frame.empty or not all(1 <= len(name) <= 32 for name in names):
        raise ValueError("A SAS file needs a row, a column, and names of 1 to 32 bytes.")
    kinds, columns = zip(*(_encode(column) for _, column in frame.items()), strict=True)
    widths = [len(cells[0]) for cells in columns]
    rows = [b"".join(cells) for cells in zip(*columns, strict=True)]
    subheaders = _subheaders(names, kinds, widths, len(rows))

    # Pages grow to fit, so that neither the metadata nor a row has to be split.
    needed = PAGE_HEAD_SIZE + max(sum(POINTER_SIZE + len(s) for s in subheaders), sum(widths))
    size = needed + -needed % 4096
    per_page = (size - PAGE_HEAD_SIZE) // sum(widths)
    pages = [_meta_page(subheaders, size)]
    for start in range(0, len(rows), per_page):
        block = rows[start : start + per_page]
        pages.append((_page_head(DATA_PAGE, len(block), 0) + b"".join(block)).ljust(size, b"\0"))
    Path(path).write_bytes(_header(size, len(pages)) + b"".join(pages))


def _encode(column):
    """Return the column's SAS type and its cells, as bytes of one width."""
    cells = [None if pd.isna(cell) else cell for cell in column]
    plain = [cell for cell in cells if cell is not None and cell not in MISSING]
    holds_numbers = plain and all(isinstance(cell, Real) for cell in plain)
    if holds_numbers or pd.api.types.is_numeric_dtype(column):
        cells = ["." if cell is None else cell for cell in cells]
        return NUMBER, [MISSING.get(cell) or struct.pack("<d", cell) for cell in cells]
    texts = [b"" if cell is None else str(cell).encode() for cell in cells]
    width = max(1, *map(len, texts))
    return TEXT, [text.ljust(width) for text in texts]


def _subheaders(names, kinds, widths, row_count):
    """Describe the table. Each subheader opens with a signature that says what it holds."""
    count = len(names)
    # Readers look for a compression method at the start of the text, so names come after it.
    lead = 28
    text = bytes(lead - 8) + b"".join(names)
    starts = accumulate(map(len, names[:-1]), initial=lead)
    places = [struct.pack("<2xHH2x", at, len(name)) for at, name in zip(starts, names, strict=True)]
    offsets = accumulate(widths[:-1], initial=0)
    layout = [struct.pack("<II2xBx", *each) for each in zip(offsets, widths, kinds, strict=True)]
    return [
        struct.pack("<I16xII8xI440x", 0xF7F7F7F7, sum(widths), row_count, count),
        struct.pack("<II4x", 0xF6F6F6F6, count),
        _sized(0xFFFFFFFD, text + bytes(-len(text) % 4)),
        _sized(0xFFFFFFFF, b"".join(places)),
        _sized(0xFFFFFFFC, b"".join(layout)),
        # Readers need a format and label entry for every column, even an empty one.
        *[struct.pack("<I48x", 0xFFFFFBFE)] * count,
    ]


def _sized(signature, body):
    # The stated size leaves out the signature and the last eight bytes.
    return struct.pack("<IH6x", signature, len(body) + 8) + body + bytes(8)


def _page_head(kind, blocks, subheaders):
    return struct.pack("<16xHHH2x", kind, blocks, subheaders)


def _meta_page(subheaders, size):
    # As in SAS, pointers fill the page from the front and subheaders from the back.
    front, back = _page_head(META_PAGE, len(subheaders), len(subheaders)), b""
    for subheader in subheaders:
        back = subheader + back
        front += struct.pack("<II4x", size - len(back), len(subheader))
    return front + back.rjust(size - len(front), b"\0")


def _header(page_size, page_count):
    # The dates stay at zero, so that the same frame always gives the same bytes.
    header = bytearray(HEADER_SIZE)
    for offset, field in {
        0: MAGIC,
        37: b"\x01",  # little-endian
        39: b"1",  # Unix
        70: b"\x14",  # UTF-8
        84: b"SAS FILE" + b"TABLE".ljust(64) + b"DATA".ljust(8),
        196: struct.pack("<III", HEADER_SIZE, page_size, page_count),
        216: b"9.0401M0",  # pyreadstat refuses a release that it cannot parse
    }.items():
        header[offset : offset + len(field)] = field
    return header
