"""The pieces of which the checks of a table's rows are made."""

from collections.abc import Collection, Iterator

from scotfarm import data
from scotfarm.data import TableRow
from scotfarm.data.in_use import KEYS, key_of
from scotfarm.errors import suggest
from scotfarm.words import NAME

Faults = Iterator[tuple[str, str]]  # Each is a column and a cause.


@data.cached
def bundled_rows(name: str) -> dict[tuple[str, ...], TableRow]:
    """Our own rows of a table, by their keys."""
    return {key_of(name, row): row for row in data.bundled(name)}


def one_of(row: TableRow, column: str, choices: Collection[str], blank: bool = False) -> Faults:
    """The cell must be one of the choices, or empty if it may be `blank`."""
    if row[column] not in choices and not (blank and not row[column]):
        hint = suggest(row[column], choices)
        yield column, f"is not known.{hint}" if hint else f"is not one of {', '.join(choices)}"


def new_name(name: str, row: TableRow, taken: Collection[str] = ()) -> Faults:
    """The key of a row that is added must be a plain name that is not taken."""
    (column,) = KEYS[name]
    if key_of(name, row) not in bundled_rows(name):
        if not NAME.fullmatch(row[column]):
            yield column, "must be of a-z, 0-9 and underscores"
        if row[column] in taken:
            yield column, "is a name that the model already uses"


def needs(column: str, names: Collection[str], what: str = "needs") -> Faults:
    """There must be a parameter for each of these names."""
    if missing := [name for name in names if name not in data.parameters()]:
        yield column, f"{what} these rows in parameters.csv: {', '.join(missing)}"


def our_names() -> set[str]:
    """The names that begin our parameters and the columns of a farm file."""
    owners = {name.partition(".")[0] for (name,) in bundled_rows("parameters")}
    return owners | {row["column"].removesuffix("_ha") for row in data.bundled("columns")}
