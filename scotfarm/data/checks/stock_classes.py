"""The checks of a class of stock: its place in the herd, its species and its parameters."""

import re

from scotfarm import data
from scotfarm.data import TableRow, stock
from scotfarm.data.checks.common import (
    Faults,
    bundled_rows,
    needs,
    new_name,
    one_of,
    our_names,
)
from scotfarm.words import NAME

# What a user may change in one of our own classes of stock
_OPEN_IN_OUR_STOCK = ("label", "purchase", "price_item", "cost_item", "enteric", "manure")


def stock_faults(row: TableRow) -> Faults:
    """What is wrong with a row of stock.csv."""
    each, classes = stock.StockClass(**row), stock.classes()
    ours = bundled_rows("stock").get((each.animal,), row)
    for column in (c for c in row if row[c] != ours[c] and c not in _OPEN_IN_OUR_STOCK):
        yield column, f"cannot be changed in one of our classes. It is '{ours[column]}'"
    yield from new_name("stock", row, our_names())
    if each in stock.added() and re.search(r"_(ha|gbp|kg|t|l|dm|co2e|units|hours)$", each.animal):
        yield "animal", "ends in a unit, so it would pass for another figure"
    if not NAME.fullmatch(each.enterprise) or each.enterprise in stock.NOT_ENTERPRISES:
        yield "enterprise", "must be a name of its own, of a-z, 0-9 and underscores"
    yield from one_of(row, "stage", stock.STAGES)
    yield from one_of(row, "sex", ("female",) * (each.stage == "born"), blank=True)
    purchases = ("never",) if each.stage == "replacement" else stock.PURCHASE_RULES
    yield from one_of(row, "purchase", purchases)
    yield from one_of(row, "life", stock.LIVES)
    for column in ("price_item", "cost_item"):
        yield from one_of(row, column, data.price_items())
    for column in ("from_month", "to_month"):
        if not row[column].isdigit():
            yield from one_of(row, column, data.parameters(), blank=True)
    yield from _links(each, classes)
    yield from needs("species", each.gas_parameters(), "is not a known species. It would need")
    yield from needs("animal", each.parameters())
    yield from _life(each)


def _links(each: stock.StockClass, classes: dict[str, stock.StockClass]) -> Faults:
    """Each class must come from one of the right stage, in its own enterprise."""
    own = [other for other in classes.values() if other.enterprise == each.enterprise]
    follows = {"breeding": ("born", "growing", "replacement"), "growing": ("born", "growing")}
    follows |= {"replacement": ("born",), "born": ()}
    mothers = [c.animal for c in own if c.is_breeding and each.stage == "born"]
    younger = [c.animal for c in own if c.stage in follows[each.stage] and c != each]
    for column, choices, needed in (
        ("mother", mothers, each.stage == "born"),
        ("younger", younger, each.stage in ("growing", "replacement")),
    ):
        cell = getattr(each, column)
        if cell not in choices and (cell or needed):
            yield column, f"must be {' or '.join(choices) or 'empty'} for a {each.stage} class"
        if cell and sum(getattr(other, column) == cell for other in own) > 1:
            yield column, "is named by another class too, and its animals cannot join both"
    if each.stage == "replacement" and not any(
        c.younger == each.animal and c.animal == classes[each.younger].mother for c in own
    ):
        yield "animal", "must be the younger class of the mothers that it replaces"


def _life(each: stock.StockClass) -> Faults:
    species, months = stock.LIVES[each.life]
    if species not in ("", each.species):
        yield "life", f"is for {species}. Use 'stated' for another species"
    first, last = (
        int(cell) if cell.isdigit() else None for cell in (each.from_month, each.to_month)
    )
    if (first or 0) >= (months if last is None else last) or (last or 0) > months:
        yield "to_month", f"must be after from_month, and at most {months}"
