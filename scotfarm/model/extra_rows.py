"""A user's own rows, stated in the figures of the results. See docs/own-rows.md."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import isfinite
from numbers import Real
from typing import Any, NoReturn

from scotfarm.errors import InputError
from scotfarm.model.blocks import INFINITY, Sense, YearModel
from scotfarm.words import NAME

PREFIX = "extra_"  # Begins the name of each row in the LP, and of its shadow price

_Term = tuple[str, int]  # A figure, and how many years back it lies


class _Unknown:
    """Something that depends on the plan, and so is neither true nor false."""

    def __bool__(self) -> NoReturn:
        raise InputError(
            "extra_rows: a planned figure is not known until the farm is solved, so it cannot go "
            "in an if, min or max. Use farm.recorded, or write a range as two rows."
        )


@dataclass(frozen=True)
class ExtraRow(_Unknown):
    """A weighted sum of figures, compared with a bound."""

    terms: Mapping[_Term, float]
    sense: Sense
    bound: float


ExtraRows = tuple[Mapping[str, ExtraRow], ...]  # For each year from 2, the rows by name
RowSenses = tuple[tuple[str, Sense], ...]


@dataclass(frozen=True, eq=False)
class FigureSum(_Unknown):
    """A weighted sum of planned figures, plus a number. Comparing one gives a row."""

    terms: Mapping[_Term, float] = field(default_factory=dict)
    constant: float = 0.0

    __array_ufunc__ = None  # So that a NumPy number on the left leaves the work to this class

    def __add__(self, other: "FigureSum | float") -> "FigureSum":
        if not isinstance(other, FigureSum):
            return FigureSum(self.terms, self.constant + _number(other))
        both = {**self.terms, **other.terms}
        terms = {term: self.terms.get(term, 0.0) + other.terms.get(term, 0.0) for term in both}
        return FigureSum(terms, self.constant + other.constant)

    def __mul__(self, other: float) -> "FigureSum":
        times = _number(other)
        return FigureSum({term: n * times for term, n in self.terms.items()}, self.constant * times)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "FigureSum":
        return self * -1

    def __sub__(self, other: "FigureSum | float") -> "FigureSum":
        return -(-self + other)

    def __rsub__(self, other: float) -> "FigureSum":
        return -self + other

    def __truediv__(self, other: float) -> "FigureSum":
        return self * (1 / _number(other))

    def _compared(self, sense: Sense, other: "FigureSum | float") -> ExtraRow:
        gap = self - other
        return ExtraRow(gap.terms, sense, -gap.constant)

    def __le__(self, other: "FigureSum | float") -> ExtraRow:
        return self._compared("<=", other)

    def __ge__(self, other: "FigureSum | float") -> ExtraRow:
        return self._compared(">=", other)

    def __eq__(self, other: Any) -> ExtraRow:  # type: ignore[override]
        return self._compared("==", other)

    def __lt__(self, other: object) -> NoReturn:
        raise InputError("extra_rows: an LP has no strict inequality. Use <= or >=.")

    __gt__ = __lt__


def _number(value: object) -> float:
    if isinstance(value, FigureSum):
        raise InputError("extra_rows: a row must be linear, so figures cannot multiply or divide.")
    if not (isinstance(value, Real) and isfinite(value)):
        raise InputError(f"extra_rows: a row needs finite numbers, and not {value!r}.")
    return float(value)


class ByFigure:
    """Something that gives a value for the name of any figure, as in `farm.recorded["ewes"]`."""

    def __init__(self, value: Callable[[str], Any]) -> None:
        self._value = value

    def __getitem__(self, figure: str) -> Any:
        return self._value(figure)


@dataclass(frozen=True)
class FarmYear:
    """One farm in one year of one scenario, as a user's `extra_rows` function sees it."""

    scenario: str
    farm_id: str
    year: int
    model_year: int
    record: Mapping[str, str | float]  # The farm's row of the farm file
    recorded: ByFigure  # The figures of year 1, as numbers

    def __getitem__(self, figure: str) -> FigureSum:
        return FigureSum({(figure, 0): 1.0})

    @property
    def last_year(self) -> ByFigure:
        return ByFigure(lambda figure: FigureSum({(figure, 1): 1.0}))


RowMaker = Callable[[FarmYear], Any]


def named_rows(given: Any) -> dict[str, ExtraRow]:
    """What a user's function returned, by name. Rows with no names are numbered."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        rows = given if isinstance(given, Iterable) else [given]
        given = {f"row_{number}": row for number, row in enumerate(rows, 1)}
    for name, row in given.items():
        if not NAME.fullmatch(str(name)):
            raise InputError(f"extra_rows: the name {name!r} must be of a-z, 0-9 and underscores.")
        if not isinstance(row, ExtraRow):
            raise InputError(
                f"extra_rows: '{name}' is not a row. A row compares a planned figure with "
                'something, as in farm["ewes"] <= 500.'
            )
    return dict(given)


def senses(rows: ExtraRows) -> RowSenses:
    """The name and sense of each row that any year has."""
    found = dict.fromkeys((name, row.sense) for year in rows for name, row in year.items())
    names = [name for name, _ in found]
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"extra_rows: '{name}' changes its sense between years. Use two names.")
    return tuple(found)


def add_extra_rows(model: YearModel, rows: RowSenses) -> None:
    """Keeps a place for each row. Its terms depend on the year's prices, so they come later."""
    for name, sense in rows:
        unmet = f"your row '{name}' cannot be met"
        row = model.row(PREFIX + name, {}, "<=", INFINITY, unmet=unmet)
        model.limit(PREFIX + name, "unit", {row: -1 if sense == ">=" else 1})
