"""One figure's Gaussian process. It is remade from a few numbers and its runs, with no pickle."""

import warnings
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, Field
from scipy.special import ndtri

from scotfarm.arrays import Array
from scotfarm.errors import InputError

LEVEL = 0.95

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]

# With inputs from -1 to 1 and a figure of variance 1. A length at its most marks an idle input.
_VARIANCES, _LENGTHS, _NOISES = (1e-6, 1e4), (5e-2, 1e3), (1e-8, 1.0)
_RESTARTS = 1


class Kernel(BaseModel):
    """A kernel: a plane, a Matérn 5/2 surface, and noise for the kinks where plans change."""

    plane: Positive
    surface: Positive
    lengths: list[Positive]
    noise: Positive


def require_library() -> None:
    """Refuses to go on without scikit-learn, which is an optional dependency."""
    try:
        import sklearn  # noqa: F401
    except ImportError as error:
        raise InputError(
            'The emulator needs scikit-learn: pip install "scotfarm[emulator]".'
        ) from error


def _regressor(kernel: Kernel, **options: Any) -> Any:
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    plane = kernels.ConstantKernel(kernel.plane, _VARIANCES) * kernels.DotProduct(1.0, "fixed")
    shape = kernels.Matern(kernel.lengths, _LENGTHS, nu=2.5)
    surface = kernels.ConstantKernel(kernel.surface, _VARIANCES) * shape
    noise = kernels.WhiteKernel(kernel.noise, _NOISES)
    return GaussianProcessRegressor(plane + surface + noise, normalize_y=True, **options)


def fit(inputs: Array, values: Array) -> Kernel:
    """The kernel that fits one figure's runs, by maximum likelihood."""
    from sklearn.exceptions import ConvergenceWarning

    start = Kernel(plane=1.0, surface=0.1, lengths=[2.0] * inputs.shape[1], noise=1e-3)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # The held-out runs judge the fit.
        regressor = _regressor(start, n_restarts_optimizer=_RESTARTS, random_state=0)
        plane, surface, *lengths, noise = np.exp(regressor.fit(inputs, values).kernel_.theta)
    return Kernel(plane=plane, surface=surface, lengths=lengths, noise=noise)


def predict(kernel: Kernel, inputs: Array, values: Array, at: Array) -> tuple[Array, Array]:
    """The predicted means at some inputs, and half the width of their intervals."""
    mean, sd = _regressor(kernel, optimizer=None).fit(inputs, values).predict(at, return_std=True)
    return mean, ndtri((1 + LEVEL) / 2) * sd
