"""Chooses which of a file's series stands for each of our price items."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from scotfarm import data
from scotfarm.errors import InputError
from scotfarm.market.files.names import Names
from scotfarm.market.files.series import FileSeries
from scotfarm.notices import Notice


@data.cached
def item_labels() -> dict[str, list[list[str]]]:
    """The series that can stand for each item, best first. A list of several means their mean."""
    return {
        row["item"]: [label.split("+") for label in (row["item"], *row["labels"].split())]
        for row in data.table("item_labels")
    }


def item_names() -> Names:
    """All the names of series that can stand for an item."""
    names = (name for choices in item_labels().values() for names in choices for name in names)
    return Names(dict.fromkeys(names), qualified=True)


def choose_items(
    file: str, series: Mapping[str, FileSeries], years: range
) -> tuple[dict[str, FileSeries], list[Notice]]:
    """Each item's series, and warnings that say which was taken wherever there was a choice."""
    items, warnings = {}, list[Notice]()
    for item, choices in item_labels().items():
        candidates = _candidates(series, choices)
        if not candidates:
            continue
        # A series that a publisher has closed gives way to the one that follows it.
        parts = next((each for each in candidates if _reaches(each, years)), candidates[0])
        for part in parts:
            if part.fault:
                raise InputError(part.fault)
            warnings += part.notes
        shared = sorted(set.intersection(*(set(part.values) for part in parts)))
        items[item] = replace(
            parts[0],
            values={year: fmean(part.values[year] for part in parts) for year in shared},
            part_years=frozenset().union(*(part.part_years for part in parts)),
        )
        taken = [part.label for part in parts]
        passed = dict.fromkeys(p.label for each in candidates for p in each if p.label not in taken)
        if passed or any(part.match.qualifier for part in parts):
            rest = ", and not " + ", ".join(f"'{label}'" for label in passed) if passed else ""
            names = " with ".join(f"'{label}'" for label in taken)
            warnings.append(
                Notice("prices.series_chosen", f"{file}: for {item}, {names} is taken{rest}.")
            )
    return items, warnings


def _candidates(
    series: Mapping[str, FileSeries], choices: list[list[str]]
) -> list[list[FileSeries]]:
    """The series that could stand for an item: plain names first, then those with a qualifier."""

    def named(name: str) -> list[FileSeries]:
        found = [rows for rows in series.values() if rows.match.name == name]
        return sorted(found, key=lambda rows: _narrowness(rows.match.qualifier))

    candidates = []
    for names in choices:
        if len(names) == 1:
            candidates += [[rows] for rows in named(names[0])]
        elif all(map(named, names)):
            parts = [named(name)[0] for name in names]
            if set.intersection(*(set(part.values) for part in parts)):
                candidates.append(parts)
    return sorted(candidates, key=lambda parts: any(part.match.qualifier for part in parts))


def _narrowness(qualifier: str) -> tuple[bool, bool, int]:
    words = set(qualifier.split())
    wide = words & {"all", "total", "scotland", "scottish", "gb", "kingdom"}
    return bool(words), not wide, len(words) + ("organic" in words)


def _reaches(parts: list[FileSeries], years: range) -> bool:
    """Whether it has a move within the horizon. One that could not be read may have."""
    return all(
        part.fault or (max(part.values) > years[0] and min(part.values) <= years[-1])
        for part in parts
    )
