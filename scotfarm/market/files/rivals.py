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
from scotfarm.market.files.periods import Period
from scotfarm.tables.table import Table

# Best first
_HOMES = (
    re.compile(r"scotland|sco"),
    re.compile(r"uk|gbr?|(the )?united kingdom.*|great britain"),
)
_CURRENCIES = ("£", "p", "slc", "lcu", "")


@dataclass
class _Rival:
    facts: dict[str, str]
    cells: list[Cell] = field(default_factory=list)

    @property
    def periods(self) -> set[Period]:
        return {replace(cell.period, remark="") for cell in self.cells if cell.period}


def one_series(
    table: Table, name: str, cells: list[Cell]
) -> tuple[list[Cell], Facts, tuple[str, ...]]:
    """The cells of one series, what they state, and a warning if others were passed over.

    Parts that follow one another, but state different things, are refused: joining them would
    show a change of base or of country as a change of price.
    """
    rivals = _rivals(cells)
    best = min(rivals, key=_rank)
    others = [rival for rival in rivals if rival is not best]
    for other in others:
        first, second = sorted((best, other), key=rivals.index)
        fact = _telling(first.facts, second.facts)
        cell = second.cells[0]
        place = table.place(cell.header, cell.index)
        assert fact  # Or they would be one series.
        was, now = first.facts[fact], second.facts[fact]
        if not any(other.periods & each.periods for each in rivals if each is not other):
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
    passed = "; ".join(dict.fromkeys(_called(other, best) for other in others))
    note = (
        f"{table.place(cell.header, cell.index)}: '{name}' has {len(rivals)} series. "
        f"{_called(best, *others)} is taken, and not {passed}."
    )
    return best.cells, best.facts, (note,)


def _rivals(cells: list[Cell]) -> list[_Rival]:
    """Cells are of one series unless they state different things."""
    alike: dict[tuple[tuple[str, str], ...], list[Cell]] = defaultdict(list)
    for cell in cells:
        alike[tuple(facts(cell.said).items())].append(cell)
    rivals: list[_Rival] = []
    for stated, own in alike.items():
        part = _Rival(dict(stated), own)
        for rival in reversed(rivals):
            if not differing(rival.facts, part.facts):
                rival.facts = part.facts | rival.facts
                rival.cells += own
                break
        else:
            rivals.append(part)
    return rivals


def _rank(rival: _Rival) -> tuple[int, bool, int, bool]:
    """Home before abroad, a level before a chain, pounds before an index, real before nominal."""
    values, currency = rival.facts.values(), rival.facts.get(CURRENCY, "")
    homes = (n for n, home in enumerate(_HOMES) if any(map(home.fullmatch, values)))
    return (
        next(homes, len(_HOMES)),
        rival.facts[KIND] != LEVEL,
        _CURRENCIES.index(currency) if currency in _CURRENCIES else len(_CURRENCIES),
        rival.facts.get(BASIS) != "real",
    )


def _telling(one: Facts, other: Facts) -> str | None:
    """The fact that best shows a reader how two series differ: a name, if not only a code."""
    named = {fact: value for fact, value in one.items() if not is_code(fact)}
    return differing(named, other) or differing(one, other)


def _called(rival: _Rival, *others: _Rival) -> str:
    telling = dict.fromkeys(
        value
        for fact, value in rival.facts.items()
        if not is_code(fact) and not (fact == CURRENCY and UNIT in rival.facts)
        if any(other.facts.get(fact) != value for other in others)
    )
    return f"'{rival.cells[0].name}'" + (f" ({', '.join(telling)})" if telling else "")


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
