"""The tables in use: the bundled ones, with any of a user's own rows laid over them."""

import csv
import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, cached_property, wraps
from importlib.resources import files
from typing import Any, ParamSpec, TypeVar

TableRow = dict[str, str]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# The tables that a user may change, each with the columns that tell its rows apart.
KEYS = {
    "parameters": ("name",),
    "other_years": ("name", "year"),
    "price_series": ("series", "year"),
    "items": ("item",),
    "stock": ("animal",),
    "crops": ("crop",),
    "farm_types": ("farm_type", "item"),
    "type_labels": ("label",),
    "header_names": ("header",),
    "item_labels": ("item",),
    "sources": ("source",),
    "euro": ("year",),
    "risk_groups": ("group",),
    "yield_history": ("crop", "year"),
    "warming_potentials": ("report",),
    "market/parameters": ("name",),
    "market/elasticities": ("name",),
    "market/series": ("series",),
    "market/base_year": ("commodity", "variable"),
    "market/tariffs": ("commodity",),
    "capri/parameters": ("name",),
}


@dataclass(frozen=True)
class OwnTables:
    """A user's rows, by the name of their table. Each row has all of that table's columns."""

    rows: Mapping[str, Sequence[TableRow]] = field(default_factory=dict)
    hashes: Mapping[str, str] = field(default_factory=dict)  # By file
    warnings: Sequence[str] = ()

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self.rows).encode()).hexdigest()

    def counts(self) -> dict[str, dict[str, int]]:
        """For each table, how many rows replace bundled ones and how many are added."""
        counts = {}
        for name, own in self.rows.items():
            ours = {key_of(name, row) for row in bundled(name)}
            replaced = sum(key_of(name, row) in ours for row in own)
            counts[name] = {"replaced": replaced, "added": len(own) - replaced}
        return counts


_IN_USE = ContextVar("own_tables", default=OwnTables())  # noqa: B039  # It is frozen.


def own_tables() -> OwnTables:
    return _IN_USE.get()


@contextmanager
def using(tables: OwnTables) -> Iterator[None]:
    """Lays these rows over the bundled tables, in this thread alone and until the block ends."""
    token = _IN_USE.set(tables)
    try:
        yield
    finally:
        _IN_USE.reset(token)


def cached(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `functools.cache`, for anything that reads a table. Each user's tables have their own."""
    caches: dict[str, Any] = {}

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        digest = _IN_USE.get().digest
        if digest not in caches:
            caches[digest] = cache(function)
        result: Result = caches[digest](*args, **kwargs)
        return result

    return call


def key_of(name: str, row: TableRow) -> tuple[str, ...]:
    return tuple(row[column] for column in KEYS[name])


@cache
def bundled(name: str) -> tuple[TableRow, ...]:
    """A table's rows as they are shipped."""
    text = files("scotfarm.data").joinpath(f"{name}.csv").read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))


@cached
def table(name: str) -> tuple[TableRow, ...]:
    """A table's rows. A user's row takes the place of ours, and any new ones come last."""
    own, rows = own_tables().rows, bundled(name)
    if name == "other_years":
        # Or one of our figures for a nearer year would be taken in place of the user's.
        replaced = {row["name"] for row in own.get("parameters", ())}
        rows = tuple(row for row in rows if row["name"] not in replaced)
    if name not in own:
        return rows
    return tuple({key_of(name, row): row for row in (*rows, *own[name])}.values())
