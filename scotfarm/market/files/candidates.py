"""Keeps apart the series that share a product's name, and chooses among them."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from scotfarm.errors import InputError
from scotfarm.market.files.cells import Cell
from scotfarm.market.files.facts import (
    BASIS,
    CURRENCY,
    KIND,
    LEVEL,
    UNIT,
    WORDING,
    Facts,
    differing,
    facts,
)
from scotfarm.market.files.headers import is_code, is_place
from scotfarm.market.files.periods import TimeSpan
from scotfarm.notices import Notice
from scotfarm.tables.table import Table

# Best first
_HOMES = (re.compile(r"scotland|sco"), re.compile(r"uk|gbr?|(the )?united kingdom.*|great britain"))
_CURRENCIES = ("£", "p", "slc", "lcu", "")


@dataclass
class _Candidate:
    """One of the series that share a name: its cells, and what the file states of them."""

    facts: dict[str, str]
    cells: list[Cell] = field(default_factory=list)

    @property
    def periods(self) -> set[TimeSpan]:
        """The periods that it has a figure for."""
        return {replace(cell.period, remark="") for cell in self.cells if cell.period}


def one_series(
    table: Table, name: str, cells: list[Cell]
) -> tuple[list[Cell], Facts, tuple[Notice, ...]]:
    """The cells of one series, what they state, and a warning if others were passed over.

    Parts that follow one another, but state different things, are refused: joining them would
    show a change of base or of country as a change of price.
    """
    candidates = _candidates(cells)
    best = min(candidates, key=_rank)
    others = [series for series in candidates if series is not best]
    for other in others:
        first, second = sorted((best, other), key=candidates.index)
        fact = _clearest_difference(first.facts, second.facts)
        cell = second.cells[0]
        place = table.place(cell.header, cell.index)
        assert fact  # Or they would be one series.
        was, now = first.facts[fact], second.facts[fact]
        if not any(other.periods & each.periods for each in candidates if each is not other):
            raise InputError(
                f"{place}: '{name}' changes its {fact} from '{was}' to '{now}'. The two parts "
                "cannot be joined, so keep one, or put both in the same terms."
                + " If the column is only a remark, head it 'note'."
                * fact.startswith("column")
            )
        if _rank(other) == _rank(best):
            raise InputError(
                f"{place}: a second '{cell.name}' for {cell.when}, with the {fact} '{now}' where "
                f"the first has '{was}'. Keep the rows of one of them."
            )
    if not others:
        return best.cells, best.facts, ()
    cell = best.cells[0]
    passed = "; ".join(dict.fromkeys(_label(other, best) for other in others))
    note = Notice(
        "series.several",
        f"{table.place(cell.header, cell.index)}: '{name}' has {len(candidates)} series. "
        f"{_label(best, *others)} is taken, and not {passed}.",
    )
    return best.cells, best.facts, (note,)


def _candidates(cells: list[Cell]) -> list[_Candidate]:
    """Group cells into series. Cells are of one series unless they state different things."""
    alike: dict[tuple[tuple[str, str], ...], list[Cell]] = defaultdict(list)
    for cell in cells:
        alike[tuple(facts(cell.said).items())].append(cell)
    candidates: list[_Candidate] = []
    for stated, own in alike.items():
        part = _Candidate(dict(stated), own)
        for series in reversed(candidates):
            if not differing(series.facts, part.facts):
                series.facts = part.facts | series.facts
                series.cells += own
                break
        else:
            candidates.append(part)
    return candidates


def _rank(series: _Candidate) -> tuple[int, bool, int, bool]:
    """A key that sorts the best series first.

    Home before abroad, a level before a chain, pounds before an index, real before nominal.
    """
    values, currency = series.facts.values(), series.facts.get(CURRENCY, "")
    homes = (n for n, home in enumerate(_HOMES) if any(map(home.fullmatch, values)))
    return (
        next(homes, len(_HOMES)),
        series.facts[KIND] != LEVEL,
        _CURRENCIES.index(currency) if currency in _CURRENCIES else len(_CURRENCIES),
        series.facts.get(BASIS) != "real",
    )


def _clearest_difference(one: Facts, other: Facts) -> str | None:
    """The fact that best shows a reader how two series differ: a name, if not only a code."""
    named = {fact: value for fact, value in one.items() if not is_code(fact)}
    return differing(named, other) or differing(one, other)


def _label(series: _Candidate, *others: _Candidate) -> str:
    distinct = dict.fromkeys(
        value
        for fact, value in series.facts.items()
        if not is_code(fact) and not (fact == CURRENCY and UNIT in series.facts)
        if any(other.facts.get(fact) != value for other in others)
    )
    return f"'{series.cells[0].name}'" + (f" ({', '.join(distinct)})" if distinct else "")


def shared_facts(one: Facts) -> Facts:
    """The facts of `one` that a scenario must share with its baseline."""
    return {
        fact: value
        for fact, value in one.items()
        if not fact.startswith(("column", "heading", "row", WORDING)) or _is_place(fact)
    }


def place_of(stated: Facts) -> str:
    """The country or region of a series, if a column gives it."""
    places = [value for fact, value in stated.items() if _is_place(fact)]
    return places[-1] if places else ""


def _is_place(fact: str) -> bool:
    return fact.startswith("column") and is_place(fact.removeprefix("column").strip(" '"))
