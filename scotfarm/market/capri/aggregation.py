"""Aggregates a product's tariff lines to one ad valorem duty. Rates are shares of the price."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from scotfarm.arrays import Array
from scotfarm.data import Values


class Lines(NamedTuple):
    """A product's tariff lines: their weights, their rates, and how full their quota is."""

    weights: Array  # Shares of the value of imports, at border prices
    outside: Array
    inside: Array  # Within a quota
    fill: float = np.inf  # Imports over the quota


def trade_weighted(lines: Lines) -> float:
    """The trade-weighted rate: duty paid over the value of imports, without any quota's rent."""
    within = 1 / max(lines.fill, 1)
    return float(lines.weights @ (within * lines.inside + (1 - within) * lines.outside))


def marginal_rates(lines: Lines, parameters: Values) -> Array:
    """Each line's rate at the margin: inside the quota, outside it, or halfway if it is full."""
    if lines.fill < parameters["macmap_underfilled"]:
        return lines.inside
    if lines.fill > parameters["macmap_overfilled"]:
        return lines.outside
    return (lines.inside + lines.outside) / 2


def macmap(lines: Lines, parameters: Values) -> float:
    """The MAcMap rate: the mean of the lines' marginal rates, weighted by trade."""
    return float(lines.weights @ marginal_rates(lines, parameters))


def restrictiveness(
    weights: Array, rates: Array, import_share: float, sigma_home: float, sigma_lines: float
) -> float:
    """The trade restrictiveness index: the one rate that costs as much welfare as the lines' do.

    Demand is a nested CES with these shares under free trade. Duties and rents stay at home, so the
    loss is the rise in what the same utility costs at border prices.
    """

    def cost(rate: Array) -> float:
        abroad = (weights @ (1 + rate) ** (1 - sigma_lines)) ** (1 / (1 - sigma_lines))
        mean = 1 - import_share + import_share * abroad ** (1 - sigma_home)
        index = mean ** (1 / (1 - sigma_home))
        bought = weights @ (abroad / (1 + rate)) ** sigma_lines / abroad**sigma_home
        return float(index**sigma_home * (1 - import_share + import_share * bought))

    def excess(uniform: float) -> float:
        return cost(np.full_like(rates, uniform)) - cost(rates)

    if np.ptp(rates) < 1e-9:
        return float(rates[0])
    # Uneven rates distort the choice among lines too, so the answer may be above the highest.
    most = float(rates.max())
    while excess(most) < 0 and most < 1e3:
        most *= 2
    return float(brentq(excess, 0, most, xtol=1e-14)) if excess(most) >= 0 else most
