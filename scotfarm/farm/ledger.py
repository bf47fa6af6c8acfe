"""A year's account lines at the fitted prices: the objective and the results both read them."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from scotfarm.arrays import Array
from scotfarm.model.accounts import Fit
from scotfarm.model.figures import Figures
from scotfarm.model.risk import AS_SPREAD
from scotfarm.solver.matrix import YearArrays


class Ledger:
    """`uprating` takes each item's money from the record's year to start_year."""

    def __init__(self, arrays: YearArrays, fit: Fit, uprating: Mapping[str | None, float]) -> None:
        self.arrays, self._fit, self._uprating = arrays, fit, uprating
        self._penalties = arrays.penalties * uprating.get(None, 1.0)
        modelled, fixed = arrays.model.postings, fit.fixed_postings()
        self._postings = modelled + fixed
        scales = fit.scales(modelled)
        self._per_unit = np.zeros((len(self._postings), arrays.n_columns))
        self._per_unit[: len(modelled)] = arrays.postings * scales[:, None]
        self._fixed = np.append(arrays.fixed * scales, [posting.fixed for posting in fixed])
        uprated = np.array([uprating.get(posting.item, 1.0) for posting in self._postings])
        self._per_unit *= uprated[:, None]
        self._fixed *= uprated
        self.items = tuple(posting.rate for posting in self._postings)
        self._effects: Array | None = None
        self._measured = np.zeros(0, dtype=np.intp)

    def record_prices(self) -> Array:
        return np.array([[float(posting.line != "carbon") for posting in self._postings]])

    def objective(self, prices: Array) -> tuple[Array, float]:
        """Net margin less penalties: pounds for each variable in each year, and a fixed sum."""
        return prices @ self._per_unit - self._penalties, float((prices @ self._fixed).sum())

    def closing_value(self, multipliers: Mapping[str | None, Array]) -> Array:
        """Pounds for each variable of the last year, priced as its sale would be."""
        value = np.zeros(self.arrays.n_columns)
        for item, column, worth in self._closing:
            value[column] += worth * multipliers[item][-1]
        return value

    @cached_property
    def _closing(self) -> list[tuple[str | None, int, float]]:
        closing = self.arrays.model.closing
        return [
            (posting.item, column, worth * scale * self._uprating[posting.item])
            for posting, scale in zip(closing, self._fit.scales(closing), strict=True)
            for column, worth in posting.terms.items()
        ]

    def annual(self, plan: Array, prices: Array, figures: Figures) -> Array:
        """The reported figures, a row a year."""
        amounts = (plan @ self._per_unit.T + self._fixed) * prices
        if self._effects is None:
            self._effects = np.array([figures.effects(posting) for posting in self._postings])
            self._measured = np.array([figures.position[n] for n in self.arrays.model.measures])
        both = amounts @ self._effects
        annual, swings = both[:, : len(figures.names)], both[:, len(figures.names) :]
        each = 1 / swings.shape[1]
        annual[:, figures.position["margin_sd_gbp"]] = np.sqrt(each * (swings**2).sum(axis=1))
        annual[:, figures.position["margin_risk_gbp"]] = AS_SPREAD * each * abs(swings).sum(axis=1)
        annual[:, self._measured] = plan @ self.arrays.measures.T
        return np.asarray(annual)
