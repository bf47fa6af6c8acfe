"""The types of NumPy array that the package passes around, and a division that allows for zeros."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]  # Positions in another array


def divide(top: Array, bottom: Array, otherwise: float = 0.0) -> Array:
    """Divide one array by another, giving `otherwise` wherever the divisor is zero."""
    nil = bottom == 0
    return np.where(nil, otherwise, top / (bottom + nil))
