"""The warnings about a survey's rows and columns. None of them stops a farm from being run."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from scotfarm import data
from scotfarm.arrays import Mask
from scotfarm.notices import Notice
from scotfarm.survey.reading import ceilings, checks
from scotfarm.survey.reading.matching import unread_figures
from scotfarm.survey.reading.totals import says_total
from scotfarm.tables.numbers import Mark, Numbers
from scotfarm.tables.table import Strings, Table, by_value
from scotfarm.words import first_few


def figure_warnings(
    table: Table,
    figures: checks.SurveyFigures,
    numbers: Mapping[str, Numbers],
    headers: Mapping[str, str],
    values: data.Values,
    usable: Mask,
) -> Iterator[Notice]:
    """Warnings of figures that may be in another unit, too large, or codes for a gap."""

    def warning(header: str, cells: Strings, rows: Mask, hint: str) -> Notice:
        first, count = int(rows.argmax()), int(rows.sum())
        more = f" and {count - 1:,} more" * (count > 1)
        return Notice(
            "farms.unlikely_figure",
            f"column '{header}' is '{cells[first]}' in row {table.rows[first]}{more}: {hint}",
        )

    in_other_units = list(checks.likely_unit_errors(figures))
    asked = {(name, rows.argmax()) for name, rows, _ in in_other_units}
    large = ceilings.too_large(figures, values, usable)
    for name, rows, hint in (
        *in_other_units,
        *(d for d in large if (d[0], d[1].argmax()) not in asked),
    ):
        yield warning(headers[name], figures.columns[name].text, rows, hint)
    for header, rows, hint in ceilings.missing_value_codes(numbers):
        yield warning(header, table.columns[header], rows, hint)


def label_warnings(
    table: Table, figures: checks.SurveyFigures, labels: Mapping[str, Strings], start_year: int
) -> Iterator[Notice]:
    """Warnings of missing weights, years and types, of several years, and of unknown types."""
    if "weight" in figures.columns and (count := int((figures.columns["weight"].marks == 1).sum())):
        yield Notice.public(
            "farms.no_weight", f"{count:,} rows have no weight, so each stands for one farm"
        )
    if year := figures.columns.get("year"):
        so = f"so the money is taken to be of {start_year} and is not uprated"
        yield from _blank(table, year.marks == Mark.EMPTY, "year", so)
        if "weight" in figures.columns and len(np.unique(year.values[~np.isnan(year.values)])) > 1:
            yield Notice(
                "farms.several_years",
                "has several years, so its weights may count a farm twice; see --only year=YEAR",
                "The farm file has several years, so its weights may count a farm twice.",
            )
    if "farm_type" not in labels:
        return
    types, which = by_value(labels["farm_type"])
    if "" in types and len(types) > 1:
        so = "so the defaults for all types together are used"
        yield from _blank(table, which == types.index(""), "farm_type", so)
    if unknown := sorted(label for label in types if label and not data.published_type(label)):
        some = first_few(unknown)
        yield Notice(
            "farms.unknown_type",
            f"these types are unknown, and take the defaults for all types together: {some}",
        )


def _blank(table: Table, blank: Mask, column: str, so: str) -> Iterator[Notice]:
    if count := int(blank.sum()):
        rows = first_few(table.rows[blank].tolist())
        have = "1 row has" if count == 1 else f"{count:,} rows have"
        yield Notice(
            "farms.blank_label", f"{have} no {column}, {so}: row{'s' * (count > 1)} {rows}"
        )


def unread_parts(table: Table, used: set[str], keep: Iterable[str]) -> Iterator[Notice]:
    """Warnings of figures that are not read, and of totals that are run as farms."""
    if unread := unread_figures(table, used, keep):
        some = ", ".join(map(repr, unread[:200]))
        some += f" and {len(unread) - 200:,} more" * (len(unread) > 200)
        yield Notice(
            "farms.columns_not_read",
            f"these columns hold figures, and are not read: {some}. If the "
            "model needs one, rename it or use --mapping; if not, --keep HEADER ends this "
            "warning",
        )
    for header, cells in table.columns.items():
        if header not in used and (rows := table.rows[says_total(cells)]).size:
            yield Notice(
                "farms.total_run_as_farm",
                f"column '{header}' says 'Total' in row {rows[0]}, which is run as a farm; if "
                "it adds up other rows, remove it",
            )
    figures_above = Counter(row for row, cell in table.titles if re.fullmatch(r"-?[\d.,]+", cell))
    wide = [row for row, count in figures_above.items() if count > 1 or len(table.columns) < 4]
    if wide:
        yield Notice(
            "farms.rows_above_header",
            "these rows hold figures, but are above the header and are not read: "
            f"{first_few(wide)}",
        )
