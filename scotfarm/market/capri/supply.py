"""Farm supply and land demand from one profit function, land supply, and the feed industry."""

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.data import Values
from scotfarm.market.capri.quadratic import diagonal, own, positive, slopes, times
from scotfarm.market.capri.world import WorldData


class FeedIndustry:
    """The feed industry, which buys feeds and sells their energy to farms.

    feedQuant = af + bf (the value of a feed's energy - its price).
    """

    def __init__(self, world: WorldData, parameters: Values, price: Array) -> None:
        self.base, self.price = world.uses["feed"], price
        self.least = parameters["least_quantity"] * self.base
        self.energy = world.by_product(parameters, "feed_energy")
        self.base_energy = self.base @ self.energy
        self.energy_price = divide((self.base * price).sum(1), self.base_energy)
        borrowed = world.elasticities["feed"]
        lacking = diagonal((own(borrowed) == 0) * parameters["feed_elasticity"])
        self.slopes = slopes(-(borrowed + lacking), self.base, price)

    def demand(self, price: Array, energy_rise: Array) -> Array:
        """The use of each feed, at these prices and this rise in the price of energy."""
        margin_rise = self.energy * energy_rise[..., None] - (price - self.price)
        return positive(self.base + times(self.slopes, margin_rise), self.least)


class PrimarySupply:
    """The supply of farm products, and the land and feed energy that it needs.

    prodQuant = as + bs prodPrice, where land and feed energy are inputs with their own prices.

    `bs` has two parts. Areas and herds respond to a price less its land and feed. Yields respond to
    the crop's own price, and take no more land. Land is measured by its rent in the base year.
    """

    def __init__(
        self, world: WorldData, parameters: Values, output: Array, feed: FeedIndustry
    ) -> None:
        self.base, self.least = output, parameters["least_quantity"] * output
        scale = parameters["supply_scale"]
        total, by_yield = (scale * world.elasticities[kind] for kind in ("supply", "yield"))
        lacking = (own(total) == 0) * world.by_product(parameters, "supply_elasticity")
        self.slopes = slopes(total + diagonal(lacking) - by_yield, output, world.price)
        self.yield_slopes = own(by_yield) * output / world.price

        self.land = world.by_product(parameters, "land_share") * world.price
        self.base_land = (self.land * output).sum(1)
        self.land_elasticity = world.by_region(parameters, "land_elasticity")

        # Any energy that is left goes to animals outside the model, such as laying hens.
        need = world.by_product(parameters, "feed_need")
        self.energy = need * np.minimum(divide(feed.base_energy, output @ need), 1)[:, None]
        self.other_energy = feed.base_energy - (self.energy * output).sum(1)

    def output(self, price_rise: Array, rent: Array, energy_rise: Array) -> tuple[Array, Array]:
        """All output, and the part of it that comes from higher yields."""
        costs = self.land * (rent[..., None] - 1) + self.energy * energy_rise[..., None]
        by_yield = self.yield_slopes * price_rise
        output = self.base + times(self.slopes, price_rise - costs) + by_yield
        return positive(output, self.least), by_yield

    def land_demand(self, output: Array, by_yield: Array) -> Array:
        """The land that this output takes, leaving out what comes from higher yields."""
        return np.asarray((self.land * (output - by_yield)).sum(-1))

    def land_supply(self, rent: Array) -> Array:
        """The land offered at this index of rent: base x (1 + elasticity x log(rent))."""
        return np.asarray(self.base_land * (1 + self.land_elasticity * np.log(rent)))

    def energy_demand(self, output: Array) -> Array:
        """The feed energy that this output needs, with that of animals outside the model."""
        return np.asarray((self.energy * output).sum(-1) + self.other_energy)
