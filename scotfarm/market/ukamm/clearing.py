"""Finds the prices at which every market clears at once."""

from collections.abc import Sequence
from math import exp, log

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.market.roots import OUT_OF_RANGE, Iterate, RootFinder, minpack
from scotfarm.market.ukamm import system
from scotfarm.market.ukamm.dairy import PRODUCTS
from scotfarm.market.ukamm.trade import TRADE
from scotfarm.market.ukamm.year import Key, State, UkammConditions, UkammModel, UkammYear

# Each observed UK price, with the commodities whose prices abroad are shifted to match it.
ANCHORED = {
    **{name: (name,) for name in ("wheat", "barley", "oats")},
    "rapeseed": ("rapeseed", "rape_oil", "rape_meal"),
    "sugar_beet": ("sugar", "raw_sugar"),
    **{name: (name,) for name in ("beef", "sheepmeat", "pigmeat", "poultry")},
    "milk": PRODUCTS,
}
# Each observed output, with the equation whose residual is set to match it.
OUTPUTS = {
    "milk": ("yield", "milk"),
    "beef": ("production", "beef"),
    "sheepmeat": ("slaughter", "sheepmeat"),
    "poultry": ("production", "chicken"),
}

_METHODS = (minpack("hybr", xtol=1e-12), minpack("lm", xtol=1e-12))
_LEAST_RATIO = 0.1
_MAY_BE_NEGATIVE = ("feed", "ruminants")  # Only reported


class Clearing:
    """A solver of one year after another. It keeps its last Jacobian, which is costly to find."""

    def __init__(self, model: UkammModel) -> None:
        self.model = model
        self._jacobians: dict[tuple[str, ...], Array | None] = {}

    def solve(self, given: UkammConditions, earlier: Sequence[State], observed: State) -> UkammYear:
        """Solve a year for the prices at which supply equals demand in every market.

        If `observed` has prices and outputs, the anchors that give them are solved for too. It
        raises InputError if a market does not clear.
        """
        problem = _Problem(UkammYear(self.model, given, earlier), observed)
        start = problem.start()
        finder = RootFinder(problem.gaps, self._jacobians.get(problem.names))
        found = finder.solve(Iterate(start, problem.gaps(start)), _METHODS)
        if found.meets():
            self._jacobians[problem.names] = finder.jacobian
            return problem.finish()
        problem.refuse_negatives()
        worst = problem.names[np.abs(found.gaps).argmax()]
        raise InputError(f"the market for {worst} does not clear in {given.year}.")


class _Problem:
    """One year's equations, as gaps to be closed.

    The unknowns are logarithms: of prices, of volumes under quotas, and of anchors.
    """

    def __init__(self, y: UkammYear, observed: State) -> None:
        self.y, self.observed = y, observed
        system.before_prices(y)
        constants, borders = y.model.constants, y.given.borders
        self.quotas: list[Key] = [k for k, *_ in TRADE if borders[k].quota_kt and constants[k]]
        self.names = (
            *system.MARKETS,
            *(f"{commodity} {flow.replace('_', ' ')}" for flow, commodity in self.quotas),
            *(commodity for _, commodity in observed),
        )

    def start(self) -> Array:
        """The unknowns at last year's values."""
        last = self.y.last
        prices = [last["price", market] for market in system.MARKETS]
        anchors = [last.get((f"{variable}_anchor", name), 1.0) for variable, name in self.observed]
        return np.log([*prices, *(last[key] for key in self.quotas), *anchors])

    def gaps(self, x: Array) -> Array:
        """The gap in each market, quota and observed figure, as the logarithm of a ratio."""
        try:
            return np.array(self._gaps(x))
        except (ValueError, OverflowError, ZeroDivisionError):
            return np.full(len(x), OUT_OF_RANGE)

    def _gaps(self, x: Array) -> list[float]:
        y, levels = self.y, map(exp, x.tolist())
        for market in system.MARKETS:
            y["price", market] = next(levels)
        y.quota_flows = {key: next(levels) for key in self.quotas}
        for variable, name in self.observed:
            anchor = y[f"{variable}_anchor", name] = next(levels)
            if variable == "price":
                y.anchors |= dict.fromkeys(ANCHORED[name], anchor)
            else:
                y.residuals[OUTPUTS[name]] = anchor
        system.at_prices(y)
        pairs = [system.supply_and_demand(y, market) for market in system.MARKETS]
        pairs += [(trial, y[key]) for key, trial in y.quota_flows.items()]
        pairs += [(y[key], value) for key, value in self.observed.items()]
        return [_gap(one / other) for one, other in pairs]

    def finish(self) -> UkammYear:
        """Complete the solved year with the variables that depend on its prices."""
        y = self.y
        system.after_prices(y)
        for name, commodities in ANCHORED.items():
            y["price_anchor", name] = y.anchors.get(commodities[0], 1.0)
        self.refuse_negatives()
        return y

    def refuse_negatives(self) -> None:
        """Raise InputError if any quantity or price is below zero."""
        y = self.y
        for (variable, commodity), value in y.items():
            if value < 0 and (variable, commodity) != _MAY_BE_NEGATIVE:
                raise InputError(
                    f"the market for {commodity} does not clear in {y.given.year}: "
                    f"its {variable.replace('_', ' ')} would be negative."
                )


def _gap(ratio: float) -> float:
    """A ratio's logarithm, extended as a line so that a trial with no supply can recover."""
    return log(ratio) if ratio > _LEAST_RATIO else log(_LEAST_RATIO) + ratio / _LEAST_RATIO - 1
