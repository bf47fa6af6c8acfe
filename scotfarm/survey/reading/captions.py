"""Reads what a farm file says about its figures outside its headers, or refuses the file.

That is a heading above a column, a title, a note, a sheet's name, a variable's label, or a column
of units. A heading is read where it is certain which columns it covers.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.survey.reading.headers import model_columns, split_unit, stated_unit, unit_factor
from scotfarm.survey.reading.layout import Layout, key
from scotfarm.survey.reading.lookalikes import is_not_a_size
from scotfarm.survey.reading.matching import Match
from scotfarm.survey.reading.phrases import Phrase, phrases_in, without_asides
from scotfarm.survey.reading.units import is_by_hand
from scotfarm.tables.captions import captions_of
from scotfarm.tables.table import Caption, Table, by_value
from scotfarm.tables.text import plain_name

_UNIT_COLUMN = re.compile(r"(?:^|_)(?:units?|uom|measure\w*|scale|multiplier|currency|ccy)(?:_|$)")
_CURRENCY_COLUMN = re.compile(r"currency|ccy")
_CURRENCY_CODE = re.compile(r"GBP|EUR|USD|[£€$]")  # Under any header
_BASIS_COLUMN = re.compile(r"prices?_(?:basis|base|year)|base_year")
_NOTE_COLUMN = re.compile(r"(?:foot)?notes?|comments?|remarks?")
_KNOWN_CURRENCY = re.compile(r"[£€]|gbp|eur|pound|sterling|stg|^\W*$|^n/?a$", re.I)
_SYMBOLS = {"gbp": "£", "eur": "€", "000": "'000", "acre": "acres"}
_MOST = 200  # The distinct cells of a column, or rows of words, that are looked through


@dataclass(frozen=True)
class _Figure:
    """A column of the file that the model reads as a figure."""

    header: str
    column: str
    kinds: frozenset[str]
    unit: str  # As it is being read
    typed: bool  # Whether the header spells a unit out, and is not just a standard name
    bare: bool  # Whether nothing at all gives its unit


def _figures(table: Table, layout: Layout, match: Match) -> Iterator[_Figure]:
    known, found = model_columns(match.own_crops), layout.find(table.columns)
    usual = {found.get(key(name)): unit for unit, names in layout.units.items() for name in names}
    for column, rule in match.rules.items():
        group, ours = known[column]["group"], split_unit(column)[1]
        own_rules = () if layout.is_a_survey else layout.columns.get(column, ())
        if group == "identity" or any(map(is_by_hand, own_rules)):
            continue
        kinds = {
            "area": group == "land",
            "head": group == "stock",
            "money": group in ("income", "costs", "support"),
            "price": group == "performance" and ours.startswith(("gbp", "p_")),
            "per_area": ours.endswith("_ha"),
            "milk": column == "milk_yield_l",
        }
        for header in rule.sum:
            stated = stated_unit(header)
            unit = stated or usual.get(header, "")
            if kinds["money"] or kinds["price"]:
                unit = f"{'eur' if rule.euro else 'gbp'}_{unit.replace('gbp', '')}"
                unit = re.sub("_+", "_", unit)
            typed = bool(stated) and not re.fullmatch(r"\w+_\w+", header)
            typed = typed or bool(re.search(r"[(\[](head|no\.?|numbers?)[)\]]", header, re.I))
            bare = not (stated or layout.is_a_survey) and (kinds["area"] or kinds["money"])
            own = frozenset(kind for kind, applies in kinds.items() if applies)
            yield _Figure(header, column, own, unit, typed, bare)


def _heading_unit(caption: Caption) -> str:
    return split_unit(f"figure {without_asides(caption.text)}")[1]


def with_headings(table: Table, layout: Layout, match: Match) -> Table:
    """Adds the unit in a merged heading or a variable's label to each header that it covers."""
    over = {h: caption for caption in table.headings if caption.bounded for h in caption.headers}
    names = {}
    for figure in _figures(table, layout, match) if over else ():
        unit = _heading_unit(over[figure.header]) if figure.header in over else ""
        ours, stated = split_unit(figure.column)[1], stated_unit(figure.header)
        factor = unit_factor(ours, unit.replace("eur", "gbp"))
        adds = figure.bare or factor != 1 or ("eur" in unit and "eur" not in figure.unit)
        if unit and factor and adds and stated in ("", ours):
            words = " ".join(_SYMBOLS.get(word, word) for word in unit.split("_"))
            names[figure.header] = f"{figure.header} ({words})"
    return table.renamed(names) if names else table


def captions_within(
    table: Table, match: Match, keep: Iterable[str], no_figures: Mask
) -> tuple[list[Caption], list[Caption]]:
    """The captions among the rows: those in columns of units or rows of words, and free notes."""
    used, kept = match.used, set(map(plain_name, keep))
    unread = {plain_name(header): header for header in table.columns if header not in used}
    stems = {split_unit(header)[0] for header in unread.values()}
    firm, free = [], []
    for name, header in unread.items():
        # rent_unit is about a column that the model does not read.
        of_units = _UNIT_COLUMN.search(name) and _UNIT_COLUMN.sub("", name) not in stems
        of_units = bool(of_units or _CURRENCY_CODE.fullmatch(table.cell(header, 0)))
        basis, note = _BASIS_COLUMN.fullmatch(name), _NOTE_COLUMN.fullmatch(name)
        if name in kept or not (of_units or basis or note):
            continue
        cells, which = by_value(table.columns[header])
        firsts = np.unique(which, return_index=True)[1]
        for cell, first in zip(cells[:_MOST], firsts, strict=False):
            if _CURRENCY_COLUMN.search(name) and not _KNOWN_CURRENCY.search(cell):
                cell = f"{cell}, another currency"
            text = f"{cell} prices" if basis and cell[-1:].isdigit() else cell
            caption = Caption(f"row {table.rows[first]}, column '{header}'", text)
            if note:
                free.append(caption)
            elif not cell.isdigit() or basis or len(cells) < 3:  # Or else it numbers the units.
                firm.append(caption)
    for index in np.flatnonzero(no_figures)[:_MOST].tolist():
        words = (table.cell(header, index) for header in table.columns if header in used)
        firm += [Caption(f"row {table.rows[index]}", cell) for cell in words if cell]
    return firm, free


def check_units(
    table: Table, layout: Layout, match: Match, firm: list[Caption], free: list[Caption]
) -> list[Notice]:
    """Refuses a unit that would be ignored. Returns warnings of those that a header overrules."""
    figures = list(_figures(table, layout, match))
    faults, warnings = [], []
    for caption in (*captions_of(table), *firm, *free):
        says = caption.quoted
        if others := [each.header for each in figures if _is_something_else(caption, each)]:
            faults.append(
                f"{says} of {_listed(others)}, which is not what the model reads there. "
                "Correct it, or add --keep HEADER for each column that is something else."
            )
            continue
        for phrase in phrases_in(caption.text):
            reach = _reach(caption, table)
            at_odds = [
                each
                for each in figures
                if each.kinds.intersection(phrase.covers.split()) and not _states(each.unit, phrase)
                if each.header in reach or (each.bare and not caption.bounded)
            ]
            excused = caption in free or (bool(at_odds) and _is_explained(caption, phrase, table))
            converted = excused and (caption in free or "convert" in caption.text.lower())
            stop = [
                each
                for each in at_odds
                if (
                    not converted if each.bare else not excused and (phrase.scale or not each.typed)
                )
            ]
            if stop:
                bare = all(each.bare for each in stop)
                faults.append(
                    f"{says}, and these columns state {'no' if bare else 'another'} unit: "
                    f"{_listed(each.header for each in stop)}. Put each one's unit in its header, "
                    "or in a row under the header. If those words do not apply, remove them."
                )
            elif at_odds:
                headers = _listed(each.header for each in at_odds)
                warnings.append(
                    Notice(
                        "farms.caption_overruled",
                        f"{says}, but these columns are read as their headers say: {headers}",
                    )
                )
    if faults:
        raise InputError("\n".join(f"{table.name}: {f}" for f in list(dict.fromkeys(faults))[:8]))
    return list(dict.fromkeys(warnings))[:8]


def _listed(headers: Iterable[str]) -> str:
    return ", ".join(map(repr, dict.fromkeys(headers)))


def _states(unit: str, phrase: Phrase) -> bool:
    return bool(phrase.in_header and re.search(rf"(?:^|_)(?:{phrase.in_header})(?:_|$)", unit))


def _reach(caption: Caption, table: Table) -> list[str]:
    """The headers that a caption may be about.

    A heading that is not merged may run on as far as the next one in its row.
    """
    headers = list(table.columns)
    if caption.bounded or not caption.headers:
        return list(caption.headers) or headers
    start = headers.index(caption.headers[0])
    beside = {h for each in table.headings if each.place == caption.place for h in each.headers}
    ends = (at for at in range(start + 1, len(headers)) if headers[at] in beside)
    return headers[start : next(ends, None)]


def _is_explained(caption: Caption, phrase: Phrase, table: Table) -> bool:
    """Whether the words may be about other columns, or about a conversion that was made."""
    if phrase.ours and re.search(phrase.ours, caption.text, re.I):
        return True
    if caption.headers or re.search(r"\ball\b(?! farms)", caption.text, re.I):
        return False
    return any(_states(stated_unit(header), phrase) for header in table.columns)


def _is_something_else(caption: Caption, figure: _Figure) -> bool:
    """Whether a heading changes a column's meaning, as 'Sold' does over 'Ewes'."""
    if figure.header not in caption.headers:
        return False
    if "money" in figure.kinds:
        return bool(re.search(r"[£€] ?(?:per |/ ?)(?:head|t\b|tonne|l\b|litre|kg)", caption.text))
    sized = figure.kinds & {"area", "head"} and not (figure.typed or figure.unit)
    return bool(sized) and is_not_a_size(without_asides(caption.text))
