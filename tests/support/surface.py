"""Lists what a user's program can rely on: functions, commands, settings, names and columns.

A listing maps each subject to facts about it. `python -m tests.support.surface FILE` writes one.
"""

import dataclasses
import inspect
import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, get_args, get_origin

import pandas as pd
import typer
from pydantic import BaseModel

import scotfarm
from scotfarm import cli, data
from scotfarm.bundled import shipped_scenarios
from scotfarm.data.markets import driver_names, market_parameters, traded
from scotfarm.levers.base import KINDS
from scotfarm.market.ukamm.projection import equation_names, history
from scotfarm.scenario.settings import Settings
from scotfarm.schemes import SCHEMES
from scotfarm.survey.reading.layout import Rule, built_in_layouts
from tests.support.farms import SCOTLAND

# Any other fact must stay. One that starts like this may go, but a new one breaks a program.
REQUIRES = "requires "


def broken_promises(released, today):
    """Each way in which a program written against one listing could fail on the other."""
    broken = []
    for subject, facts in released.items():
        if subject not in today:
            broken.append(f"{subject}: is gone")
            continue
        old, new = set(facts), set(today[subject])
        broken += [f"{subject}: lost {fact}" for fact in old - new if not fact.startswith(REQUIRES)]
        broken += [f"{subject}: now {fact}" for fact in new - old if fact.startswith(REQUIRES)]
    return sorted(broken)


def _parameters(function):
    for place, (name, each) in enumerate(inspect.signature(function).parameters.items()):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} in place {place}"
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} by name"
        if each.default is not each.empty:
            yield f"{name} = {each.default!r}"
        elif each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield REQUIRES + name


def _public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def python():
    listing = {"scotfarm": scotfarm.__all__}
    for name in scotfarm.__all__:
        thing = getattr(scotfarm, name)
        if not inspect.isclass(thing):
            listing[f"{name}()"] = _parameters(thing)
        elif issubclass(thing, Exception):
            listing[name] = [f"is a {base.__name__}" for base in thing.__mro__[1:-2]]
        else:
            if dataclasses.is_dataclass(thing):  # The others are made only by our functions.
                listing[f"{name}()"] = _parameters(thing)
            for method in _public(thing):
                if inspect.isfunction(getattr(thing, method)):
                    listing[f"{name}.{method}()"] = _parameters(getattr(thing, method))
    return listing


def _flags(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        spellings = [*each.opts, *each.secondary_opts]
        if each in arguments:
            spellings = [f"argument {arguments.index(each)}"]
        if each.required:
            yield REQUIRES + spellings[0]
        for flag in spellings:
            yield flag if getattr(each, "is_flag", False) else f"{flag} VALUE"
            if each.multiple or each.nargs == -1:
                yield f"{flag} repeats"
        if type(each.default) in (int, float, str):
            yield f"{spellings[0]} = {each.default}"


def commands():
    top = typer.main.get_command(cli.app)
    listing = {f"scotfarm {name}": _flags(command) for name, command in top.commands.items()}
    return {"scotfarm": _flags(top)} | listing


def _types_within(annotation):
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _types_within(argument)


def _keys(subject, model):
    """The keys of a table of settings, and then those of each table within it."""
    facts, inner = [], {}
    for name, field in model.model_fields.items():
        key = field.alias or name
        facts.append(key)
        if field.is_required():
            facts += [REQUIRES + key] * (key != "kind")
        elif not isinstance(field.default, BaseModel):
            facts.append(f"{key} = {json.dumps(field.get_default(call_default_factory=True))}")
        if key == "levers" and model is Settings:
            continue  # Each kind has a subject of its own.
        for each in _types_within(field.annotation):
            if get_origin(each) is Literal:
                # `names` lists the price items and schemes, which are rows of tables.
                choices = set(get_args(each)) - {*data.price_items(), *SCHEMES}
                facts += [f"{key} takes {choice}" for choice in sorted(choices, key=str)]
            elif not get_origin(each) and inspect.isclass(each) and issubclass(each, BaseModel):
                inner |= _keys(f"{subject}.{key}", each)
    return {subject: facts} | inner


def settings():
    listing = _keys("settings", Settings) | _keys("mapping rule", Rule)
    for kind, lever in KINDS.items():
        listing |= _keys(f"lever {kind}", lever)
    return listing


def names():
    def column(table, name="name"):
        return [row[name] for row in data.table(table)]

    return {
        "scenarios": shipped_scenarios(),
        "farm columns": column("columns", "column"),
        "layouts": built_in_layouts(),
        "crops": data.standard_crops(),
        "price items": data.price_items(),
        "schemes": SCHEMES,
        "parameters": data.parameters(),
        "market parameters": market_parameters(),
        "market drivers": driver_names(),
        "market equations": equation_names(history(market_parameters())[0]),
        "traded commodities": traded(),
        "capri parameters": column("capri/parameters"),
    }


def _value(value):
    """What kind of thing a result is, with the columns of a table or the keys of a mapping."""
    for kind in (pd.DataFrame, dict, list, tuple, range, str, bool, Path):
        if isinstance(value, kind):
            yield f"is a {kind.__name__}"
    if isinstance(value, pd.DataFrame | dict):
        yield from map(str, value)


def _results_of_each_function(folder):
    farms = pd.read_csv(SCOTLAND, dtype={"farm_id": str})
    few = farms[farms["farm_id"].isin(["dairy", "mixed"])]
    short = {"years": 3, "window": [2, 3]}
    vary, grid = {"prices.milk": (0.8, 1.2)}, {"carbon.price_gbp_t": [25, 50]}
    skip = ["response", "hindcast", "brexit", "sensitivity"]

    def stored(name, *arguments, **options):
        return getattr(scotfarm, name)(*arguments, out=folder / name, **options)

    run = stored("run", farms, "no-bps", settings=short)
    emulator = stored("emulate", few, vary=vary, runs=10, held_out=5, settings=short)
    farm = scotfarm.pulp_farm(few, "dairy", settings=short)
    return {
        "run": run,
        "compare": scotfarm.compare(run),
        "explain": scotfarm.explain(run, "dairy"),
        "project": stored("project", "wto", settings=short),
        "compare_engines": stored("compare_engines", few, "wto", settings=short),
        "sweep": stored("sweep", few, grid=grid, draws=2, settings=short),
        "emulate": emulator,
        "predict": emulator.predict({"prices.milk": 1}),
        "rank_plans": stored("rank_plans"),
        "validate": stored("validate", few, skip=skip),
        "check": scotfarm.check(few, settings=short),
        "feed": scotfarm.feed("ewes"),
        "synthetic": scotfarm.synthetic(20, seed=1),
        "pulp_farm": farm,
        "solve": farm.solve(),
    }


def results():
    """The attributes and columns of each function's result, and of each file that it writes."""
    listing, readers = {}, {".csv": pd.read_csv, ".parquet": pd.read_parquet}
    readers[".json"] = lambda path: json.loads(path.read_text(encoding="utf-8"))
    with TemporaryDirectory() as scratch:
        for name, result in _results_of_each_function(Path(scratch)).items():
            listing[f"{name}()"] = list(_value(result))
            for part in () if isinstance(result, pd.DataFrame) else _public(result):
                listing[f"{name}().{part}"] = list(_value(getattr(result, part)))
        for path in sorted(Path(scratch).glob("*/[!.]*")):
            content = readers[path.suffix](path) if path.suffix in readers else ()
            listing[f"{path.parent.name}/{path.name}"] = list(content)
    return listing


PARTS = {part.__name__: part for part in (python, commands, settings, names, results)}


def listed(part):
    return {subject: list(facts) for subject, facts in PARTS[part]().items()}


def write(path):
    """As JSON, with one line for each subject."""
    blocks = []
    for part in PARTS:
        lines = (f"{json.dumps(key)}: {json.dumps(facts)}" for key, facts in listed(part).items())
        blocks.append(f'"{part}": {{\n' + ",\n".join(lines) + "\n}")
    with Path(path).open("x", encoding="utf-8", newline="\n") as file:
        file.write("{\n" + ",\n".join(blocks) + "\n}\n")


if __name__ == "__main__":
    write(sys.argv[1])
