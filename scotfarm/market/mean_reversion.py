"""Mean reversion: how a projection moves from the last observed year to the recent mean."""

from collections.abc import Mapping
from statistics import fmean

from scotfarm.data import Values


def olympic_mean(series: Mapping[int, float], last: int, parameters: Values) -> float:
    """The mean of recent years without the highest and the lowest, so that no spike is in it."""
    years = range(last + 1 - int(parameters["anchor.mean_years"]), last + 1)
    values = sorted(series[year] for year in years)
    return fmean(values[1:-1] if len(values) > 3 else values)


def partly_reverted(start: float, end: float, years_on: int, parameters: Values) -> float:
    """A value some years on its way from `start` to `end`.

    value = end x (start / end) ^ (persistence ^ years), so the gap shrinks steadily.
    """
    return float(end * (start / end) ** (parameters["anchor.persistence"] ** years_on))


def revert_to_mean(series: Mapping[int, float], last: int, year: int, parameters: Values) -> float:
    """A series' value in a year after its last, as it reverts to its Olympic mean."""
    mean = olympic_mean(series, last, parameters)
    return partly_reverted(series[last], mean, year - last, parameters)
