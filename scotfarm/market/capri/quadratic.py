"""Normalised quadratic systems: quantities that are linear in prices over a price index."""

import numpy as np

from scotfarm.arrays import Array, divide


def slopes(elasticities: Array, quantity: Array, price: Array) -> Array:
    """For each region, a symmetric, positive semi-definite matrix near to borrowed elasticities.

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
    """Each region's matrix by its vector."""
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def own(matrices: Array) -> Array:
    return np.diagonal(matrices, axis1=1, axis2=2)


def diagonal(vectors: Array) -> Array:
    return vectors[:, :, None] * np.eye(vectors.shape[1])


def positive(quantity: Array, least: Array) -> Array:
    """The manual's fudging function: unchanged above the least, and a smooth tail below it."""
    tail = divide(least**2, 2 * least - np.minimum(quantity, least))
    return np.where(quantity >= least, quantity, tail) * (least > 0)
