"""A scenario's series in a file, and how they join the baseline's."""

from dataclasses import dataclass, replace

import numpy as np

from scotfarm.data import Values
from scotfarm.errors import InputError
from scotfarm.market.drivers import Series
from scotfarm.market.files.candidates import shared_facts
from scotfarm.market.files.facts import differing
from scotfarm.market.files.series import FileSeries, SeriesFile
from scotfarm.notices import Notice
from scotfarm.scenario.load import BASELINE
from scotfarm.tables.text import plain_name

INDEX_BASES = (1, 100)


@dataclass(frozen=True)
class ScenarioSeries:
    """The series in a file that apply to one scenario: its own, and the baseline's."""

    own: dict[str, FileSeries]  # Empty for the baseline, and if the file lacks the scenario
    base: dict[str, FileSeries]
    found: bool  # Whether the file has this very scenario
    warnings: list[Notice]


def choose(file: SeriesFile, scenario: str) -> ScenarioSeries:
    """Pick out a scenario's series and the baseline's. The file must have one or the other."""
    own, base = _named(file, scenario), _named(file, BASELINE) or file.by_scenario.get("", {})
    names = ", ".join(file.by_scenario)
    if not (own or base):
        wanted = " or ".join(f"'{name}'" for name in dict.fromkeys((scenario, BASELINE)))
        raise InputError(
            f"{file.name}, column 'scenario': has no rows for {wanted}, only for {names}."
        )
    warnings = []
    if not own and any(plain_name(name) not in ("", BASELINE) for name in file.by_scenario):
        warnings.append(
            Notice(
                "series.scenario_absent",
                f"has no rows for '{scenario}', so it takes the baseline's; it has {names}",
            )
        )
    return ScenarioSeries({} if scenario == BASELINE else own, base, bool(own), warnings)


def _named(file: SeriesFile, scenario: str) -> dict[str, FileSeries]:
    """The series of the scenario with this name.

    Spellings of a name are one scenario, unless they give the same series in the same year.
    """
    merged: dict[str, FileSeries] = {}
    for spelling, series in file.by_scenario.items():
        if plain_name(spelling) != plain_name(scenario):
            continue
        for name, rows in series.items():
            so_far = merged.get(name, FileSeries())
            if twice := so_far.values.keys() & rows.values.keys():
                if scenario in file.by_scenario:
                    return file.by_scenario[scenario]
                year = min(twice)
                raise InputError(f"{rows.places[year]}: a second '{name}' for {year}.")
            if rows.values and (fact := differing(so_far.facts, rows.facts)):
                raise InputError(
                    f"{rows.places[min(rows.values)]}: '{name}' changes its {fact} from "
                    f"'{so_far.facts[fact]}' to '{rows.facts[fact]}'."
                )
            merged[name] = replace(
                rows,
                values=so_far.values | rows.values,
                places=so_far.places | rows.places,
                facts={**rows.facts, **so_far.facts},
                notes=so_far.notes + rows.notes,
                fault=so_far.fault or rows.fault,
                part_years=so_far.part_years | rows.part_years,
            )
    return merged


def interpolate(points: Series, year: int) -> float:
    """A series' value in a year: on a straight line between its points, and level beyond them."""
    return float(np.interp(year, sorted(points), [points[then] for then in sorted(points)]))


def on_baseline(own: Series, base: Series) -> Series:
    """A scenario's series, extended to all the baseline's years.

    It is the baseline until the scenario begins, and keeps its last ratio to the baseline once it
    ends. Otherwise the years that a scenario leaves out would show as an effect of it.
    """
    first, last = min(own), max(own)
    ratio = own[last] / interpolate(base, last)
    return (
        {year: interpolate(base, year) for year in range(min(base), first)}
        | {year: interpolate(own, year) for year in range(first, last + 1)}
        | {year: interpolate(base, year) * ratio for year in range(last + 1, max(base) + 1)}
    )


def check_base(name: str, own: FileSeries, base: FileSeries, parameters: Values) -> list[Notice]:
    """Refuses, or warns of, a scenario whose figures may not be on the baseline's base."""
    year = min(own.values)
    value, usual = own.values[year], interpolate(base.values, year)
    where = f"{own.places[year]}: '{name}'"
    if fact := differing(shared_facts(own.facts), base.facts):
        raise InputError(
            f"{where} is not on the baseline's base: its {fact} is '{own.facts[fact]}', not "
            f"'{base.facts[fact]}'."
        )
    gap = max(value / usual, usual / value)
    figures = f"{value:g} in {year}, against the baseline's {usual:.4g}"
    if gap > parameters["files.refused_move"]:
        raise InputError(
            f"{where} is not on the baseline's base: it is {figures}. If that is meant, raise "
            "market.parameters.files.refused_move."
        )
    if gap > parameters["files.doubtful_move"] or (value in INDEX_BASES and gap > 1):
        return [
            Notice(
                "series.other_base",
                f"{where} starts at {figures}. That is taken as an effect, not as another base.",
            )
        ]
    return []
