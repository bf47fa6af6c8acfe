"""Oilseed crushing, dairies, and other industrial use."""

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.data import Values
from scotfarm.market.capri.quadratic import positive
from scotfarm.market.capri.world import WorldData


def regional_yields(world: WorldData) -> Array:
    """Processing yields by region, input and output, cut where they would exceed production."""
    made = world.uses["processing"] @ world.yields
    return world.yields * np.minimum(divide(world.production, made), 1)[:, None, :]


class Crush:
    """The oilseed crushing industry.

    The crush is linear in its margin, procQuant = ac + bc procMarg, and the yields shift a little
    towards the dearer product.
    """

    def __init__(self, world: WorldData, parameters: Values, price: Array) -> None:
        to_biofuel = world.yields[:, world.kind("biofuel")].any(1)
        self.seeds = np.flatnonzero(world.yields.any(1) & ~to_biofuel)
        self.yields = regional_yields(world)[:, self.seeds]
        self.base = world.uses["processing"][:, self.seeds]
        self.least = parameters["least_quantity"] * self.base
        self.output_price, self.seed_price = world.price, price[:, self.seeds]
        values = self.yields * world.price[:, None, :]
        self.revenue = values.sum(2)
        self.shares = divide(values, self.revenue[:, :, None])
        self.slope = parameters["crush_elasticity"] * divide(self.base, self.revenue)
        self.transformation = parameters["crush_transformation"]

    def run(self, output_price: Array, input_price: Array) -> tuple[Array, Array]:
        """The seed crushed, and the oil and cake made, at these prices."""
        relative, power = (output_price / self.output_price)[..., None, :], 1 + self.transformation
        index = (self.shares * relative**power).sum(-1) ** (1 / power)
        margin_rise = self.revenue * (index - 1) - (input_price[..., self.seeds] - self.seed_price)
        crushed = positive(self.base + self.slope * margin_rise, self.least)
        yields = self.yields * divide(relative, index[..., None]) ** self.transformation
        used = np.zeros_like(input_price)
        used[..., self.seeds] = crushed
        return used, (crushed[..., None] * yields).sum(-2)


class Dairies:
    """The dairy industry, which uses up all the fat and protein in a region's milk.

    A product's output is prodQuant = am + bm (price - the value of its fat and protein).

    Raw milk's content is what its region's products held in the base year. Its price moves with the
    value of that content, as the dairies' margin on it is fixed.
    """

    def __init__(self, world: WorldData, parameters: Values) -> None:
        self.base = world.production * world.kind("dairy")
        self.least = parameters["least_quantity"] * self.base
        self.slope = parameters["dairy_elasticity"] * self.base / world.price
        self.content = np.stack([world.by_product(parameters, c) for c in ("fat", "protein")], 1)
        self.is_milk = world.kind("milk")
        self.base_content = self.base @ self.content
        self.milk_content = divide(self.base_content, (world.production @ self.is_milk)[:, None])
        # The size of a tonne of either's value, by which the solver's unknowns are scaled
        self.unit = divide((self.base * world.price).sum(1), self.base_content.sum(1))[:, None]

    def milk_price_rise(self, value_rise: Array) -> Array:
        """The rise in the price of raw milk that follows from a rise in its components' values."""
        return np.asarray((self.milk_content * value_rise).sum(-1, keepdims=True) * self.is_milk)

    def output(self, price_rise: Array, value_rise: Array) -> Array:
        """The output of each dairy product, after these rises in prices and components' values."""
        margin_rise = price_rise - value_rise @ self.content.T
        return positive(self.base + self.slope * margin_rise, self.least)

    def gaps(self, production: Array) -> Array:
        """Fat and protein in the products, less those in the milk, as a share of the base."""
        in_milk = (production @ self.is_milk)[..., None] * self.milk_content
        return divide(production @ self.content - in_milk, self.base_content)


class OtherUse:
    """The demand for seed, losses and industry, which is linear in the product's own price."""

    def __init__(self, world: WorldData, parameters: Values, price: Array) -> None:
        self.base, self.price = world.uses["other"] * ~world.kind("biofuel"), price
        self.least = parameters["least_quantity"] * self.base
        self.slope = parameters["other_use_elasticity"] * self.base / price

    def demand(self, price: Array) -> Array:
        """The quantity used at these prices."""
        return positive(self.base + self.slope * (price - self.price), self.least)
