"""Bytes to text, names without their styling, and text that is safe in a spreadsheet."""

import codecs
import re
import unicodedata
from pathlib import Path

from scotfarm.errors import InputError
from scotfarm.tables.limits import MOST, check_limit

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_YEAR_MARK = re.compile(
    r"(?<=\d) ?(?:[(\[]?(?:[epr]|prov(?:isional|\.)?|revised|final|estimated?)[)\]]?|\*+)$", re.I
)
_YEAR = re.compile(r"((?:19|20)\d\d)(?:[.,]0+|\s*[-/\u2010-\u2014]\s*(\d\d|\d{4}))?")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ACCENTS = re.compile("[\xa0-\u017f\u2010-\u20ac]")
WINDOWS = "cp1252"


def read_bytes(path: Path, limit: str = "bytes") -> bytes:
    """A file's content, unless it cannot be read or is past the named `limit`."""
    try:
        check_limit(str(path), limit, path.stat().st_size)
        with path.open("rb") as file:
            content = file.read(MOST[limit] + 1)  # A pipe has no size.
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    check_limit(str(path), limit, len(content))
    return content


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding: as marked, as given, UTF-8 if it can be, or else Windows-1252."""
    marked = next((found for mark, found in _MARKS if content.startswith(mark)), None)
    start = content[:400]
    if not marked and start.count(b"\0") > len(start) / 3:
        marked = "utf-16-le" if start[1::2].count(b"\0") > start[::2].count(b"\0") else "utf-16-be"
    chosen = marked or encoding
    if not (chosen or content.isascii()) and _ACCENTS.search(content.decode(errors="replace")):
        chosen = "utf-8"  # Some of it is, so any other reading would garble that part.
    for candidate in [chosen] if chosen else ["utf-8", WINDOWS]:
        try:
            text = content.decode(candidate)
        except LookupError:
            raise InputError(f"{name}: there is no encoding '{candidate}'.") from None
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
        else:
            if "\0" in text:
                raise InputError(f"{name}: is not text, nor any other format that can be read.")
            return text.removeprefix("\ufeff").removesuffix("\x1a"), candidate
    tried = chosen or "UTF-8 or Windows-1252"
    raise InputError(
        f"{name}, line {line}: is not {tried} text. Save it as UTF-8, or name its encoding."
    )


def read_settings_text(path: Path) -> str:
    """The text of a settings file, with its line ends made uniform."""
    text, _ = decode(read_bytes(path, "bytes for a settings file"), str(path))
    return re.sub(r"\r+\n?", "\n", text)


def plain_name(text: str) -> str:
    """A header or label without its case and spacing: 'Dairy cows' is dairy_cows."""
    text = unicodedata.normalize("NFKC", text).replace("\u200b", "").replace("\ufeff", "")
    return re.sub(r"[\s_\-\u2010-\u2014]+", "_", text.lower()).strip("_")


def parse_year(text: str) -> int:
    """The first year of 2014, 2014-15 or 2014/2015, which may be marked as provisional."""
    match = _YEAR.fullmatch(_YEAR_MARK.sub("", text.removeprefix("'")))
    if not match or (match[2] and not str(int(match[1]) + 1).endswith(match[2])):
        raise ValueError("is not a year, such as 2014 or 2014-15")
    return int(match[1])


def as_text(cell: str) -> str:
    """A cell for a CSV file, with an apostrophe before anything that would run as a formula."""
    risky = cell.lstrip("'").lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell.lstrip("'")) else cell


def from_text(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if as_text(cell[1:]) == cell and cell.startswith("'") else cell
