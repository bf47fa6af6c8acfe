"""Checks the types of the public functions' arguments, so that a slip gets a plain error."""

import inspect
import os
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from math import isnan
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from scotfarm.api.own_tables import own_tables_for
from scotfarm.data.in_use import using
from scotfarm.errors import InputError
from scotfarm.store.run import RunTables

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Rule = tuple[Callable[[Any], bool], str]  # A test of an argument, and what it asks for


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike) and "\0" not in str(value)


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _one_or_more(test: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: test(value) or (isinstance(value, Iterable) and all(map(test, value)))


def _is_mapping(value: Any) -> bool:
    return hasattr(value, "items") and all(isinstance(key, str) for key, _ in value.items())


def _is_changes(value: Any) -> bool:
    return _is_mapping(value) and not any(isinstance(v, pd.DataFrame) for _, v in value.items())


def _is_scenarios(value: Any) -> bool:
    if isinstance(value, Mapping):
        return _is_mapping(value) and all(map(_is_changes, value.values()))
    return _one_or_more(_is_path)(value)


def _is_whole(value: Any) -> bool:
    return isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)


_PATH: Rule = (_is_path, "a path")
_NAMES: Rule = (_one_or_more(_is_text), "a name or a list of names")
_WHOLE: Rule = (_is_whole, "a whole number")
_TABLE: Rule = (lambda v: _is_path(v) or isinstance(v, pd.DataFrame), "a path or a DataFrame")
_SCENARIOS: Rule = (
    _is_scenarios,
    'a name, a file, a list of them, or a mapping such as {"milk": {"prices.scale.milk": 1.2}}',
)
_INPUTS: Rule = (_is_mapping, 'a mapping from inputs to numbers, such as {"prices.milk": [1, 1.2]}')
WHOLE_OR_NONE: Rule = (lambda v: v is None or _is_whole(v), "a whole number")
ONE_NAME: Rule = (_is_text, "one name")

# An argument has the same meaning in every function that takes it, unless the function says not.
_RULES: dict[str, Rule] = {
    **dict.fromkeys(("farms", "plans"), _TABLE),
    **dict.fromkeys(("scenario", "scenarios"), _SCENARIOS),
    **dict.fromkeys(("out", "folder"), _PATH),
    **dict.fromkeys(("animals", "by", "figure", "hold", "skip"), _NAMES),
    **dict.fromkeys(("workers", "draws", "seed", "runs", "held_out"), _WHOLE),
    **dict.fromkeys(("grid", "vary"), _INPUTS),
    "baseline": ONE_NAME,
    "least_farms": (lambda v: isinstance(v, Real) and not isnan(v), "a number"),
    "settings": (_is_changes, 'a mapping to numbers, text or lists, such as {"years": 20}'),
    "run": (lambda v: _is_path(v) or isinstance(v, RunTables), "a Run or the path of a run folder"),
    **dict.fromkeys(("progress", "extra_rows"), (callable, "a function")),
    "scheduler": (lambda v: _is_text(v) or hasattr(v, "scheduler_address"), "a Dask address"),
}
# For these, any empty or false value means that none is given.
_MAY_BE_EMPTY = ("settings", "grid", "vary", "progress", "scheduler")


def checked(
    **own: Rule | None,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Make a function refuse arguments of the wrong type. `own` replaces or lifts usual rules.

    The function then runs with the user's own tables, if its settings or its run have any.
    """

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        signature, rules = inspect.signature(function), _RULES | own

        @wraps(function)
        def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            try:
                bound = signature.bind(*args, **kwargs)
            except TypeError:  # Python words this best.
                return function(*args, **kwargs)
            for name, value in bound.arguments.items():
                if rule := rules.get(name):
                    bound.arguments[name] = _accepted(signature.parameters[name], value, rule)
            bound.apply_defaults()
            with using(own_tables_for(bound.arguments)):
                return function(*bound.args, **bound.kwargs)

        return call

    return decorate


def _accepted(parameter: inspect.Parameter, value: Any, rule: Rule) -> Any:
    name, (test, wanted) = parameter.name, rule
    if isinstance(value, Iterator):  # The test would use it up.
        value = list(value)
    if value is None and "None" in str(parameter.annotation):
        return None
    if test(value):
        return int(value) if rule in (_WHOLE, WHOLE_OR_NONE) and value is not None else value
    if name in _MAY_BE_EMPTY and isinstance(value, Real | str | list | tuple | None) and not value:
        return value
    shown = "a DataFrame" if isinstance(value, pd.DataFrame) else reprlib.repr(value)
    raise InputError(f"{name} must be {wanted}, not {shown}.")
