"""What a farmer's preferences adds to an LP: penalties, the prices in its risk rows, and a set lease."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from scotfarm.arrays import Array, Index
from scotfarm.farm.record_year import RecordYear
from scotfarm.model.calibration import harvest_value
from scotfarm.model.crops import major_share
from scotfarm.model.leases import DIRECTIONS
from scotfarm.model.rates import Preferences, Rates
from scotfarm.model.risk import exposed_items, shortfall_penalty
from scotfarm.risk.history import History
from scotfarm.scenario.names import LEASED
from scotfarm.solver.matrix import Lp, YearArrays


def risk_penalties(
    arrays: YearArrays, year: RecordYear, history: History, uprating: float
) -> Array:
    """With an aversion of 1: on shortfalls if the model has them, or else on crops by rank."""
    model, penalties = arrays.model, np.zeros(arrays.n_columns)
    if "shortfall" in model.variables:
        penalties[model.columns("shortfall")] = shortfall_penalty(len(history.years))
        return penalties
    farm = year.farm
    spreads = {
        name: harvest_value(farm, year.fit, name)
        * farm.uprating.get(crop.price_item, 1.0)
        * float(history.deviations(crop.price_item, name).std())
        for name, crop in farm.land.crops.items()
    }
    counts = {
        name: major_share(max(crop.area, crop.new_area) / farm.land.arable, farm.values)
        for name, crop in farm.land.crops.items()
    }
    for name, spread in spreads.items():
        steadier = sum(counts[other] for other in spreads if spreads[other] < spread)
        penalties[model.columns(f"{name}_ha")] = steadier * farm.values["risk.rank_cost"] * uprating
    return penalties


class Steering:
    def __init__(self, arrays: YearArrays, lp: Lp, year: RecordYear, history: History) -> None:
        self._arrays, self._lp, self._year, self._history = arrays, lp, year, history
        self._uprating = year.farm.uprating[None]
        self._model = arrays.model
        self._last: tuple[bytes, Lp] = (b"", lp)

    def penalties(self, preferences: Preferences) -> Array:
        """On each variable, in every year."""
        penalties = np.zeros(self._arrays.n_columns)
        if preferences.aversion:
            penalties += preferences.aversion * self._risk
        for name, cost in preferences.pmp_costs:
            penalties[self._model.columns(f"above_{name}")] += cost * self._uprating
            penalties[self._model.columns(f"below_{name}")] -= cost * self._uprating
        return penalties

    @cached_property
    def _risk(self) -> Array:
        return risk_penalties(self._arrays, self._year, self._history, self._uprating)

    def lp(self, rates: Rates) -> Lp:
        lp = self._at_prices(rates) if "exposure" in self._model.variables else self._lp
        if rates.preferences.lease is None:
            return lp
        lower, upper = lp.lower.copy(), lp.upper.copy()
        for land, gained in zip(LEASED, rates.preferences.lease, strict=True):
            for direction, sign in DIRECTIONS.items():
                in_year_2 = self._model.columns(f"{direction}_{land}_ha")
                lower[in_year_2] = upper[in_year_2] = np.clip(sign * gained, 0, upper[in_year_2])
        return replace(lp, lower=lower, upper=upper)

    def _at_prices(self, rates: Rates) -> Lp:
        """Money that follows a dearer price also swings further."""
        prices = rates.by_year(exposed_items(self._model)).T
        if prices.size and prices.tobytes() != self._last[0]:
            old, (entries, exposure, year) = self._lp.matrix, self._deviations
            values = old.data.copy()
            values[entries] *= prices[exposure, year]
            matrix = csc_array((values, old.indices, old.indptr), shape=old.shape)
            self._last = prices.tobytes(), replace(self._lp, matrix=matrix)
        return self._last[1]

    @cached_property
    def _deviations(self) -> tuple[Index, Index, Index]:
        """Where they lie among the matrix's entries, and the exposure and year of each."""
        matrix, exposures = self._lp.matrix, self._model.columns("exposure")
        columns = np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))
        year, column = np.divmod(columns, self._arrays.n_columns)
        state = matrix.indices % self._arrays.n_rows - self._model.rows["shortfall"].start
        in_rows = (state >= 0) & (state < len(self._history.years))
        (entries,) = np.nonzero(in_rows & (column >= exposures.start) & (column < exposures.stop))
        return entries, column[entries] - exposures.start, year[entries]
