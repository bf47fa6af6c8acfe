"""Leaves out the rows that are not farms, or not the ones that are wanted."""

import re
from collections.abc import Mapping

import numpy as np

from scotfarm.arrays import Mask
from scotfarm.errors import InputError, suggest
from scotfarm.notices import Notice
from scotfarm.survey.reading.convert import FarmColumn
from scotfarm.survey.reading.layout import Layout, Rule, key
from scotfarm.survey.reading.totals import total_rows
from scotfarm.tables.table import Strings, Table, by_value
from scotfarm.tables.text import parse_year
from scotfarm.words import first_few


def wanted_rows(
    table: Table,
    layout: Layout,
    rules: Mapping[str, Rule],
    labels: Mapping[str, Strings],
    year: FarmColumn | None,
    only: Mapping[str, str],
) -> tuple[Mask, list[Notice]]:
    """Which rows are farms to run, and warnings about those that are left out."""
    found = layout.find(table.columns)
    keep, notes = np.ones(len(table.rows), dtype=bool), []

    def choose(name: str, wanted: str) -> tuple[Mask, list[str]] | None:
        """The rows with that value, and the values of the rows that are still kept."""
        if name == "year" and year is not None:
            return _of_year(year, wanted, keep)
        if (cells := labels.get(name, table.columns.get(found.get(key(name), "")))) is None:
            return None
        distinct, which = by_value(cells)
        chosen = np.array([key(cell) == key(wanted) for cell in distinct])[which]
        return chosen, [distinct[index] for index in np.unique(which[keep])]

    for name, wanted in only.items():
        if (choice := choose(name, wanted)) is None:
            raise InputError(f"{table.name}: has no column '{name}'.{suggest(name, table.columns)}")
        if not (keep := keep & choice[0]).any():
            raise InputError(
                f"{table.name}: no row has {name} = {wanted}. It has {', '.join(choice[1][:12])}."
            )
    totals = _totals(table, layout, rules, labels, keep)
    if totals.any():
        rows = first_few(table.rows[totals].tolist())
        notes.append(
            Notice(
                "farms.totals_skipped", f"these rows are totals, and are not run as farms: {rows}"
            )
        )
    if not (keep := keep & ~totals).any():
        raise InputError(f"{table.name}: has only totals, and no farms.")
    for name, wanted in layout.prefer.items():
        if name in only or (choice := choose(name, wanted)) is None:
            continue
        chosen, values = choice
        if (keep & chosen).any():
            keep &= chosen
            notes += [
                Notice(
                    "farms.rows_chosen",
                    f"has rows for {name} = {', '.join(values)}, which would count farms twice. "
                    f"Only the {wanted} are run; choose others with --only {name}=VALUE",
                )
            ] * (len(values) > 1)
    return keep, notes


def _totals(
    table: Table,
    layout: Layout,
    rules: Mapping[str, Rule],
    labels: Mapping[str, Strings],
    among: Mask,
) -> Mask:
    found, skipped = layout.find(table.columns), np.zeros(len(among), dtype=bool)
    for name, pattern in layout.skip.items():
        if key(name) in found:
            distinct, which = by_value(table.columns[found[key(name)]])
            try:
                skipped |= np.array([bool(re.fullmatch(pattern, cell)) for cell in distinct])[which]
            except re.error as error:
                raise InputError(
                    f"{layout.name}: skip.{name} is not a valid pattern: {error}."
                ) from None
    # An identifier that is joined from classes is a total where any one of them is.
    parts = rules["farm_id"].join
    groups = [labels[name] for name in ("farm_type", "region") if name in labels]
    groups += [table.columns[header] for header in parts]
    ids = None if parts else labels["farm_id"]
    return (skipped & among) | total_rows(ids, labels.get("farm_type"), groups, among & ~skipped)


def _of_year(year: FarmColumn, wanted: str, keep: Mask) -> tuple[Mask, list[str]]:
    """The rows of one year, and the years that there are.

    A row whose year cannot be read is kept, so that it is reported.
    """
    unread = np.isnan(year.values)
    present = np.unique(year.values[keep & ~unread]).astype(int).tolist()
    try:
        chosen = max(present, default=0) if wanted == "latest" else parse_year(wanted)
    except ValueError as error:
        raise InputError(f"--only year={wanted}: {error}.") from None
    return (year.values == chosen) | (unread & (chosen in present)), [
        f"{y}-{(y + 1) % 100:02}" for y in present
    ]
