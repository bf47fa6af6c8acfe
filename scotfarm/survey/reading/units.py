"""Makes a rule respect the units that the file's headers state."""

import re
from collections.abc import Mapping
from math import isclose

from scotfarm.notices import Notice
from scotfarm.survey.reading.headers import split_unit, squeezed, stated_unit, unit_factor
from scotfarm.survey.reading.layout import Layout, Rule, is_coded, key
from scotfarm.survey.records import LABELS

_ROUNDING = 0.02  # A user may write 0.4 for the hectares in an acre.


class UnitError(Exception):
    """A header's unit does not fit its rule. The message says what to do."""


def in_our_units(
    column: str, rule: Rule, layout: Layout, found: Mapping[str, str]
) -> tuple[Rule, list[Notice]]:
    """The rule with the conversions that its headers' units call for, and any warnings."""
    if column in (*LABELS, "year"):
        return rule, []
    names = set(map(squeezed, (*layout.headers(), *layout.other_names())))
    with_units = [h for h in (*rule.sum, *rule.per) if squeezed(h) not in names]
    if with_units and layout.is_a_survey:
        return _in_survey(column, rule, with_units, layout, found), []
    return _as_named(column, rule)


def is_by_hand(rule: Rule) -> bool:
    """Whether a rule, as it was written, has multipliers of its own."""
    return "times" in rule.model_fields_set or any(abs(n) != 1 for n in rule.sum.values())


def _as_named(column: str, rule: Rule) -> tuple[Rule, list[Notice]]:
    """The rule converted by its headers' units, unless it has multipliers of its own."""
    ours = split_unit(column)[1]
    given = {header: _over(stated_unit(header), rule.per, ours) for header in rule.sum}
    factors = {h: unit_factor(ours, unit.replace("eur", "gbp")) for h, unit in given.items()}
    if is_by_hand(rule):
        return rule, [
            Notice(
                "farms.multiplier_against_unit",
                f"column '{header}' is multiplied by {times:g}, but its unit calls for {factor:g}",
            )
            for header, factor in factors.items()
            if factor not in (None, 1) and (times := abs(rule.sum[header] * rule.times))
            if factor and not isclose(times, factor, rel_tol=_ROUNDING)
        ]
    for header in (header for header, factor in factors.items() if factor is None):
        named = " over ".join(f"'{each}'" for each in (header, *rule.per))
        raise UnitError(
            f"column {named} is in a unit that is not known for {column}. Give its rule in the "
            "mapping file a `times`, which is 1 if it needs no conversion."
        )
    euro = rule.euro or all("eur" in unit for unit in given.values())
    for header, unit in given.items():
        if ("gbp" if euro else "eur") in unit.split("_"):
            raise UnitError(
                f"column '{header}' is not in the same currency as the rest of the rule for "
                f"{column}. Correct the header or the mapping file."
            )
    known = {header: factor for header, factor in factors.items() if factor}
    return _scaled(rule, known).model_copy(update={"euro": euro}), []


def _over(unit: str, per: list[str], ours: str) -> str:
    """The unit of a quotient. A side that states none is taken to be in ours."""
    if not per:
        return unit
    top, _, bottom = ours.partition("_")
    under = "_".join(filter(None, map(stated_unit, per)))
    return "_".join(filter(None, (unit or top, under or bottom)))


def _in_survey(
    column: str, rule: Rule, with_units: list[str], layout: Layout, found: Mapping[str, str]
) -> Rule:
    """The rule converted where headers add a unit to a survey's own name, which has a usual one."""
    usual = {found.get(key(n)): unit for unit, names in layout.units.items() for n in names}
    factors = {}
    for header in with_units:
        ours = usual.get(header, split_unit(column)[1])
        bracket = header[header.replace("[", "(").rfind("(") :]
        given = split_unit(f"figure {bracket}")[1]
        in_head = ours == "lu" and re.search(r"\b(head|no|number)\b", bracket, re.I)
        wrong = in_head or ("gbp" if rule.euro else "eur") in given.split("_")
        factor = None if wrong else unit_factor(ours, given.replace("eur", "gbp"))
        if factor is None and (wrong or not is_coded(header)):  # A code's label is free text.
            raise UnitError(
                f"column '{header}' is not in the unit that {layout.name} has for it. Convert "
                "it, or read the file through a --mapping file."
            )
        factors[header] = factor or 1.0
    return _scaled(rule, factors)


def _scaled(rule: Rule, factors: Mapping[str, float]) -> Rule:
    times = rule.times
    for header in rule.per:
        times /= factors.get(header, 1.0)
    terms = {header: factors.get(header, 1.0) for header in rule.sum}
    if len(set(terms.values())) == 1:
        return rule.model_copy(update={"times": times * next(iter(terms.values()))})
    scaled = {header: rule.sum[header] * factor for header, factor in terms.items()}
    return rule.model_copy(update={"sum": scaled, "times": times})
