"""Risk as a linear term: the year's shortfalls in each historical state (MOTAD)."""

from collections.abc import Mapping
from math import pi, sqrt

import numpy as np

from scotfarm.arrays import Array
from scotfarm.model.blocks import INFINITY, Posting, YearModel
from scotfarm.model.fit import Fit
from scotfarm.risk.history import History

# Turns a mean absolute deviation into the standard deviation of a normal variable that has it.
AS_SPREAD = sqrt(pi / 2)
_THOUSAND = 1000.0  # Pounds, so that these rows are of a size with the rest
_NO_PRICE = "fixed"


def source_of_risk(posting: Posting, history: History) -> tuple[str, str]:
    """The price and the yield that a posting varies with. Either may be blank."""
    crop = posting.line.removesuffix("_output") if posting.line.endswith("_output") else ""
    return posting.item or "", crop if crop in history.yields else ""


def add_risk(
    model: YearModel, history: History, fit: Fit, uprating: Mapping[str | None, float]
) -> None:
    """exposure = the money that follows one price and yield; shortfall >= - sum of deviations.

    The deviations are at the prices of year 1, and the solver scales them
    by each year's own.
    """
    terms: dict[tuple[str, str], dict[int, float]] = {}
    fixed: dict[tuple[str, str], float] = {}
    swings: dict[tuple[str, str], Array] = {}
    for posting, scale in zip(model.postings, fit.scales(model.postings).tolist(), strict=True):
        item, crop = source_of_risk(posting, history)
        if (crop or item in history.prices) and posting.terms:
            source = posting.rate or "", crop
            swings[source] = history.deviations(item, crop)
            own = terms.setdefault(source, {})
            pounds = scale * uprating.get(posting.item, 1.0) / _THOUSAND
            fixed[source] = fixed.get(source, 0.0) + posting.fixed * pounds
            for column, amount in posting.terms.items():
                own[column] = own.get(column, 0.0) - amount * pounds
    labels = [(item or _NO_PRICE, *filter(None, [crop])) for item, crop in terms]
    exposure = model.variable_block("exposure", labels, steers=True).tolist()
    states = [(str(year),) for year in history.years]
    shortfall = model.variable_block("shortfall", states, steers=True)
    every = np.arange(len(states))
    deviations: list[tuple[np.ndarray, np.ndarray, Array | float]] = [(every, shortfall, 1.0)]
    unmet = "risk cannot be measured"
    for column, label, (source, own) in zip(exposure, labels, terms.items(), strict=True):
        model.bounds[column] = (-INFINITY, INFINITY)
        name = "_".join(("exposure", *label))
        model.row(name, own | {column: 1}, "==", fixed[source], unmet=unmet)
        deviations.append((every, np.full(len(states), column), swings[source]))
    model.row_block("shortfall", states, deviations, ">=", unmet=unmet)


def exposed_items(model: YearModel) -> tuple[str | None, ...]:
    """The name of the multiplier that each exposure follows."""
    labels = model.variables["exposure"].labels
    return tuple(None if item == _NO_PRICE else item for item, *_ in labels)


def shortfall_penalty(states: int) -> float:
    """The penalty on a shortfall at an aversion of 1. Shortfalls are half of all deviations."""
    return 2 * AS_SPREAD * _THOUSAND / states
