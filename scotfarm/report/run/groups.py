"""The ways in which farms are grouped. Each is fixed on the baseline."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from scotfarm import data
from scotfarm.arrays import Mask
from scotfarm.errors import InputError, suggest
from scotfarm.report.disclosure.groups import Grouping, named_groups
from scotfarm.report.disclosure.threshold import Threshold
from scotfarm.report.run.source import Source
from scotfarm.report.wording.names import label
from scotfarm.scenario.risk import MIXED, Risk

SIZE = "Size, by baseline output"
SIZE_RULE = (
    "A farm's size band is set by its yearly crop and livestock output in the baseline, without "
    "support. No farm changes group between scenarios."
)

_STANDARD = ("farm_type", "region", "risk_group")
_SIZE_EDGES_GBP = (50_000, 100_000, 250_000, 500_000)


def groupings(
    source: Source,
    baseline: str,
    by: Sequence[str],
    threshold: Threshold,
    sized: bool,
    compared: Mask,
) -> Iterator[Grouping]:
    """The usual groupings that have more than one value, and then the columns in `by`."""
    for asked in by:
        if asked == "farm_id":
            raise InputError("--by farm_id would name single farms. `scotfarm explain` shows one.")
        if asked not in source.columns:
            nearest = suggest(asked, source.columns)
            raise InputError(f"The summary has no column '{asked}'.{nearest}")
    for column in dict.fromkeys((*_STANDARD, None, *by)):
        if column is None:
            title, names = SIZE, _size_names()
            output = source.figure("output_gbp", baseline)
            codes = np.searchsorted(_SIZE_EDGES_GBP, output, side="right") * sized
        else:
            codes, values = pd.factorize(source.labels(column, baseline), sort=True)
            title, names = label(column) if column in _STANDARD else column, _names(column, values)
        if np.count_nonzero(threshold.sizes(codes, compared)) > 1 or column in by:
            yield named_groups(threshold, title, names, codes, compared)


def _names(column: str, values: "pd.Index[str]") -> list[str]:
    """The names of a column's groups. Our own codes read as words, and other text is kept."""
    ours = {value: label(value) for value in data.farm_types() if column in _STANDARD}
    if column == "risk_group":
        ours = {value: risk_group_name(value) for value in values}
    written = set(values)
    return [
        ours[value] if value in ours and ours[value] not in written else value or "(not given)"
        for value in values
    ]


def risk_group_name(group: str) -> str:
    """A risk group's name in a table."""
    if group == MIXED:
        return "Split between risk groups"  # "Mixed" is a type of farm.
    return label(group) if group in Risk().groups else group


def _size_names() -> list[str]:
    edges = [f"£{edge // 1000}k" for edge in _SIZE_EDGES_GBP]
    middle = (f"{low} to {high}" for low, high in pairwise(edges))
    return [f"Under {edges[0]}", *middle, f"{edges[-1]} or more"]
