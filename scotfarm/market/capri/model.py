"""The model's equations: from trial prices to quantities, and to the gap in each balance."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.data import Values
from scotfarm.market.capri.armington import Armington
from scotfarm.market.capri.biofuels import BiofuelDemand, BiofuelSupply
from scotfarm.market.capri.demand import Demand, with_other_goods
from scotfarm.market.capri.policy import DutyRates, MarketPolicy, duties, fill, quota_gaps
from scotfarm.market.capri.processing import Crush, Dairies, OtherUse, regional_yields
from scotfarm.market.capri.quadratic import positive
from scotfarm.market.capri.supply import FeedIndustry, PrimarySupply
from scotfarm.market.capri.world import WorldData, at_origin, exports


@dataclass
class CapriConditions:
    """What an equilibrium takes as given. A ratio is to the base year."""

    policy: MarketPolicy
    index: Array  # By region: p_index, the price in pounds of all that is not in the model
    population: Array
    gdp: Array
    oil: Array
    cost_rise: Array  # By region and product, in real pounds a tonne
    support_rise: Array
    held_price: Array  # A real price that is set from outside; NaN where the market sets it
    farm_share: Array  # The part of supply that the farm model gives
    farm_output: Array  # All supply, if it moved as those farms' does

    @classmethod
    def under(cls, world: WorldData, policy: MarketPolicy) -> Self:
        """The base year's conditions, but for this policy."""
        index, population, gdp, oil = np.ones((4, len(world.regions)))
        costs, support, share, output = np.zeros((4, *world.price.shape))
        return cls(
            policy, index, population, gdp, oil, costs, support, costs + np.nan, share, output
        )


class Unknowns(NamedTuple):
    """The variables that are solved for, each of which closes one balance.

    Each is nil in the base year, bar the quotas'. The gaps have the same names and shapes.
    """

    price: Array  # Log of the real market price: closes the market
    rent: Array  # Log of the land rent: closes the land balance
    energy: Array  # Rise in the price of feed energy: closes its balance
    milk_solids: Array  # Rise in the values of fat and protein: closes their balances
    rent_share: Array  # Of each quota
    subsidy: Array  # Each export subsidy over its administered price: spends its outlay


class State(NamedTuple):
    """Every price and quantity at one value of the unknowns, and the gaps in the balances.

    Prices are real, in each region's own terms. Only `rates` and `subsidy` are in pounds.
    """

    price: Array
    producer_price: Array
    net_price: Array  # With support, and less any rise in costs
    user_price: Array  # arm1Price
    consumer_price: Array
    landed: Array
    rates: DutyRates
    subsidy: Array
    primary: Array  # From farms, or from sources outside the model
    production: Array
    uses: dict[str, Array]  # In Armington aggregates
    home_sales: Array
    flows: Array
    stock_change: Array
    land: Array
    gaps: Unknowns


class CapriModel:
    """Every behavioural function, calibrated to the base year under that year's policy."""

    def __init__(self, world: WorldData, parameters: Values, policy: MarketPolicy) -> None:
        self.world, self.parameters = world, parameters
        in_europe = ~world.place("world")
        near = np.where(np.outer(in_europe, in_europe), parameters["freight_in_europe"], 1)
        self.freight = near[:, None, :] * world.by_product(parameters, "freight")[:, None]

        fill_rate = fill(policy, world.flows)[0] / [quota.kt for quota in policy.quotas]
        binding = np.isclose(fill_rate, 1)
        self.base_rent_share = np.where(binding, parameters["filled_rent"], fill_rate > 1)
        base, no_subsidy = CapriConditions.under(world, policy), np.zeros_like(world.flows)
        landed = self._border(base, world.price, no_subsidy, self.base_rent_share)[0]
        self.armington = Armington(world, parameters, landed)

        price = self.armington.price
        self.crush = Crush(world, parameters, price)
        self.dairies = Dairies(world, parameters)
        self.other_use = OtherUse(world, parameters, price)
        self.biofuel_supply = BiofuelSupply(world, parameters, price)
        self.biofuel_demand = BiofuelDemand(world, parameters, price)
        self.demand = Demand(world, parameters, price)
        self.feed = FeedIndustry(world, parameters, price)
        made = (world.uses["processing"][:, :, None] * regional_yields(world)).sum(1)
        primary = world.production - made - self.dairies.base
        primary[primary < 1e-9 * world.production] = 0
        self.supply = PrimarySupply(world, parameters, primary, self.feed)
        self.has_market = (world.production > 0) & ~world.kind("milk")

    def base_unknowns(self) -> Unknowns:
        """The values of the unknowns that reproduce the base year."""
        regions = len(self.world.regions)
        rent, energy = np.zeros((2, regions))
        price, solids = np.zeros_like(self.world.price), np.zeros((regions, 2))
        return Unknowns(price, rent, energy, solids, self.base_rent_share, np.zeros(0))

    def _border(
        self, given: CapriConditions, price: Array, subsidy: Array, rent_share: Array
    ) -> tuple[Array, DutyRates]:
        """The import price impp of each flow, and its duties.

        impp = (exporter's price - export subsidy + transport) x (1 + border cost) + duty.
        """
        index = given.index[:, None]
        cif = at_origin(price * index) + self.freight * given.index - subsidy
        rates = duties(given.policy, cif, rent_share, self.parameters)
        return (cif * (1 + given.policy.cost) + rates.marginal) / index[:, None], rates

    def evaluate(self, given: CapriConditions, x: Unknowns) -> State:
        """Work out every price, quantity and gap from trial values of the unknowns.

        A market clears when production = home sales + exports + intervention purchases.
        """
        world, policy, index = self.world, given.policy, given.index[:, None]

        # Price linkages
        solids_rise = x.milk_solids * self.dairies.unit
        price = world.price * np.exp(x.price) + self.dairies.milk_price_rise(solids_rise)
        producer_price = price + policy.producer_wedge / index
        net_price = producer_price + given.support_rise - given.cost_rise
        subsidy = np.zeros((*x.subsidy.shape[:-1], *world.flows.shape))
        for n, each in enumerate(policy.export_subsidies):
            per_tonne = each.price * x.subsidy[..., n, None, None]
            subsidy[..., each.product, :] += per_tonne * each.subsidised(world)
        landed, rates = self._border(given, price, subsidy, x.rent_share)
        sourcing = self.armington.source(price, landed)
        user_price, wedge = sourcing.price, policy.consumer_wedge / index
        consumer_price = user_price - wedge + self.demand.margin

        # Supply and processing
        rent, energy_rise = np.exp(x.rent), x.energy * self.feed.energy_price
        primary, by_yield = self.supply.output(net_price - world.price, rent, energy_rise)
        primary = (1 - given.farm_share) * primary + given.farm_share * given.farm_output
        crushed, from_crush = self.crush.run(producer_price, user_price)
        feedstock, from_biofuel = self.biofuel_supply.run(producer_price, user_price)
        from_dairies = self.dairies.output(producer_price - world.price, solids_rise)
        production = primary + from_crush + from_biofuel + from_dairies

        # Demand, which the Armington stages share out among the origins
        income = self.demand.income * given.gdp / given.population
        per_head = self.demand.per_head(with_other_goods(consumer_price), income)[..., :-1]
        food = per_head * (world.population * given.population)[:, None]
        mandate = np.where(np.isnan(policy.mandate), self.biofuel_demand.mandate, policy.mandate)
        uses = {
            "food": positive(food, self.parameters["least_quantity"] * world.uses["food"]),
            "feed": self.feed.demand(user_price, energy_rise),
            "processing": crushed + feedstock,
            "fuel": self.biofuel_demand.demand(user_price - wedge, mandate, given.oil, given.gdp),
            "other": self.other_use.demand(user_price),
        }
        use = np.sum(list(uses.values()), axis=0)
        home_sales, flows = sourcing.home_sales * use, sourcing.flows * use[..., None]
        stock_change = np.zeros_like(price)
        for each in policy.intervention:
            change = each.stock_change(world, price * index, self.parameters)
            stock_change[..., each.product] += change

        # Balances
        taken = home_sales + exports(flows) + np.maximum(stock_change, 0)
        offered = (production + np.maximum(-stock_change, 0)) * self.has_market
        market = np.log(divide(taken, offered, 1))
        held = np.log(given.held_price / world.price)
        land = self.supply.land_demand(primary, by_yield * (1 - given.farm_share))
        energy = self.supply.energy_demand(primary) - uses["feed"] @ self.feed.energy
        unspent = np.zeros_like(x.subsidy)
        for n, each in enumerate(policy.export_subsidies):
            helped = (flows[..., each.product, :] * each.subsidised(world)).sum((-1, -2))
            due = each.outlay(world, price * index, self.parameters) / helped
            unspent[..., n] = due / each.price - x.subsidy[..., n]
        gaps = Unknowns(
            np.where(np.isnan(held), market, held - x.price),
            divide(land - self.supply.land_supply(rent), self.supply.base_land),
            divide(energy, self.feed.base_energy),
            self.dairies.gaps(production),
            quota_gaps(policy, flows, x.rent_share),
            unspent,
        )
        return State(
            price,
            producer_price,
            net_price,
            user_price,
            consumer_price,
            landed,
            rates,
            subsidy,
            primary=primary,
            production=production,
            uses=uses,
            home_sales=home_sales,
            flows=flows,
            stock_change=stock_change,
            land=land,
            gaps=gaps,
        )
