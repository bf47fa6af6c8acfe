"""Two-stage Armington demand in its dual form: home against imports, then among origins."""

from copy import copy
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import brentq

from scotfarm.arrays import Array, divide
from scotfarm.data import Values
from scotfarm.market.capri.world import WorldData, imports


class Sourcing(NamedTuple):
    """Where a region buys each product, and the price of the mix."""

    price: Array  # arm1Price
    home_sales: Array  # For each unit of arm1Quant
    flows: Array  # The same


class Armington:
    """The demand for each origin's product, with constant elasticities of substitution (CES).

    Shares are calibrated so that the base year's prices give its quantities.

    A flow that can open has a commitment term: M = U delta (P / p) ** sigma + mu, with mu < 0. Ours
    is in proportion to U. While M would be negative, the flow counts at the price where it is nil.
    """

    def __init__(self, world: WorldData, parameters: Values, landed: Array) -> None:
        self.sigma_home = world.by_product(parameters, "sigma_home")
        self.sigma = world.by_product(parameters, "sigma_origins")
        self.home_price, self.landed = world.price, landed
        self.spent = imports(world.flows * landed)
        total = self.spent + world.home_sales * world.price
        self.import_share = divide(self.spent, total)
        self.price = np.where(world.use > 0, divide(total, world.use), world.price)
        self.home_sales = divide(world.home_sales, world.use)
        self.use, self.flows = world.use, world.flows
        self.commitment = np.zeros_like(world.flows)  # Minus mu

    def _lower(self, landed: Array) -> tuple[Array, Array]:
        """The import price index arm2Price, and each flow at the base year's total imports."""
        sigma, can_open = self.sigma[:, None], self.commitment > 0
        relative = landed / self.landed
        terms = relative ** (1 - sigma)
        total = imports(self.flows * self.landed * terms)
        mean = divide(total, self.spent, 1)
        # Each flow that opens lowers the price index, which may shut another again.
        for _ in range(can_open.sum(2).max()):
            opened = self.commitment * self.landed * (terms > mean[..., None])
            mean = divide(total + imports(opened * terms), self.spent + imports(opened), 1)
        scale = terms / relative * mean[..., None] ** (sigma / (1 - sigma))
        flows = np.maximum((self.flows + self.commitment) * scale - self.commitment, 0)
        return divide(imports(flows * landed), self.spent, 1), flows

    def source(self, home_price: Array, landed: Array) -> Sourcing:
        """The cheapest mix of home sales and imports at these prices, and its price arm1Price.

        Each stage's price index is (sum of share x price ^ (1 - sigma)) ^ (1 / (1 - sigma)).
        """
        home, (abroad, flows) = home_price / self.home_price, self._lower(landed)
        sigma, share = self.sigma_home, self.import_share
        mean = (1 - share) * home ** (1 - sigma) + share * abroad ** (1 - sigma)
        index = mean ** (1 / (1 - sigma))
        return Sourcing(
            self.price * index,
            self.home_sales * (index / home) ** sigma,
            flows * divide((index / abroad) ** sigma, self.use)[..., None],
        )

    def with_opening(
        self, flow: tuple[int, int, int], landed: Array, flows: Array, ratio: float, kt: float
    ) -> Self | None:
        """A copy in which a flow that is nil at these prices is `kt` at `ratio` times its price.

        The import aggregate is the same at both points. It is None if no commitment gives so much.
        """
        nest, sigma = flow[:2], self.sigma[flow[1]]
        spent, price = (flows[nest] * landed[nest]).sum(), landed[flow]

        def excess(commitment: float) -> float:
            weight = commitment * price / (spent + commitment * price)
            index = (1 - weight + weight * ratio ** (1 - sigma)) ** (1 / (1 - sigma))
            return float(commitment * ((index / ratio) ** sigma - 1) - kt)

        most = 1e3 * spent / price
        if not spent or excess(most) < 0:
            return None
        index = self._lower(landed)[0][nest]
        aggregate = spent / index / self.spent[nest]  # Over the base year's
        opened = copy(self)
        opened.commitment, opened.landed = self.commitment.copy(), self.landed.copy()
        opened.commitment[flow] = brentq(excess, 0, most, xtol=1e-20) / aggregate
        opened.landed[flow] = price / index
        return opened
