"""Finds the model column that a header which was not read may have been meant for."""

import re
from collections.abc import Sequence
from functools import lru_cache

from scotfarm import data
from scotfarm.errors import misspelt
from scotfarm.survey.reading.headers import model_columns, split_unit, synonyms, unit_factor
from scotfarm.survey.records import LABELS

_VAGUE = {"farm", "area", "region", "other", "year", "old", "two", "winter", "spring"}
_VAGUE |= {"1", "2", "3"}
_NOT_AMOUNTS = {"sold", "bought", "price", "yield", "cost", "output", "type", "code", "band", "per"}
_NOT_AMOUNTS |= {"weight"}
# Beside a herd or crop, each of these makes the column something other than its size.
_NOT_SIZES = _NOT_AMOUNTS | {"sale", "purchase", "death", "died", "breed", "rate", "share", "value"}
_NOT_SIZES |= {"income", "margin", "id", "gbp", "eur", "t", "kg", "l", "%"}


def intended_column(header: str, absent: Sequence[str], numeric: bool) -> str | None:
    """The absent model column that an unknown header misspells or loosely names."""
    # A long number is no part of any name of ours, and a wide file has thousands of such headers.
    stem, unit = split_unit(header)
    likely = _likely(
        re.sub(r"\d{2,}", lambda digits: "0" * len(digits[0]), stem), unit, tuple(absent)
    )
    allowed = (column for column in likely if numeric or column in (*LABELS, "year"))
    return next((column for column in allowed if column in absent), None)


@data.cached
def _likely(stem: str, unit: str, absent: tuple[str, ...]) -> tuple[str, ...]:
    by_stem = _by_stem(absent)
    # A misspelling keeps most of a name's letters, and those are quick to compare.
    letters = set(stem)
    near = [name for name in by_stem if len(letters.difference(name)) <= 1 + len(stem) // 4]
    misspelt_columns = (by_stem[other] for other in misspelt(stem, near))
    return (*misspelt_columns, *_hinted(stem, unit), *_sharing_words(stem, unit, absent))


@data.cached
def _by_stem(absent: tuple[str, ...]) -> dict[str, str]:
    others = {name: column for (name, needs), column in synonyms().items() if not needs}
    return others | {split_unit(column)[0]: column for column in absent}


def is_not_a_size(heading: str) -> bool:
    """Whether a heading, such as 'Sold' or 'Oats (t)', makes a herd or crop something else."""
    stem, unit = split_unit(f"figure {heading}")
    words = _singular(stem) - {"figure", "number", "total", "and"}
    # These may head a list of herds.
    others = _NOT_SIZES - {"type", "breed", "code", "id", "band", "value"}
    return bool(_singular(unit) & others or (words and words <= others))


@lru_cache(maxsize=1024)
def _singular(*names: str) -> frozenset[str]:
    return frozenset(word.removesuffix("s") for name in names for word in name.split("_") if word)


def _hinted(stem: str, unit: str) -> list[str]:
    """The columns of the first hint that fits. A hint with none marks words that are not ours."""
    text = f"{stem} {unit}".replace("_", " ").strip()
    for row in data.table("header_hints"):
        if not re.search(rf"\b(?:{row['pattern']})\b", text):
            continue
        columns = row["columns"].split()
        group = model_columns()[columns[0]]["group"] if columns else ""
        if group in ("land", "stock") and _singular(stem, unit) & _NOT_SIZES:
            continue
        if group in ("land", "") or unit not in ("ha", "acre"):
            return columns
    return []


def _sharing_words(stem: str, unit: str, absent: Sequence[str]) -> list[str]:
    words = _singular(stem)
    if words <= _VAGUE or words & _NOT_AMOUNTS:
        return []
    found = []
    for column in absent:
        name, ours = split_unit(column)
        theirs = _singular(name)
        vital = model_columns().get(column, {}).get("group") in ("land", "stock", "support")
        if vital and unit_factor(ours, unit) and (words <= theirs or theirs <= words):
            found.append(column)
    return found
