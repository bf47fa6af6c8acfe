"""The hash of each stored table, which shows whether it is still the table that was written."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scotfarm.errors import InputError

HASHES = "table_sha256"  # The key in a folder's JSON file. Older folders lack it.


def file_hash(path: Path) -> str:
    """A file's SHA-256 hash."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def recorded_hash(info: Mapping[str, Any], name: str) -> object:
    """The hash that a folder's JSON file has for a table, if it has one."""
    hashes = info.get(HASHES)
    return hashes.get(name) if isinstance(hashes, dict) else None


def require_unchanged(path: Path, info: Mapping[str, Any], info_name: str) -> None:
    """Refuse a table that differs from its hash. With no hash, refuse a CSV file cut in a row."""
    if not path.is_file():  # Only a reader that needs the table refuses this.
        return
    recorded, is_csv = recorded_hash(info, path.name), path.suffix == ".csv"
    try:
        if not recorded:
            if is_csv and not _ends_a_line(path):
                raise damaged(path, "it stops part way through a row")
            return
        if file_hash(path) == recorded or (is_csv and _hash_with_our_line_ends(path) == recorded):
            return
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from error
    how = ", edited, saved again by a spreadsheet," if is_csv else ", edited,"
    raise damaged(
        path,
        f"it does not match its hash in {info_name}, so it was cut short{how} or taken from "
        "another run",
        f' To read the file as it is now, change its hash in {info_name} to "".',
    )


def damaged(path: Path, cause: str, other_remedy: str = "") -> InputError:
    """The error for a stored table that cannot be trusted, with what to do about it."""
    remedy = f"Put back the original, or make the folder again with --overwrite.{other_remedy}"
    if path.suffix == ".csv" and path.with_suffix(".parquet").is_file():
        remedy = f"Rename it or move it away: {path.stem}.parquet holds the same table."
    return InputError(f"{path}: is missing or damaged: {cause}. {remedy}")


def _ends_a_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        return file.read() in (b"\n", b"\r")


def _hash_with_our_line_ends(path: Path) -> str:
    """The hash that a CSV file had before git or an editor changed its line ends."""
    digest, in_cell = hashlib.sha256(), False
    with path.open("rb") as file:
        for line in file:
            in_cell ^= line.count(b'"') % 2 == 1
            digest.update(line.rstrip(b"\r\n") + (b"\n" if in_cell else b"\r\n"))
    return digest.hexdigest()
