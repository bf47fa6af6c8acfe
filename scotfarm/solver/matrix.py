"""Turns one year's blocks into arrays, and lays years side by side in one sparse matrix."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain

import numpy as np
from scipy.sparse import block_array, csc_array

from scotfarm.model.blocks import INFINITY, Array, Label, Terms, YearModel

# Pounds a unit: far below any price, and far above the solver's tolerance.
TIE_BREAK = 1e-4


@dataclass(frozen=True)
class Lp:
    """Maximise cost x, with x and matrix x within their bounds. The costs are given apart."""

    matrix: csc_array
    lower: Array
    upper: Array
    row_lower: Array
    row_upper: Array

    def eased(self, step: Array) -> "Lp":
        return replace(self, row_lower=self.row_lower + step, row_upper=self.row_upper + step)


class YearArrays:
    """A YearModel as arrays."""

    def __init__(self, model: YearModel) -> None:
        self.model = model
        self.n_rows, self.n_columns = len(model.row_lower), model.n_variables
        rows, columns, values = np.array(model.entries).T
        parts = zip((rows, columns, values), *model.array_entries, strict=True)
        self._now = tuple(np.concatenate(part) for part in parts)
        self._last = tuple(np.array(model.last_year_entries).reshape(-1, 3).T)
        self.postings = self._dense([posting.terms for posting in model.postings])
        self.fixed = np.array([posting.fixed for posting in model.postings])
        self.measures = self._dense(list(model.measures.values()))
        (self.penalties,) = self._dense([model.penalties])
        self.ties = np.concatenate(
            [_tie_breaks(name, tuple(block.labels)) for name, block in model.variables.items()]
        )

    def _dense(self, rows: list[Terms]) -> Array:
        dense = np.zeros((len(rows), self.n_columns))
        dense[
            np.arange(len(rows)).repeat(list(map(len, rows))),
            np.fromiter(chain.from_iterable(rows), np.intp),
        ] = np.fromiter(chain.from_iterable([terms.values() for terms in rows]), float)
        return dense

    def _matrix(self, last_year_offset: int | None) -> csc_array:
        """This year's entries, with last year's that many rows further down, or left out."""
        rows, columns, values = self._now
        if last_year_offset is not None:
            rows = np.concatenate([rows, self._last[0] + last_year_offset])
            columns = np.concatenate([columns, self._last[1]])
            values = np.concatenate([values, self._last[2]])
        shape = (self.n_rows + (last_year_offset or 0), self.n_columns)
        # SciPy's way from coordinates takes longer than HiGHS does to solve one year.
        places, which = np.unique((columns * shape[0] + rows).astype(np.intp), return_inverse=True)
        sums = np.bincount(which, values)
        columns, rows = np.divmod(places[sums != 0], shape[0])
        starts = np.searchsorted(columns, np.arange(shape[1] + 1)).astype(np.int32)
        return csc_array((sums[sums != 0], rows.astype(np.int32), starts), shape=shape)

    def _row_bounds(self, years: Array) -> tuple[Array, Array]:
        """A row is left free in the years when it does not hold."""
        lower = np.tile(self.model.row_lower, (len(years), 1)).astype(float)
        upper = np.tile(self.model.row_upper, (len(years), 1)).astype(float)
        if self.model.row_years:
            rows = np.array(list(self.model.row_years))
            first, last = np.array(list(self.model.row_years.values())).T
            year, row = np.nonzero((years[:, None] < first) | (years[:, None] > last))
            lower[year, rows[row]], upper[year, rows[row]] = -INFINITY, INFINITY
        return lower, upper

    def _column_bounds(self, years: int) -> tuple[Array, Array]:
        lower, upper = np.zeros(self.n_columns), np.full(self.n_columns, INFINITY)
        if bounds := self.model.bounds:
            lower[list(bounds)], upper[list(bounds)] = zip(*bounds.values(), strict=True)
        return np.tile(lower, years), np.tile(upper, years)

    def record_year(self) -> Lp:
        """Year 1: stock, trade and crops are fixed, and only feed and labour are chosen."""
        lower, upper = self._column_bounds(1)
        fixed = list(self.model.at_record)
        lower[fixed] = upper[fixed] = list(self.model.at_record.values())
        (row_lower,), (row_upper,) = self._row_bounds(np.ones(1))
        return Lp(self._matrix(None), lower, upper, row_lower, row_upper)

    def steady_state(self, year: int) -> Lp:
        """A year that follows itself. Its optimum is near that of most years of the horizon."""
        (row_lower,), (row_upper,) = self._row_bounds(np.array([year]))
        return Lp(self._matrix(0), *self._column_bounds(1), row_lower, row_upper)

    def horizon(self, last_year: int, record: dict[str, float]) -> Lp:
        """Years 2 onwards, the first of which follows the record."""
        years = last_year - 1
        year = self._matrix(self.n_rows)
        # Each year's columns reach into the next year's rows; the last year's have none to reach.
        rows = (year.indices + self.n_rows * np.arange(years, dtype=np.int32)[:, None]).ravel()
        inside = rows < years * self.n_rows
        ends = (year.indptr[1:] + year.nnz * np.arange(years)[:, None]).ravel()
        starts = np.concatenate([[0], np.cumsum(inside, dtype=np.int32)])[np.append(0, ends)]
        matrix = csc_array(
            (np.tile(year.data, years)[inside], rows[inside], starts.astype(np.int32)),
            shape=(years * self.n_rows, years * self.n_columns),
        )
        row_lower, row_upper = self._row_bounds(np.arange(2.0, last_year + 1))
        inherited = (year @ self._first_year(record))[self.n_rows :]
        row_lower[0] -= inherited
        row_upper[0] -= inherited
        return Lp(matrix, *self._column_bounds(years), row_lower.ravel(), row_upper.ravel())

    def _first_year(self, record: dict[str, float]) -> Array:
        before = np.zeros(self.n_columns)
        for name, block in self.model.variables.items():
            if block.start in self.model.at_record:
                before[block.start] = record.get(name, 0.0)
        return before

    def worth_next_year(self, duals: Array) -> Array:
        """What a unit of each variable adds to the following year, at that year's duals."""
        rows, columns, values = self._last
        worth = np.zeros(self.n_columns)
        np.subtract.at(worth, columns.astype(int), duals[rows.astype(int)] * values)
        return worth

    def tie_breaks(self, years: int) -> Array:
        """A tiny cost on every variable, rising with time, so that only one plan is best."""
        return np.outer(1 + np.arange(years) / 64, self.ties)


def staged_horizon(years: Sequence[YearArrays], record: dict[str, float]) -> Lp:
    """As `YearArrays.horizon`, for years that differ in their values alone."""
    first = years[0]
    both = {arrays: arrays._matrix(first.n_rows).tocsr() for arrays in set(years)}
    blocks: list[list[object]] = [[None] * len(years) for _ in years]
    for year, arrays in enumerate(years):
        blocks[year][year] = both[arrays][: first.n_rows]
        if year:
            blocks[year][year - 1] = both[arrays][first.n_rows :]
    bounds = [arrays._row_bounds(np.array([year])) for year, arrays in enumerate(years, 2)]
    row_lower, row_upper = (np.vstack(each) for each in zip(*bounds, strict=True))
    inherited = both[first][first.n_rows :] @ first._first_year(record)
    row_lower[0] -= inherited
    row_upper[0] -= inherited
    matrix = block_array(blocks, format="csc")
    lower, upper = np.hstack([arrays._column_bounds(1) for arrays in years])
    return Lp(matrix, lower, upper, row_lower.ravel(), row_upper.ravel())


@cache
def _tie_break(name: str) -> float:
    """From the name alone, so that no other farm, variable or ordering can change it."""
    # CRC is linear, and squaring it stops the ties of similar names from cancelling.
    return TIE_BREAK * (0.5 + zlib.crc32(name.encode()) ** 2 % 1_000_003 / 1_000_003)


@cache
def _tie_breaks(name: str, labels: tuple[Label, ...]) -> Array:
    return np.array([_tie_break("_".join((name, *label))) for label in labels])
