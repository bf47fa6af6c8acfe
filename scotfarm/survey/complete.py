"""Turns a checked record into a complete farm, and applies a scenario's parameters to it."""

from collections.abc import Container
from dataclasses import replace

from scotfarm import data
from scotfarm.data.stock import among, at_stage
from scotfarm.scenario.settings import Settings
from scotfarm.schemes.rules import basic_payment
from scotfarm.survey.draft import Draft
from scotfarm.survey.farm import Farm, Note, SiteYields
from scotfarm.survey.land import complete_land
from scotfarm.survey.records import Record
from scotfarm.survey.stock import TRACE, complete_stock, stocking_rates
from scotfarm.survey.support import complete_support


def model_values(settings: Settings, year: int | None = None) -> dict[str, float]:
    """Every parameter for a year, by default start_year, before any farm's own figures."""
    year = year or settings.first_year
    potentials = {
        f"{gas}.warming_potential": float(row[gas])
        for row in data.table("warming_potentials")  # The parameters themselves are those of ar5.
        for gas in ("ch4", "n2o")
        if row["report"] == settings.emissions.warming_potentials
    }
    return {
        **data.defaults(year),
        **potentials,
        **_in_prices_of(year, settings.assumptions, settings),
    }


def _in_prices_of(year: int, values: data.Values, settings: Settings) -> dict[str, float]:
    """A scenario's money is in pounds of start_year, and a farm's in those of its record."""
    return {
        name: value / data.price_change(data.parameters()[name].series, year, settings.first_year)
        for name, value in values.items()
    }


def complete(
    record: Record, own_crops: tuple[str, ...], settings: Settings, site: SiteYields | None = None
) -> tuple[Farm, list[Note]]:
    """The farm that a record describes, and a note of each figure that was filled in."""
    given, site = _without_traces(record.numbers), site or SiteYields()
    year = record.year(settings.first_year)
    uprating = data.uprating(year, settings.first_year)
    farm_type = data.published_type(record.text.get("farm_type", "")) or "all_types"
    draft = Draft(
        given, farm_type, data.farm_types()[farm_type], model_values(settings, year), uprating
    )
    draft.values.update(site.values)

    # Rearing rates come first, as young stock follow from them.
    _own_figures(draft, [each.animal for each in at_stage("breeding") if given.get(each.animal)])
    land = complete_land(draft, own_crops, settings.crops.define)
    stock = complete_stock(draft, land)
    if stock.head:
        young = [each.animal for each in among(stock.head) if not each.is_breeding]
        _own_figures(draft, (*young, "concentrate", "labour", "herd"))
        # Bought stock are priced as the younger class, which the farm may not keep.
        stores = {each.younger for each in among(stock.bought)} - {*stock.head, ""}
        _own_figures(draft, stores)
    if record.text.get("other_income_gbp") and "other_income_gbp" not in given:
        draft.default("other_income_gbp", 0.0, "withheld, so taken as none")
    rates = stocking_rates(draft, land, stock)
    support = complete_support(draft, land, stock)

    family = given.get("family_labour_fte")
    if family is None:
        family = draft.default("family_labour_fte", draft.values["record.family_labour"], "assumed")
    farm = Farm(
        year=year,
        uprating=uprating,
        land=land,
        stock=stock,
        support=support,
        stocking_rates=rates,
        family_labour=family,
        feeds_all_grain=given.get("crop_output_gbp") == 0,
        accounts={
            row["column"]: given[row["column"]]
            for row in data.table("columns")
            if row["group"] in ("income", "costs") and row["column"] in given
        },
        overhead_ratio=draft.type_means["overhead_ratio"],
        values=draft.values,
        own_values=frozenset(draft.own_values),
        site=site,
        nitrogen_rates=site.nitrogen_rates,
    )
    return farm, draft.notes


def _without_traces(numbers: data.Values) -> data.Values:
    """A herd or area that is too small for the solver to tell from nothing is nothing."""
    traces = (name for name, figure in numbers.items() if 0 < figure < TRACE)
    return {**numbers, **dict.fromkeys(traces, 0.0)}


def _own_figures(draft: Draft, owners: Container[str]) -> None:
    """Take the record's prices and rates for these things. Others, often zero, are ignored."""
    for row in data.table("columns"):
        column, name = row["column"], row["parameter"]
        if name.partition(".")[0] not in owners:
            continue
        if column in draft.given:
            draft.values[name] = draft.given[column]
            draft.own_values.add(name)
        elif column != "lambs_per_ewe":  # That default depends on the kind of flock.
            draft.default(column, draft.values[name], "for the record's year")


def with_parameters(farm: Farm, settings: Settings) -> Farm:
    """The farm from year 2. Its own figure for a changed parameter moves in proportion."""
    if not settings.parameters:
        return farm
    changed = _in_prices_of(farm.year, settings.parameters, settings)
    values = _moved(farm.values, model_values(settings, farm.year), changed)
    # Rates reproduce a recorded payment only roughly, so only their change is applied to it.
    regions, payments = farm.support.region_ha, farm.support.payments
    change = basic_payment(regions, values) - basic_payment(regions, farm.values)
    support = replace(farm.support, payments=payments | {"bps": max(payments["bps"] + change, 0.0)})
    return replace(farm, values=values, support=support)


def at_site(farm: Farm, settings: Settings, site: SiteYields) -> Farm:
    """The farm in a later year. Its own yields move in proportion to its site's."""
    if site == farm.site:
        return farm
    usual = {**model_values(settings, farm.year), **farm.site.values}
    rates = {**farm.nitrogen_rates, **site.nitrogen_rates}
    return replace(farm, values=_moved(farm.values, usual, site.values), nitrogen_rates=rates)


def _moved(own: data.Values, usual: data.Values, changed: data.Values) -> dict[str, float]:
    values = dict(own)
    for name, new in changed.items():
        differs = usual[name] not in (0.0, own[name])
        values[name] = own[name] * new / usual[name] if differs else new
    return values
