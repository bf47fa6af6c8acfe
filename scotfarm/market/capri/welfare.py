"""Who gains and who loses between two equilibria, in thousands of real pounds by region."""

import numpy as np

from scotfarm.arrays import Array
from scotfarm.market.capri.clearing import Equilibrium
from scotfarm.market.capri.demand import with_other_goods
from scotfarm.market.capri.model import CapriModel
from scotfarm.market.capri.policy import duty_paid
from scotfarm.market.capri.world import exports, imports


def public_accounts(model: CapriModel, at: Equilibrium) -> dict[str, Array]:
    """Public revenue and quota rents, by region and product. Spending is negative."""
    state, policy, index = at.state, at.given.policy, at.given.index[:, None]
    paid = duty_paid(policy, state.flows, state.rates)
    rent = state.flows * state.rates.marginal - paid
    kept = model.parameters["rent_to_importer"]
    wedges = policy.producer_wedge * state.production
    wedges += policy.consumer_wedge * (state.uses["food"] + state.uses["fuel"])
    return {
        "tariff_revenue": imports(paid) / index,
        "export_subsidies": -exports(state.subsidy * state.flows) / index,
        "intervention": -state.stock_change * state.price,
        "wedges": -wedges / index - at.given.support_rise * state.primary,
        "quota_rent": (kept * imports(rent) + (1 - kept) * exports(rent)) / index,
    }


def welfare(model: CapriModel, before: Equilibrium, after: Equilibrium) -> dict[str, Array]:
    """The change in each group's welfare, and their total, by region.

    A normalised quadratic profit changes by exactly the mean quantity times the change in price.
    Producers are farms with their land and feed, so rents and the price of feed energy cancel.
    """
    old, new, world, given = before.state, after.state, model.world, after.given

    def gain(quantities: tuple[Array, Array], rise: Array) -> Array:
        return np.asarray(((quantities[0] + quantities[1]) / 2 * rise).sum(1))

    def cost(use: str, rise: Array) -> Array:
        return gain((old.uses[use], new.uses[use]), rise)

    dearer = new.user_price - old.user_price
    producers = gain((old.primary, new.primary), new.net_price - old.net_price)
    producers -= cost("feed", dearer)
    made = old.production - old.primary, new.production - new.primary
    processors = gain(made, new.producer_price - old.producer_price)
    processors -= gain((old.primary, new.primary), (new.price - old.price) * world.kind("milk"))
    processors -= cost("processing", dearer) + cost("other", dearer)

    income = model.demand.income * given.gdp / given.population
    prices = with_other_goods(old.consumer_price), with_other_goods(new.consumer_price)
    consumers = model.demand.equivalent_variation(*prices, income)
    consumers *= world.population * given.population
    consumers -= cost("fuel", new.consumer_price - old.consumer_price)
    # A higher mandate makes drivers buy biofuel in place of cheaper fossil fuel.
    fuel = model.biofuel_demand
    forced = np.nan_to_num(given.policy.mandate - fuel.mandate) * fuel.fuel(given.oil, given.gdp)
    premium = (old.consumer_price + new.consumer_price) / 2 - model.demand.margin
    consumers -= (forced * (premium - fuel.fossil_price(given.oil))).sum(1)

    was, now = public_accounts(model, before), public_accounts(model, after)
    change = {name: (now[name] - was[name]).sum(1) for name in now}
    rents = change.pop("quota_rent")
    found = {
        "producers": producers,
        "processors": processors,
        "consumers": consumers,
        "budget": np.sum(list(change.values()), axis=0),
        "quota_holders": rents,
    }
    return found | {"total": np.sum(list(found.values()), axis=0)}
