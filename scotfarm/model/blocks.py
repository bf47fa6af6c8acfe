"""One year of a farm's LP, as named blocks of variables, rows and account lines.

Every year has the same rows, so the model is written for one year. A row may also refer to last
year's variables; the solver lays the years side by side and joins them there.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Literal

import numpy as np

from scotfarm.arrays import Array, Index, Mask
from scotfarm.errors import RecordError

Terms = Mapping[int, float]  # Coefficients, by variable
Label = tuple[str, ...]
Sense = Literal["<=", ">=", "=="]
INFINITY = float("inf")
OPENING = "_opening"


@dataclass(frozen=True)
class Block:
    """A run of variables or rows: one for each label."""

    start: int
    labels: Sequence[Label]
    unmet: str = ""  # For rows: what it means on the farm when one cannot hold
    need: bool = False  # For rows: an animal's need, as opposed to a supply or a limit
    steers: bool = False  # For variables: they only weigh the plan, and are no part of it
    seldom: bool = False  # Only for speed: rows that seldom bind, or variables seldom used

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + len(self.labels))


@dataclass(frozen=True)
class Posting:
    """Part of an account line, in the record's pounds before the fit. Costs are negative."""

    line: str
    terms: Terms
    fixed: float
    item: str | None  # The price path that it follows; None is constant in real terms
    fitted: bool  # Whether it rests on default prices, which the fit may scale
    opening: bool = False  # Whether it is paid as the year opens, at the last year's prices

    @property
    def rate(self) -> str | None:
        """The name of what multiplies it in each year."""
        return f"{self.item}{OPENING}" if self.opening else self.item


@dataclass(frozen=True)
class Limit:
    """A resource with a shadow price: how far one more unit of it moves each row."""

    unit: str
    rows: dict[int, float]


def _add(blocks: dict[str, Block], name: str, block: Block) -> None:
    if name in blocks:
        cause = f"the name '{name}' would be used twice in the farm's LP, so rename the crop in it"
        raise RecordError("", cause)
    blocks[name] = block


@dataclass
class YearModel:
    variables: dict[str, Block] = field(default_factory=dict)
    rows: dict[str, Block] = field(default_factory=dict)
    n_variables: int = 0
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    # Coefficients as (row, variable, value), on this year's variables and on last year's.
    entries: list[tuple[int, int, float]] = field(default_factory=list)
    array_entries: list[tuple[Index, Index, Array]] = field(default_factory=list)
    last_year_entries: list[tuple[int, int, float]] = field(default_factory=list)
    at_record: dict[int, float] = field(default_factory=dict)  # Variables fixed in year 1
    bounds: dict[int, tuple[float, float]] = field(default_factory=dict)  # Unless zero or more
    row_years: dict[int, tuple[float, float]] = field(default_factory=dict)  # Unless every year
    postings: list[Posting] = field(default_factory=list)
    closing: list[Posting] = field(default_factory=list)  # Valued after the last year; not money
    penalties: dict[int, float] = field(default_factory=dict)  # Steer the plan; not money
    measures: dict[str, dict[int, float]] = field(default_factory=dict)
    limits: dict[str, Limit] = field(default_factory=dict)
    conditions: dict[str, list[int]] = field(default_factory=dict)  # Rows that a farm may break
    # A guess, only for speed: rows that usually bind, each with the variable that meets it
    usually_met_by: dict[int, int] = field(default_factory=dict)
    capped: dict[int, tuple[Terms, float]] = field(default_factory=dict)  # The lesser of the two

    def variable(self, name: str, *, at_record: float | None = None) -> int:
        """A quantity of zero or more. In year 1 it is fixed `at_record`, if that is given."""
        column = self.n_variables
        _add(self.variables, name, Block(column, [()]))
        self.n_variables += 1
        if at_record is not None:
            self.at_record[column] = at_record
        return column

    def unused(self, name: str) -> str:
        """A name that no variable or row has yet, for one that is named after a user's lever."""
        while name in self.variables or name in self.rows:
            name += "_"
        return name

    def has_shape_of(self, other: "YearModel") -> bool:
        """Whether they have the same rows and variables, so that one basis fits both."""
        return self is other or (self.rows == other.rows and self.variables == other.variables)

    def columns(self, name: str) -> slice:
        """Where a block of variables lies. One that the farm lacks is empty."""
        return self.variables.get(name, Block(0, [])).span

    def variable_block(
        self, name: str, labels: Sequence[Label], *, steers: bool = False, seldom: bool = False
    ) -> Index:
        start = self.n_variables
        _add(self.variables, name, Block(start, labels, steers=steers, seldom=seldom))
        self.n_variables += len(labels)
        return np.arange(start, self.n_variables)

    def row(
        self,
        name: str,
        terms: Terms,
        sense: Sense,
        bound: float,
        *,
        unmet: str,
        last_year: Terms | None = None,
        first: float = 1,
        last: float = INFINITY,
        need: bool = False,
    ) -> int:
        """A row that holds from model year `first` to `last`."""
        row = self._add_rows(name, Block(len(self.row_lower), [()], unmet, need), sense, [bound])
        self.entries += [(row, column, value) for column, value in terms.items()]
        if last_year:
            self.last_year_entries += [(row, column, value) for column, value in last_year.items()]
            first = max(first, 2)
        if (first, last) != (1, INFINITY):
            self.row_years[row] = (first, last)
        return row

    def row_block(
        self,
        name: str,
        labels: Sequence[Label],
        terms: Iterable[tuple[Index, Index, Array | float]],
        sense: Sense,
        bounds: Array | None = None,
        *,
        unmet: str,
        need: bool = False,
        seldom: bool = False,
        only: Mask | None = None,
    ) -> Index:
        """A row for each label, or `only` some. A term is (positions, variables, coefficients)."""
        full = [
            (at, columns, np.full(len(columns), values, float)) for at, columns, values in terms
        ]
        if only is not None:
            labels, place = list(compress(labels, only)), np.cumsum(only) - 1
            full = [(place[at[only[at]]], c[only[at]], v[only[at]]) for at, c, v in full]
            bounds = None if bounds is None else bounds[only]
        block = Block(len(self.row_lower), labels, unmet, need, seldom=seldom)
        start = self._add_rows(
            name, block, sense, [0.0] * len(labels) if bounds is None else bounds.tolist()
        )
        self.array_entries += [(start + at, columns, values) for at, columns, values in full]
        return start + np.arange(len(labels))

    def _add_rows(self, name: str, block: Block, sense: Sense, bounds: list[float]) -> int:
        _add(self.rows, name, block)
        self.row_lower += [-INFINITY] * len(bounds) if sense == "<=" else bounds
        self.row_upper += [INFINITY] * len(bounds) if sense == ">=" else bounds
        return block.start

    def post(
        self,
        line: str,
        terms: Terms,
        item: str | None,
        *,
        fixed: float = 0.0,
        fitted: bool = True,
        opening: bool = False,
    ) -> None:
        """Add to an account line. This is the only way in which money enters the model."""
        self.postings.append(Posting(line, terms, fixed, item, fitted, opening))

    def measure(self, name: str, terms: Terms) -> None:
        """Add to a physical quantity that is reported."""
        if name not in self.measures:
            self.measures[name] = dict(terms)
            return
        total = self.measures[name]
        for column, value in terms.items():
            total[column] = total.get(column, 0.0) + value

    def limit(self, name: str, unit: str, rows: Mapping[int, float]) -> None:
        """Add to the rows that one more unit of a resource would ease."""
        self.limits.setdefault(name, Limit(unit, {})).rows.update(rows)

    def use_up(self, limit: str, terms: Terms) -> None:
        """Let variables take from a resource, in every row that more of it would ease."""
        rows = self.limits[limit].rows if limit in self.limits else {}
        self.entries += [(r, c, step * n) for r, step in rows.items() for c, n in terms.items()]

    def combined(self, weights: Mapping[str, float]) -> dict[int, float]:
        """A weighted sum of reported quantities."""
        terms: dict[int, float] = {}
        for name, weight in weights.items():
            for column, amount in self.measures.get(name, {}).items():
                terms[column] = terms.get(column, 0.0) + weight * amount
        return terms
