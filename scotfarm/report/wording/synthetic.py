"""How a report recognises made-up farms, and what it says of them."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

LABEL_COLUMNS = ("farm_id", "data_source", "note")
SYNTHETIC_WARNING = (
    "Synthetic data. Some or all of these farms are made up, so the figures show how the "
    "model behaves. They are not estimates for real farms."
)

_LABEL = r"^synthetic(?:$|[^a-z ]| [(0-9]| farm| data)"  # But not "synthetic fertiliser"


def any_synthetic(columns: "Iterable[list[Any] | pd.Series[str]]") -> bool:
    """Whether any cell in these columns opens with the label `synthetic`."""
    cells = (pd.Series(column, dtype=str) for column in columns)
    return any(each.str.contains(_LABEL, case=False, na=False).any() for each in cells)
