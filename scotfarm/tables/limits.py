"""The largest inputs that are read. Each is well above real use."""

from scotfarm.errors import InputError

MOST = {
    "bytes": 1_000_000_000,
    "bytes when unpacked": 1_000_000_000,
    "rows": 1_000_000,
    "columns": 16_384,
    "cells": 100_000_000,
    "cells in one sheet": 30_000_000,  # A sheet is held whole, with its empty cells.
    "bytes for a settings file": 1_000_000,
}


def check_limit(name: str, what: str, count: int) -> None:
    """Refuses a file that has more of something than `MOST` allows."""
    if count > MOST[what]:
        raise InputError(f"{name}: is too large. The limit is {MOST[what]:,} {what}.")


def check_size(name: str, rows: int, columns: int) -> None:
    """Refuses a table with too many rows, columns or cells."""
    check_limit(name, "rows", rows)
    check_limit(name, "columns", columns)
    check_limit(name, "cells", rows * columns)
