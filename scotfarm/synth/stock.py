"""Draws herds and flocks."""

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.data import Values
from scotfarm.synth import budget
from scotfarm.synth.draws import Draws
from scotfarm.synth.figures import Columns, defaults, parameters

_BEEF_SYSTEMS = ("beef_breeder", "beef_rearer", "beef_finisher")


def draw_stock(draws: Draws, means: Values, shares: Values) -> Columns:
    """Draw each farm's cattle and sheep. Lambs are at the type's rate until the land is known."""
    flocks = draws.some(shares.get("sheep", 0), draws.size)
    ewes = _head(draws, _sizes(draws, flocks), means["ewes"], "ewes")
    dairy = _dairy(draws, means, shares)
    beef = _beef(draws, means, shares, dairy["dairy_cows"] > 0)
    if "dairy" not in shares and shares.get("cereals", 0) < 1:
        # A grazing farm with no cattle must have a flock.
        bare = (ewes == 0) & (beef["suckler_cows"] + beef["beef_yearlings"] == 0)
        ewes = _head(draws, _sizes(draws, np.maximum(flocks, bare)), means["ewes"], "ewes")
    return dairy | beef | {"ewes": ewes, "lambs": ewes * means["lambs"] / means["ewes"]}


def draw_lambs(draws: Draws, farm: Columns) -> Array:
    """Draw each farm's lambs, at the lambing rate that its land implies."""
    rate = budget.lambing_rate(farm) * draws.spread("rearing")
    return np.floor(farm["ewes"] * np.minimum(rate, defaults()["record.most_lambs"]))


def _dairy(draws: Draws, means: Values, shares: Values) -> Columns:
    values = defaults()
    herds = draws.some(shares.get("dairy", 0), draws.size)
    cows = _head(draws, herds * draws.size, means["dairy_cows"], "dairy_cows")
    born = cows * values["dairy_cows.young_reared"] * values["herd.female_share"]
    kept = draws.scaled(cows * draws.spread("rearing"), means["dairy_heifers"])
    heifers = np.floor(np.minimum(kept.round(), born))

    # The published yield is a mean over cows, and the price a mean over litres.
    farm = {"dairy_cows": cows, "dairy_heifers": heifers, "dairy_calves": heifers}
    amount = cows
    for column, name, decimals in (
        ("milk_yield_l", "milk_yield", 0),
        ("milk_price_p_l", "milk_price", 2),
    ):
        total = draws.scaled(amount * draws.spread(name), draws.mean(amount) * means[column])
        farm[column] = (total / np.maximum(amount, 1)).round(decimals)
        amount = total
    return farm


def _beef(draws: Draws, means: Values, shares: Values, milks: Mask) -> Columns:
    """Draw beef cattle. Breeders sell store calves, rearers keep them, and finishers buy them."""
    system = draws.pick([shares.get(name, 0) for name in _BEEF_SYSTEMS])
    breeder, rearer, finisher = (system == place for place in range(len(_BEEF_SYSTEMS)))
    # A farm that milks keeps no suckler herd as well.
    herds = (breeder | rearer) & ~milks
    cows = _head(draws, _sizes(draws, herds), means["suckler_cows"], "cattle")
    calves = np.floor(cows * defaults()["suckler_cows.young_reared"])

    # A finisher has about as many head as other cattle keepers of its type and size.
    older = means["beef_yearlings"] + means["beef_two_year_olds"]
    keepers = breeder | rearer | finisher
    usual = draws.scaled(
        _sizes(draws, keepers), means["suckler_cows"] + means["beef_calves"] + older
    )
    basis = np.where(finisher | (rearer & milks), usual, calves * rearer)
    slow = draws.some(parameters()["two_year_old_farms"], basis)
    yearlings = _head(draws, basis, means["beef_yearlings"], "cattle")
    kept_on = draws.scaled(yearlings * slow, means["beef_two_year_olds"])
    return {
        "suckler_cows": cows,
        "beef_calves": calves,
        "beef_yearlings": yearlings,
        "beef_two_year_olds": np.minimum(kept_on.round(), yearlings),
    }


def _sizes(draws: Draws, keeps: Array | Mask) -> Array:
    return keeps * draws.size * draws.spread("enterprise")


def _head(draws: Draws, basis: Array, mean: float, least: str) -> Array:
    head = draws.scaled(basis, mean)
    return np.where(head > 0, np.maximum(head.round(), parameters()[f"least.{least}"]), 0)
