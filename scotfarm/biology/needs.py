"""Feed needs by class of stock and calendar month."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from scotfarm.arrays import Array
from scotfarm.biology import life
from scotfarm.biology.afrc import NeedParts
from scotfarm.biology.cache import CachedNeeds
from scotfarm.biology.feeds import best_ration
from scotfarm.data import Values
from scotfarm.scenario.settings import FeedSettings

# The quantities held for each class, per head and month, January first.
QUANTITIES = (
    "live_weight_kg",
    "gain_kg_day",
    "milk_kg",
    *(f"energy_{part}_mj" for part in NeedParts._fields),
    *(f"protein_{part}_g" for part in NeedParts._fields),
    "share_from_milk",
    "energy_mj",
    "protein_g",
    "intake_floor_kg",
    "appetite_kg",
)
Needs = dict[str, Array]
_LifeRule = Callable[[Values, FeedSettings], life.Life]

# Each kind of life, with the classes that it passes through and the month at which each ends
_LIVES: dict[_LifeRule, dict[str, int | str | None]] = {
    life.dairy_life: {"dairy_calves": 12, "dairy_heifers": 24, "dairy_cows": None},
    life.suckler_life: {"suckler_cows": 12},
    life.beef_life: {"beef_calves": 12, "beef_yearlings": 24, "beef_two_year_olds": 36},
    life.ewe_life: {"ewes": 12},
    life.lamb_life: {"lambs": "lambs.sale_age", "ewe_hoggs": 12},
}


def feed_needs(animals: Iterable[str], values: Values, settings: FeedSettings) -> dict[str, Needs]:
    """Each class's needs. They are zero in the months when the class is not on the farm."""
    return {animal: _RULES[animal](values, settings)[animal] for animal in animals}


def _through_life(rule: _LifeRule, values: Values, settings: FeedSettings) -> dict[str, Needs]:
    whole = rule(values, settings)
    by_age, needs, start = _monthly(whole, values, settings), {}, 0
    for animal, end in _LIVES[rule].items():
        stage = slice(start, int(values[end]) if isinstance(end, str) else end)
        ages, start = np.arange(by_age.shape[1])[stage], stage.stop
        # Cows of every lactation share a calendar month, so their needs are averaged.
        in_month = (ages[:, None] + whole.first_month - 1) % 12 == np.arange(12)
        by_month = by_age[:, stage] @ (in_month / np.maximum(in_month.sum(axis=0), 1))
        by_month.flags.writeable = False
        needs[animal] = dict(zip(QUANTITIES, by_month, strict=True))
    return needs


_RULES = {
    animal: recalled
    for rule, classes in _LIVES.items()
    for recalled in [CachedNeeds(partial(_through_life, rule))]
    for animal in classes
}


def _monthly(whole: life.Life, values: Values, settings: FeedSettings) -> Array:
    """One row for each of QUANTITIES, and a column for each month of the life."""
    days = life.month_length(settings)
    fed = days * (1 - whole.from_milk)
    energy, protein = fed * sum(whole.energy), fed * sum(whole.protein)
    # The recorded yield and growth did happen, so the appetite must leave room for them.
    best_energy, best_protein = best_ration(values, settings)
    least = np.maximum(energy / best_energy, protein / best_protein)
    appetite = np.maximum(fed * whole.appetite, least * (1 + values["diet.appetite_headroom"]))
    return np.array(
        [
            whole.state.weight,
            whole.state.gain,
            days * whole.state.milk,
            *(days * part for part in (*whole.energy, *whole.protein)),
            whole.from_milk,
            energy,
            protein,
            fed * whole.intake,
            appetite,
        ]
    )
