"""The root finder that the market engines share, on systems whose roots are known."""

import numpy as np
import pytest
from pytest import approx

from scotfarm.market.roots import Iterate, RootFinder, broyden, continuation, minpack

METHODS = (broyden, continuation, minpack("hybr", xtol=1e-12), minpack("lm", xtol=1e-12))
NEAR = np.array([2.9, 4.1])


def triangle(point):
    """Nil at (3, 4)."""
    x, y = np.moveaxis(point, -1, 0)
    return np.stack([x**2 + y**2 - 25, y - x - 1], -1)


@pytest.mark.parametrize("points_at_once", [1, 2, 32])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_finds_the_root_and_leaves_a_jacobian(method, points_at_once):
    finder = RootFinder(triangle, points_at_once=points_at_once)
    finder.jacobian = finder.differentiate(NEAR)
    assert finder.jacobian == approx(np.array([[5.8, 8.2], [-1, 1]]), rel=1e-6)
    found = finder.solve(Iterate(NEAR, triangle(NEAR)), [method])
    assert found.meets() and found.point == approx([3, 4], abs=1e-9)
    assert finder.jacobian is not None


def test_the_next_method_takes_over_when_one_fails():
    start = Iterate(NEAR, triangle(NEAR))
    assert not RootFinder(triangle).solve(start, [broyden]).meets()  # It has no Jacobian.
    assert RootFinder(triangle).solve(start, METHODS).point == approx([3, 4], abs=1e-9)


def test_a_system_with_no_root_is_not_called_solved():
    finder = RootFinder(lambda point: point**2 + 1)
    assert not finder.solve(Iterate(NEAR, finder.gaps(NEAR)), METHODS).meets()
