"""Which of a scenario's levers this engine can represent, and what its own ones do in a year."""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.data.markets import EXCHANGE_RATES, MACRO
from scotfarm.errors import InputError, printable, suggest
from scotfarm.market.agmemod.conditions import world_drivers
from scotfarm.market.agmemod.countries import UK
from scotfarm.market.agmemod.products import CROPS, DAIRY, MARKETS, MEATS
from scotfarm.market.agmemod.year import AgmemodModel, AgmemodYear, QuotaInForce
from scotfarm.market.drivers import Series
from scotfarm.market.shock import Shock
from scotfarm.notices import Notice
from scotfarm.scenario.agmemod import Agmemod, MilkQuota
from scotfarm.scenario.market import Market, Trade

# The UKAMM engine's equations that this one has too: each one's residual here, and its row
_FOODS = ("wheat", "oats", "maize", "sugar", "rape_oil", *MEATS, *DAIRY)
_SHOCKED = {f"food.{product}": ("food", MARKETS.index(product)) for product in _FOODS}
_SHOCKED |= {
    f"yield.{crop}".replace("sugar", "sugar_beet"): ("yield", row)
    for row, crop in enumerate(CROPS)
    if crop != "maize"  # The UK grows none for grain.
}
_SHOCKED["production.beef"] = ("meat", MEATS.index("beef"))
# The starts of the names of those market parameters that are not the UKAMM engine's alone
_SHARED = ("anchor.", "growth.", "link.", "files.", "support.", "trade.", "costs.")
_FLOORS = "intervention.price."


def _cannot(lever: str, why: str) -> InputError:
    return InputError(printable(f"{lever}: the agmemod engine cannot represent this, as {why}."))


def refuse_others(shock: Shock, market: Market, defaults: Mapping[str, Series]) -> None:
    """Refuse the shocks, parameters and drivers that this engine cannot represent."""
    for name in shock.residuals:
        if name not in _SHOCKED:
            why = f"the only equations that it can shock are {', '.join(sorted(_SHOCKED))}"
            raise _cannot(f"market.shocks.{name}", why)
    for name in market.parameters:
        if not name.startswith((*_SHARED, _FLOORS)):
            why = "that parameter is the ukamm engine's. Its own are in market.agmemod.coefficients"
            raise _cannot(f"market.parameters.{name}", why)
    used = {*MACRO, *EXCHANGE_RATES, *world_drivers(), "world_soya_meal", "oil", "fertiliser"}
    used.remove("us_deflator")
    for name, lever in _changed_drivers(shock, defaults):
        if name not in used:
            why = "it finds the EU's prices itself" if name.startswith("eu_") else ""
            raise _cannot(lever, why or "it has no market that answers to that price")


def _changed_drivers(shock: Shock, defaults: Mapping[str, Series]) -> Iterator[tuple[str, str]]:
    """The drivers that differ from their defaults, each with the setting that changes it."""
    for name, by_year in shock.scale.items():
        if set(by_year) != {1}:
            yield name, f"market.scale.{name}"
    for name, path in shock.paths.items():
        years = [year for year in defaults[name] if year >= shock.first_year]
        if not all(isclose(path[year], defaults[name][year], rel_tol=1e-5) for year in years):
            yield name, f"market.drivers ({name})"


def check_own(model: AgmemodModel, shock: Shock, own: Agmemod, last_year: int) -> list[Notice]:
    """Check the settings for joining and leaving the EU, and warn of any that would do nothing."""
    names = [country.name for country in model.countries]
    first, warnings = max(own.switch_year or 0, shock.first_year), []
    if own.switch_year and own.switch_year < shock.first_year:
        raise InputError(
            f"market.agmemod.switch_year: must be {shock.first_year} or later, when changes start."
        )
    for lever, countries, is_member in (("join", own.join, True), ("leave", own.leave, False)):
        for name in countries:
            place = printable(f"market.agmemod.{lever}: '{name}'")
            if name not in names:
                hint = suggest(name, names) or f" The countries are {', '.join(names)}."
                raise InputError(f"{place} is not a country of the model.{hint}")
            if not is_member and model.key[:, names.index(name)].any():
                raise InputError(f"{place} sets key prices, so it cannot leave the EU.")
            country = model.countries[names.index(name)]
            if all(country.is_member(year) == is_member for year in range(first, last_year + 1)):
                warnings.append(
                    Notice(
                        "agmemod.membership_unchanged",
                        f"{place} changes nothing in the years of this run.",
                        f"a country that is set to {lever} the EU changes nothing in these years.",
                    )
                )
    if "uk" in own.join and first == shock.first_year and shock.trade != Trade():
        raise InputError(
            "market.agmemod.join: a UK in the EU has no trade policy of its own, so the trade "
            "settings cannot apply. With a later switch_year, they apply until then."
        )
    return warnings


def shocked(usual: AgmemodYear, shock: Shock) -> dict[str, Array]:
    """The baseline's residuals, with `market.shocks` on the UK's."""
    residuals = dict(usual.residuals)
    for key, by in shock.residuals_in(usual.given.year).items():
        name, row = _SHOCKED[".".join(key)]
        residuals[name] = np.ones_like(usual[name]) * residuals.get(name, 1.0)
        residuals[name][row, UK] *= by
    return residuals


def members(model: AgmemodModel, year: int, own: Agmemod) -> Mask:
    """Which countries are in the EU in a year, under the scenario."""
    switched = year >= (own.switch_year or year)
    changes = dict.fromkeys(own.join, True) | dict.fromkeys(own.leave, False) if switched else {}
    return np.array([changes.get(each.name, each.is_member(year)) for each in model.countries])


def quota_in(
    year: int, first_year: int, own: MilkQuota, before: Mapping[str, Array]
) -> QuotaInForce | None:
    """The milk quota in force in a year, if any. Its regime stands for the dummies of (19)."""
    scale: Sequence[float] = own.scale
    if not scale or year >= (own.abolition_year or year + 1):
        return None
    in_transition = year >= (own.transition_year or year + 1)
    now = scale[min(year - first_year, len(scale) - 1)]
    return QuotaInForce("transition" if in_transition else "quota", now, before)
