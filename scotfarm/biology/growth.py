"""Live weight by age."""

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError


def live_weight(
    curve: str, age: Array, *, birth: float, mature: float, known_age: float, known_weight: float
) -> Array:
    """The curve from birth weight towards mature weight that passes through one known weight.

    Brody is W = A - (A - W0) exp(-kt). Von Bertalanffy is the same in the cube root of weight.
    """
    if not birth < known_weight < mature:
        raise InputError(
            f"A growth curve needs its weights in order: {birth:g} kg at birth, "
            f"{known_weight:g} kg at {known_age:g} months and {mature:g} kg when mature."
        )
    power = 3 if curve == "von_bertalanffy" else 1
    start, known, limit = (weight ** (1 / power) for weight in (birth, known_weight, mature))
    left_to_grow = ((limit - known) / (limit - start)) ** (age / known_age)
    return np.asarray((limit - (limit - start) * left_to_grow) ** power)
