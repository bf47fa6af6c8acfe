"""A layout: how a file's columns become ours. Built-in ones and users' mapping files are alike."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, ValidationError, model_validator

from scotfarm.errors import InputError
from scotfarm.notices import GROUP_AVERAGES, Notice
from scotfarm.section import Section
from scotfarm.survey.reading.headers import squeezed
from scotfarm.tables.text import plain_name, read_settings_text
from scotfarm.tables.toml import parse_toml

_AVERAGES = "Each row is a published group average"
_CODED = re.compile(r"\((S[EY]S?\d+\w*)\) ", re.I)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _terms(value: Any) -> Any:
    return value if isinstance(value, dict) else {str(header): 1 for header in _listed(value)}


def _rules(value: Any) -> Any:
    return [{"sum": rule} if isinstance(rule, str) else rule for rule in _listed(value)]


Names = Annotated[list[str], BeforeValidator(_listed)]


class Rule(Section):
    """How one model column is worked out from a file's columns."""

    model_config = ConfigDict(allow_inf_nan=False)

    sum: Annotated[dict[str, float], BeforeValidator(_terms)] = {}
    """A header, a list of them to add, or a table of each one's multiplier."""
    some: bool = False
    """Add those that the file has, and do not need them all."""
    needs: Names = []
    """With `some`, the headers that it must have."""
    per: Names = []
    """Divide by these. Where one is zero, the result is missing."""
    modulo: float | None = None
    """Take the remainder on dividing by this."""
    times: float = 1.0
    """Multiply by this. Without it, a unit that a header states is converted or refused."""
    plus: float = 0.0
    """Add this."""
    euro: bool = False
    """Turn euro into pounds at the mean rate of the record's year."""
    at_least: float | None = None
    """Raise anything lower to this."""
    optional: bool = False
    """Take a zero, or anything but a number, as missing."""
    unless: str | None = None
    """Use the rule only if this model column, listed earlier, was not found."""
    join: Names = []
    """For a label: join the text of those of these headers that the file has."""
    note: str = ""
    """A warning to give when the rule is used."""
    group_averages: bool = False
    """Where the rule is used, each row is the average of a group of farms."""

    @model_validator(mode="after")
    def _reads_something(self) -> Self:
        if bool(self.sum) == bool(self.join):
            raise ValueError("needs `sum` or `join`, and not both")
        return self

    def warnings(self) -> list[Notice]:
        """The warnings to give when the rule is used."""
        if self.group_averages:
            return [averages_warning(self.note)]
        return [_note(self.note)] if self.note else []

    @property
    def is_copy(self) -> bool:
        """Whether the rule takes one column just as it is."""
        return list(self.sum.values()) == [1] and self == Rule(sum=self.sum)


class Refusal(Rule):
    """A rule that rejects a record, for a `cause`, where its result is above zero."""

    cause: str
    read: dict[str, float] = {}  # Model columns to add to the sum, each with its multiplier


class Layout(Section):
    """How to recognise a kind of farm file, and the rules that read its columns."""

    version: Literal[1] = 1
    name: str = "ours"
    recognise: list[str] = []  # Headers that a file in this layout has
    recognise_any: list[str] = []
    notes: list[str] = []
    group_averages: bool = False  # Each row is the average of a group of farms.
    beyond_scotland: bool = False  # The survey has farms in other countries.
    empty_is_zero: bool = False  # For land and stock, so that no aggregate is split into a gap
    dash_is_missing: bool = False
    tables: dict[str, str] = {}
    prefer: dict[str, str] = {}  # The rows to keep where a column has several values
    skip: dict[str, str] = {}  # By header, a pattern for the rows that are totals
    needs: dict[str, str] = {}  # Model columns, of which one must be found, and what that is
    expects: list[str] = []  # Model columns whose absence brings a warning
    includes: dict[str, list[str]] = {}  # By header, model columns that it would count again
    units: dict[str, list[str]] = {}  # By unit, the headers that are not in their column's own
    # A record is rejected where the first rule that the file can meet is above zero.
    refuse: dict[str, Annotated[list[Refusal], BeforeValidator(_listed)]] = {}
    codes: dict[str, dict[str, str]] = {}
    aliases: dict[str, list[str]] = {}
    columns: dict[str, Annotated[list[Rule], BeforeValidator(_rules)]] = {}

    @property
    def is_a_survey(self) -> bool:
        """Whether the layout is that of a survey which is recognised by its headers."""
        return bool(self.recognise or self.recognise_any)

    def warnings(self) -> Iterator[Notice]:
        """The warnings to give of any file in this layout."""
        yield from map(_note, self.notes)
        if self.group_averages:
            yield averages_warning()
        if self.beyond_scotland:
            yield Notice.public(
                "farms.scottish_defaults",
                "Defaults, support rules and price paths are Scottish, wherever the farm is",
            )

    def headers(self) -> list[str]:
        """Every header that the rules read."""
        rules = [rule for rules in self.columns.values() for rule in rules]
        return [header for rule in rules for header in (*rule.sum, *rule.per, *rule.join)]

    def other_names(self) -> list[str]:
        """Every alias of a header."""
        return [name for names in self.aliases.values() for name in names]

    def find(self, headers: Iterable[str]) -> dict[str, str]:
        """The file's header for each name that rules may use, by that name's key."""
        found = {key(header): header for header in headers}
        bare = Counter(map(bare_key, found.values()))
        found = {bare_key(h): h for h in found.values() if bare[bare_key(h)] == 1} | found
        run_together = {squeezed(name): header for name, header in found.items()}
        for name in (*self.headers(), *self.other_names(), *self.recognise, *self.prefer):
            if squeezed(name) in run_together:
                found.setdefault(key(name), run_together[squeezed(name)])
        for name, others in self.aliases.items():
            if known := [found[key(other)] for other in (name, *others) if key(other) in found]:
                found[key(name)] = known[0]
        return found

    def matches(self, headers: Iterable[str]) -> bool:
        """Whether a file with these headers is in this layout."""
        found = self.find(headers)
        some = any(key(name) in found for name in self.recognise_any) or not self.recognise_any
        return some and all(key(name) in found for name in self.recognise)


def averages_warning(sign: str = "", advice: str = "") -> Notice:
    """The warning that rows are the averages of groups, after any sign that shows it."""
    return Notice(GROUP_AVERAGES, f"{sign}{'. ' * bool(sign)}{_AVERAGES}, not a farm{advice}")


def _note(words: str) -> Notice:
    """A layout's note, which may be a user's own words.

    A mapping file that predates `group_averages` could say so only in a note.
    """
    return Notice(GROUP_AVERAGES if _AVERAGES in words else "farms.layout_note", words)


@cache
def key(header: str) -> str:
    """The form in which headers are compared. '(SE370) Wages paid' is known by its code."""
    coded = _CODED.match(header)
    return plain_name(coded[1] if coded else header)


@cache
def bare_key(header: str) -> str:
    """A header's key without its last bracket, which is where a row of units puts its unit."""
    return key(re.sub(r"(?<=\S) *[(\[][^()\[\]]*[)\]]$", "", header))


def is_coded(header: str) -> bool:
    """Whether a header opens with a FADN code, such as (SE370)."""
    return bool(_CODED.match(header))


def _parse(text: str, name: str) -> Layout:
    try:
        return Layout.model_validate(parse_toml(text, name))
    except ValidationError as error:
        faults = (
            f"{name}: {'.'.join(p for p in fault['loc'] if isinstance(p, str))}: {fault['msg']}."
            for fault in error.errors()
        )
        raise InputError("\n".join(faults)) from None


def read_mapping(path: str) -> Layout:
    """The layout in a user's mapping file."""
    return _parse(read_settings_text(Path(path)), path).model_copy(update={"name": path})


@cache
def built_in_layouts() -> dict[str, Layout]:
    """The layouts that are shipped, by the name of their file."""
    folder = files("scotfarm.data").joinpath("layouts")
    return {
        file.name.removesuffix(".toml"): _parse(file.read_text(encoding="utf-8"), file.name)
        for file in sorted(folder.iterdir(), key=lambda file: file.name)
    }
