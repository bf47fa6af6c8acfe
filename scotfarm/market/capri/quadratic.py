"""Normalised quadratic systems: quantities that are linear in prices over a price index."""

import numpy as np

from scotfarm.arrays import Array, divide


def slopes(elasticities: Array, quantity: Array, price: Array) -> Array:
    """Each region's price slopes: a symmetric, positive semi-definite fit to given elasticities.

    Each pair of cross effects is fitted by least squares on the two elasticities. Negative
    eigenvalues are then set to zero. Dividing prices by the index makes the system homogeneous.
    """
    value = quantity * price
    weight = divide(np.ones_like(value), value)[:, :, None]
    weighted = elasticities * weight
    symmetric = divide(weighted + weighted.swapaxes(1, 2), weight**2 + weight.swapaxes(1, 2) ** 2)
    size = np.sqrt(value[:, :, None] * value[:, None, :])
    roots, vectors = np.linalg.eigh(divide(symmetric, size))
    convex = (vectors * np.maximum(roots, 0)[:, None, :]) @ vectors.swapaxes(1, 2)
    return divide(convex * size, price[:, :, None] * price[:, None, :])


def times(matrices: Array, vectors: Array) -> Array:
    """Multiply each region's matrix by its vector."""
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def own(matrices: Array) -> Array:
    """The diagonal of each region's matrix, which holds the own-price terms."""
    return np.diagonal(matrices, axis1=1, axis2=2)


def diagonal(vectors: Array) -> Array:
    """A diagonal matrix for each region, from its vector."""
    return vectors[:, :, None] * np.eye(vectors.shape[1])


def positive(quantity: Array, least: Array) -> Array:
    """A quantity kept above zero: unchanged above `least`, and with a smooth tail below it."""
    tail = divide(least**2, 2 * least - np.minimum(quantity, least))
    return np.where(quantity >= least, quantity, tail) * (least > 0)
