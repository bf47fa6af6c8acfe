"""Daily energy and protein needs, after AFRC (1993).

Energy is metabolisable energy in MJ, protein is metabolisable protein in g, and intake is dry
matter in kg. The numbers here belong to the published equations. The manual was not seen:
docs/feed.md says how each equation was checked, and which were only recalled.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError

FIGURE6_MONTH = 30.0
_PREGNANCY_EFFICIENCY = 0.133


class NeedParts(NamedTuple):
    """The parts of an animal's daily need for energy or protein."""

    maintenance: Array
    growth: Array
    pregnancy: Array
    lactation: Array


@dataclass(frozen=True)
class BodyState:
    """An animal's state in each of a run of months."""

    weight: Array  # kg
    gain: Array  # kg a day
    quality: Array  # q: the diet's metabolisable energy over its gross energy
    days_pregnant: Array  # 0 when not pregnant
    milk: Array  # kg a day


def _efficiencies(quality: Array) -> tuple[Array, Array, Array]:
    """The efficiencies with which energy is used for maintenance, growth and lactation."""
    return 0.35 * quality + 0.503, 0.78 * quality + 0.006, 0.35 * quality + 0.420


def _at_feeding_level(parts: NeedParts) -> NeedParts:
    """Digestion falls by 1.8% for each multiple of maintenance eaten."""
    correction = 1 + 0.018 * (sum(parts) / parts.maintenance - 1)
    return NeedParts(*(part * correction for part in parts))


def cow_milk_energy(fat: float, protein: float) -> float:
    """MJ in a kg of milk, from its fat and protein in g/kg."""
    return 0.0376 * fat + 0.0209 * protein + 0.948


def energy_in_gain(weight: Array, gain: Array, breed_factor: float) -> Array:
    """MJ in a kg of cattle live weight gain."""
    return breed_factor * (4.1 + 0.0332 * weight - 0.000009 * weight**2) / (1 - 0.1475 * gain)


def cattle_energy(
    state: BodyState,
    *,
    activity: float,
    breed_factor: float,
    calf_weight: float,
    milk_energy: float,
    figure6: bool,
) -> NeedParts:
    """Figure 6 gives growth and pregnancy as net energy, and has no feeding level."""
    km, kf, kl = _efficiencies(state.quality)
    basal = 0.53 * (state.weight / 1.08) ** 0.67 + activity * state.weight
    stored = state.gain * energy_in_gain(state.weight, state.gain, breed_factor)
    days = state.days_pregnant
    conceptus = 10 ** (151.665 - 151.64 * np.exp(-0.0000576 * days)) * (days > 0)
    slowing = np.exp(-0.0000576 * (FIGURE6_MONTH if figure6 else days))
    calf = calf_weight / 40 * 0.0201 * conceptus * slowing
    lactation = state.milk * milk_energy / kl
    if figure6:
        return NeedParts(basal / km, stored, calf, lactation)

    pregnancy = calf / _PREGNANCY_EFFICIENCY
    in_milk = _at_feeding_level(NeedParts(basal / km, stored / (0.95 * kl), pregnancy, lactation))
    # Out of milk, retention rises ever more slowly with intake; 1.10 is the bias for females.
    plateau = km / (km - kf)
    room = plateau - 1 - 1.10 * stored / basal
    if (room <= 0).any():
        raise InputError("Cattle grow faster than their diet allows: check the growth weights.")
    growing = basal / (km * np.log(km / kf)) * np.log(plateau / room)
    dry = NeedParts(basal / km, np.maximum(growing - basal / km, 0), pregnancy, lactation)
    return NeedParts(*(np.where(state.milk > 0, a, b) for a, b in zip(in_milk, dry, strict=True)))


def cattle_protein(
    state: BodyState, *, breed_factor: float, calf_weight: float, milk_protein: float, figure6: bool
) -> NeedParts:
    """Figure 6 counts one day of pregnancy in each month."""
    weight, gain, days = state.weight, state.gain, state.days_pregnant
    in_gain = (168.07 - 0.16869 * weight + 0.0001633 * weight**2) * (1.12 - 0.1223 * gain)
    slowing = np.exp(-0.00262 * days)
    pregnancy = 1.01 * calf_weight * 10 ** (3.707 - 5.698 * slowing) * slowing * (days > 0)
    return NeedParts(
        2.30 * weight**0.75,
        breed_factor * in_gain * gain / 0.59,
        pregnancy / FIGURE6_MONTH if figure6 else pregnancy,
        0.95 * milk_protein * state.milk / 0.68,
    )


def cattle_intake(weight: Array, quality: Array) -> Array:
    """The dry matter that cattle eat in a day on a fine diet, with no allowance for milk."""
    return (116.8 - 46.6 * quality) * weight**0.75 / 1000


def sheep_energy(
    state: BodyState,
    *,
    adult: bool,
    activity: float,
    litter_weight: float,
    milk_energy: float,
    figure6: bool,
) -> NeedParts:
    """The daily energy needs of a ewe or a lamb."""
    km, kf, kl = _efficiencies(state.quality)
    weight, days = state.weight, state.days_pregnant
    basal = (0.23 if adult else 0.25) * (weight / 1.08) ** 0.75 + activity * weight
    stored = state.gain * (2.1 + 0.45 * weight)
    slowing = np.exp(-0.00643 * days)
    litter = litter_weight / 4 * 0.07372 * 10 ** (3.322 - 4.979 * slowing) * slowing * (days > 0)
    lactation = state.milk * milk_energy / kl
    if figure6:
        return NeedParts(basal / km, stored, litter, lactation)
    parts = NeedParts(basal / km, stored / kf, litter / _PREGNANCY_EFFICIENCY, lactation)
    return _at_feeding_level(parts)


def sheep_protein(
    state: BodyState, *, adult: bool, litter_weight: float, milk_protein: float
) -> NeedParts:
    """The daily protein needs of a ewe or a lamb."""
    weight, days = state.weight, state.days_pregnant
    wool = 20.4 if adult else 11.5
    slowing = np.exp(-0.00601 * days)
    return NeedParts(
        2.1875 * weight**0.75 + wool,
        state.gain * (325 - 4.03 * weight + 0.036 * weight**2),
        litter_weight / 4 * 0.079 * 10 ** (4.928 - 4.873 * slowing) * slowing * (days > 0),
        state.milk * milk_protein,
    )


def lamb_intake(weight: Array, quality: Array) -> Array:
    """The dry matter that a lamb eats in a day on a fine diet."""
    return (150.3 - 78 * quality - 0.408 * weight) * weight**0.75 / 1000


def metabolisable_protein(
    crude: float, *, bypass_share: float, microbial_limit: float, bypass_digestibility: float
) -> float:
    """A feed's metabolisable protein: what microbes make, and what escapes the rumen."""
    microbial = min(crude * (1 - bypass_share), microbial_limit)
    return 0.6375 * microbial + bypass_digestibility * bypass_share * crude
