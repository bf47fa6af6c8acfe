"""Every public function, class and method documents its arguments, result and errors."""

import dataclasses
import inspect
import re
from functools import cached_property

import pytest

import scotfarm

PUBLIC = {name: getattr(scotfarm, name) for name in scotfarm.__all__}
RESULTS = {
    name: each
    for name, each in PUBLIC.items()
    if inspect.isclass(each) and not issubclass(each, Exception)
}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)} | {
    f"{owner}.{name}": method
    for owner, each in RESULTS.items()
    for name, method in inspect.getmembers(each, inspect.isfunction)
    if not name.startswith("_")
}


def section(thing, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?)+)", inspect.getdoc(thing), re.MULTILINE)
    return found[1] if found else ""


def entries(thing, title):
    """The names in a section that have some words after them."""
    return re.findall(r"^    \**(\w+): \S+ \S", section(thing, title), re.MULTILINE)


@pytest.mark.parametrize("name", PUBLIC | FUNCTIONS)
def test_it_opens_with_a_sentence(name):
    assert re.fullmatch(r"[A-Z]\S*( \S+){3,}\.", (PUBLIC | FUNCTIONS)[name].__doc__.split("\n")[0])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_each_argument_its_result_and_its_errors(name):
    function = FUNCTIONS[name]
    signature = inspect.signature(function)
    assert sorted(entries(function, "Args")) == sorted(signature.parameters.keys() - {"self"})
    assert bool(section(function, "Returns")) == (signature.return_annotation is not None)
    errors = entries(function, "Raises")
    assert "InputError" in errors
    assert all(issubclass(PUBLIC[error], Exception) for error in errors)


@pytest.mark.parametrize("name", RESULTS)
def test_a_class_gives_each_attribute(name):
    cls = RESULTS[name]
    found = [
        n for n, _ in inspect.getmembers(cls, lambda m: isinstance(m, property | cached_property))
    ]
    if dataclasses.is_dataclass(cls):
        found += [field.name for field in dataclasses.fields(cls)]
    else:
        for base in cls.__mro__[:-1]:
            for targets in re.findall(r"^ +(self\..*?) = ", inspect.getsource(base), re.MULTILINE):
                found += re.findall(r"self\.(\w+)", targets)
    assert set(entries(cls, "Attributes")) == {n for n in found if not n.startswith("_")}


@pytest.mark.parametrize("name", ["compare", "explain", "write_report"])
def test_a_method_of_a_run_takes_what_its_function_does(name):
    method, function = (
        list(inspect.signature(getattr(owner, name)).parameters.values())
        for owner in (scotfarm.Run, scotfarm)
    )
    assert method[1:] == function[1:]
