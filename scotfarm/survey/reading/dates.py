"""Checks the year of each record's money against what the file says elsewhere."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.tables.table import Caption, Table

_YEAR = r"(?<![\d,.£€])((?:19[89]|20[0-4])\d)(?:[-/\u2013]\d\d(?:\d\d)?)?(?!\d)"
_BASE = re.compile(
    rf"{_YEAR} (?:constant |real )?(?:prices|money|pounds)\b"
    rf"|\b(?:prices of|real terms,? \(?){_YEAR}",
    re.I,
)
_REAL = re.compile(r"\b(?:real terms|constant prices|deflated|adjusted for inflation)\b", re.I)
_SLACK = 1  # The farming year 2014-15 may be called 2014 or 2015.


def check_years(
    table: Table, captions: Sequence[Caption], years: Array | None, start_year: int
) -> Iterator[Notice]:
    """Refuses money that would be uprated from the wrong year, and gives warnings of the rest."""
    for caption in captions:
        says = caption.quoted
        base = _BASE.search(caption.text)
        stated = [int(base[1] or base[2])] if base else re.findall(_YEAR, caption.text)
        gaps = [abs(int(year) - start_year) for year in stated]
        if base and years is not None:
            other = np.abs(years - stated[0]) > _SLACK
            # A column may give each row its own base.
            bases = {each[0] for c in captions if (each := _BASE.search(c.text))}
            if other.all() if len(bases) > 1 else other.any():
                raise InputError(
                    f"{table.name}: {says}, but the money in row {table.rows[other][0]} would be "
                    f"uprated from its year, {years[other][0]:g}. Put the year of the prices in "
                    "the year column. If those words do not apply, remove them."
                )
        elif _REAL.search(caption.text) and not base:
            yield Notice(
                "farms.real_terms",
                f"{says}, but each record's money is taken to be in the prices of its own year",
            )
        elif years is None and min(gaps, default=0) > _SLACK:
            yield Notice(
                "farms.no_year_column",
                f"{says}, but there is no year column, so the money is taken to be of "
                f"{start_year}; if it is of another year, add a year column",
            )
