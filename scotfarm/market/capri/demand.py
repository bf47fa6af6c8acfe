"""Final demand from a Generalised Leontief expenditure function, e = F - G / U."""

import numpy as np
from scipy.optimize import nnls

from scotfarm.arrays import Array
from scotfarm.data import Values
from scotfarm.market.capri.quadratic import own, times
from scotfarm.market.capri.world import WorldData


class Demand:
    """Consumers' demand for food in each region.

    PerCap = d + G_i / G (y - F), with F = sum d p and G = sum sum bd sqrt(p p). Here y is income a
    head, p is the consumer price, and G_i is G's derivative in that price.

    The last good is everything else, so that spending adds up to income. A symmetric `bd` with no
    negative term off its diagonal gives the right curvature.
    """

    def __init__(self, world: WorldData, parameters: Values, price: Array) -> None:
        self.margin = world.by_product(parameters, "consumer_margin") * price
        self.base_price = with_other_goods(price + self.margin)
        self.income = world.gdp / world.population
        spent = world.uses["food"] * (price + self.margin) / world.gdp[:, None]
        shares = np.column_stack([spent, 1 - spent.sum(1)])
        by_income = own(world.elasticities["income"])
        marginal = np.column_stack([spent * by_income, 1 - (spent * by_income).sum(1)])
        compensated = world.elasticities["food"] + by_income[:, :, None] * spent[:, None, :]
        slutsky = np.stack([_substitution(*each) for each in zip(compensated, spent, strict=True)])

        # In the base year G is 1, and F is 0.
        cross = 2 * slutsky + np.eye(len(shares[0])) * (marginal - 2 * slutsky.sum(2))[:, :, None]
        self.bd = cross / np.sqrt(self.base_price[:, :, None] * self.base_price[:, None, :])
        self.d = (shares - marginal) * self.income[:, None] / self.base_price

    def _terms(self, price: Array) -> tuple[Array, Array, Array]:
        """The functions F and G at these prices, and the derivatives of G."""
        root = np.sqrt(price)
        g_i = times(self.bd, root) / root
        return (self.d * price).sum(-1), (g_i * price).sum(-1), g_i

    def per_head(self, price: Array, income: Array) -> Array:
        """The demand a head for each good, PerCap, at these prices and this income a head."""
        f, g, g_i = self._terms(price)
        return np.asarray(self.d + g_i * ((income - f) / g)[..., None])

    def equivalent_variation(self, before: Array, after: Array, income: Array) -> Array:
        """The income a head, at the old prices, that is worth as much as the change in prices."""
        (f0, g0, _), (f1, g1, _) = self._terms(before), self._terms(after)
        return (f0 - f1) + (g0 / g1 - 1) * (income - f1)


def with_other_goods(price: Array) -> Array:
    """The prices with one more, of 1, for all other goods, which are the numeraire."""
    return np.concatenate([price, np.ones_like(price[..., :1])], -1)


def _substitution(compensated: Array, shares: Array) -> Array:
    """Slutsky terms off the diagonal, as shares of income, by non-negative least squares.

    Each pair of goods has one term, which gives symmetry. Homogeneity then sets each own-price
    elasticity to minus the sum of its row.
    """
    foods, other = np.flatnonzero(shares), len(shares)
    slutsky = np.zeros((other + 1, other + 1))
    if not len(foods):
        return slutsky
    named = (compensated != 0) | (compensated.T != 0)
    pairs = [
        (i, j) for i in foods for j in (*foods, other) if j == other or (j > i and named[i, j])
    ]
    effects = np.zeros((other, other + 1, len(pairs)))  # Of each term on each elasticity
    for n, pair in enumerate(pairs):
        for i, j in (pair, pair[::-1]):
            if i != other:
                effects[i, j, n], effects[i, i, n] = 1 / shares[i], -1 / shares[i]
    design = effects[np.ix_(foods, foods)].reshape(-1, len(pairs))
    size = np.abs(design).max(0)
    terms = nnls(design / size, compensated[np.ix_(foods, foods)].ravel())[0] / size
    for (i, j), term in zip(pairs, terms, strict=True):
        slutsky[i, j] = slutsky[j, i] = term
    return slutsky
