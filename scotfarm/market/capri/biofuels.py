"""Ethanol and biodiesel: supply from feedstocks, and demand as a share of road fuel."""

import numpy as np
from scipy.special import expit, logit

from scotfarm.arrays import Array, divide
from scotfarm.data import Values
from scotfarm.market.capri.processing import regional_yields
from scotfarm.market.capri.quadratic import positive
from scotfarm.market.capri.world import WorldData


class BiofuelSupply:
    """The supply of first-generation biofuel from crops. The rest of a region's output is given."""

    def __init__(self, world: WorldData, parameters: Values, price: Array) -> None:
        self.parameters, is_fuel = parameters, world.kind("biofuel")
        self.fuel_of = (world.yields * is_fuel > 0).astype(float)  # By feedstock and fuel
        self.base = world.uses["processing"] * self.fuel_of.any(1)
        self.yields = regional_yields(world)
        self.by_products = self.yields * ~is_fuel
        self.fuel_price = world.price
        self.base_cost = self._net_cost(price, world.price)
        spent = self.base * self.base_cost
        self.shares = divide(spent, spent @ self.fuel_of @ self.fuel_of.T)

    def _net_cost(self, input_price: Array, output_price: Array) -> Array:
        """A feedstock's net cost, mu: its price less what its by-products fetch."""
        return input_price - (self.by_products @ output_price[..., None])[..., 0]

    def _response(self, ratio: Array) -> Array:
        """Output relative to the base year's, at a ratio of fuel price to feedstock cost.

        A linear part, and a double-log part times a sigmoid. It is 1 in the base year.
        """
        given = self.parameters
        steepness, turning = given["biofuel_steepness"], given["biofuel_turning_point"]
        running = expit(steepness * (ratio - turning)) / expit(steepness * (1 - turning))
        curved = ratio ** given["biofuel_supply_elasticity"] * running
        linear = given["biofuel_linear_share"]
        return np.asarray(linear * ratio + (1 - linear) * curved)

    def run(self, output_price: Array, input_price: Array) -> tuple[Array, Array]:
        """The feedstocks used, at least cost under a CES, and the fuel and by-products made."""
        sigma, least = self.parameters["biofuel_substitution"], self.parameters["least_quantity"]
        cost = divide(self._net_cost(input_price, output_price), self.base_cost, 1)
        cost = positive(cost, np.asarray(least))
        mean = (self.shares * cost ** (1 - sigma)) @ self.fuel_of
        mean = np.where(mean > 0, mean, 1) ** (1 / (1 - sigma))
        level = self._response(output_price / self.fuel_price / mean)
        used = self.base * ((level * mean**sigma) @ self.fuel_of.T) / cost**sigma
        return used, (used[..., None, :] @ self.yields)[..., 0, :]


class BiofuelDemand:
    """The demand for biofuel, as a share of all road fuel.

    share = mandate + most / (1 + exp((price / fossil price - X1) X2)).
    """

    def __init__(self, world: WorldData, parameters: Values, price: Array) -> None:
        self.parameters = parameters
        share = world.by_region(parameters, "biofuel_share")[:, None]
        self.all_fuel = world.uses["other"] * world.kind("biofuel") / share
        self.mandate = parameters["biofuel_mandated"] * share * world.kind("biofuel")
        chosen = share * (1 - parameters["biofuel_mandated"])
        self.most = chosen + parameters["biofuel_headroom"]
        # X1 and X2 give the base year's share, and nearly the most at a low price ratio.
        ratio = parameters["biofuel_price_ratio"]
        low = world.by_product(parameters, "biofuel_full_use_ratio")
        self.x2 = (logit(parameters["biofuel_full_use"]) - logit(chosen / self.most)) / (
            ratio - low
        )
        self.x1 = ratio + logit(chosen / self.most) / self.x2
        self.base_fossil_price = price / ratio

    def fossil_price(self, oil: Array) -> Array:
        """The price of fossil fuel, of which a fixed share follows the price of oil."""
        return self.base_fossil_price * (1 + self.parameters["fuel_oil_share"] * (oil[:, None] - 1))

    def fuel(self, oil: Array, gdp: Array) -> Array:
        """The use of all road fuel, with constant elasticities to its price and to GDP."""
        dearer = self.fossil_price(oil) / self.base_fossil_price
        by_price = dearer ** self.parameters["fuel_price_elasticity"]
        return self.all_fuel * by_price * gdp[:, None] ** self.parameters["fuel_income_elasticity"]

    def demand(self, price: Array, mandate: Array, oil: Array, gdp: Array) -> Array:
        """The use of biofuel: the mandated share and the chosen share of all road fuel."""
        chosen = self.most * expit((self.x1 - price / self.fossil_price(oil)) * self.x2)
        return np.asarray(np.minimum(mandate + chosen, 1) * self.fuel(oil, gdp))
