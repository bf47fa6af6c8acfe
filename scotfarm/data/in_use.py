"""The tables in use: the bundled ones, with any of a user's own rows laid over them."""

import csv
import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, wraps
from importlib.resources import files
from typing import Any, ParamSpec, TypeVar

TableRow = dict[str, str]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# The tables that a user may change, in the order of checking, with the columns that are their keys
KEYS = {
    "price_series": ("series", "year"),
    "items": ("item",),
    "stock": ("animal",),
    "crops": ("crop",),
    "parameters": ("name",),
    "other_years": ("name", "year"),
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
    folder: str | None = None  # As the setting `data.folder` names it
    hashes: Mapping[str, str] = field(default_factory=dict)  # By file

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self.rows).encode()).hexdigest()

    @classmethod
    def of_run(cls, info: Mapping[str, Any]) -> "OwnTables":
        """The rows that a run used. It stores them, so its report does not need their folder."""
        return cls({name: each["rows"] for name, each in info.get("own_tables", {}).items()})

    def to_store(self) -> dict[str, dict[str, Any]]:
        """The rows of each table as a run stores them, with how many replace ours or are added."""
        counts = {}
        for name, own in self.rows.items():
            ours = {key_of(name, row) for row in bundled(name)}
            replaced = sum(key_of(name, row) in ours for row in own)
            counts[name] = {"replaced": replaced, "added": len(own) - replaced, "rows": own}
        return counts


_IN_USE = ContextVar("own_tables", default=OwnTables())  # noqa: B039  # It is frozen.


def own_tables() -> OwnTables:
    """The user's rows that are in use now."""
    return _IN_USE.get()


@contextmanager
def using(tables: OwnTables) -> Iterator[None]:
    """Lays these rows over the bundled tables, in this thread alone and until the block ends."""
    token = _IN_USE.set(tables)
    try:
        yield
    finally:
        _IN_USE.reset(token)


def cached_last(
    size: int | None,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """A cache of this size for a function that reads tables. It knows whose tables are in use."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        caches: dict[str, Any] = {}

        @wraps(function)
        def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            digest = _IN_USE.get().digest
            if digest not in caches:
                caches[digest] = lru_cache(size)(function)
            result: Result = caches[digest](*args, **kwargs)
            return result

        call.cache_clear = caches.clear  # type: ignore[attr-defined]
        return call

    return decorate


def cached(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A cache with no limit, for a function that reads tables."""
    return cached_last(None)(function)


def key_of(name: str, row: TableRow) -> tuple[str, ...]:
    """The cells that tell a row of a table from the others."""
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
