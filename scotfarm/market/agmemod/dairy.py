"""Milk supply (16 to 19, 31 and 32), and its split by fat and protein (20 to 22, 33 and 34)."""

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.market.agmemod.products import DAIRY, of, only, total
from scotfarm.market.agmemod.year import AgmemodYear, mean


def supply_milk(y: AgmemodYear) -> None:
    """Set the price of milk, and yield, cows and production.

    Production = f(price / costs, yield) without a quota (18), and quota x f(price / costs) under
    one (17). In transition it is the lesser of the two (19).
    """
    # The paper has no equation for the price of milk. It follows that of what is made from it.
    value = of(y.base["production"] * y.base["price"], *DAIRY)
    value = np.where(total(value) > 0, value, 1.0)
    y["product_price"] = mean(of(y.index("price"), *DAIRY), value)
    price = y.equation("milk_price", products=y["product_price"])
    y["milk_returns"] = price + y.given.milk_support
    feed = y.coefficients["raw_milk"]["feed_cost"]
    costs = y["feed_price"] ** feed * y.indices["livestock_costs"] ** (1 - feed)
    margin = y["milk_margin"] = y.index("milk_returns") / costs

    quota, member = y.given.quota, y.given.member
    cut = np.where(member, min(quota.scale, 1.0) if quota else 1.0, 1.0)
    milk_yield = y.equation("milk_yield", price=margin, quota=cut)  # (16) and (32)
    supply = np.where(
        y.model.simplified,
        y.equation("cows", price=margin) * milk_yield,  # (31)
        y.equation("milk_without_quota", price=margin, milk_yield=y.index("milk_yield")),  # (18)
    )
    if quota:
        # (17) Farmers overfill it a little when milk pays better, and underfill it when not.
        fill = (margin / quota.before["milk_margin"]) ** y.coefficients["milk_under_quota"]["price"]
        under = quota.scale * quota.before["milk_without_quota"] * fill
        # (19)
        supply = np.where(
            member, under if quota.regime == "quota" else np.minimum(under, supply), supply
        )
    # Next year's (18) starts from this, so that herds take time to grow back after a quota.
    y["milk_without_quota"] = supply
    supply = y.with_residual("milk_production", supply)
    y["cows"] = supply / milk_yield
    y["milk_production"] = y.with_farms(supply, ("milk",))


def process_milk(y: AgmemodYear) -> None:
    """Divide milk among feed, liquid use and factories, and the factories' part among products."""
    price, milk = y.index("milk_price"), y.coefficients["raw_milk"]
    feed = y.equation("milk_feed", price=price)  # (20)
    y["milk_feed"] = np.where(y.model.simplified, y.base["milk_feed"], feed)
    fluid = y.equation("fluid_per_head", price=price, income=y.indices["income"])  # (15) and (33)
    y["milk_food"] = fluid * y.indices["population"]
    factory = y["milk_factory"] = y["milk_production"] - y["milk_feed"] - y["milk_food"]
    available = {
        "fat": factory * milk["fat"] + y["milk_food"] * (milk["fat"] - milk["fluid_fat"]),
        "protein": factory * milk["protein"],
    }
    made = y["dairy"] = np.where(
        y.model.simplified,
        _allocate(y, available, first="fat", then="protein", last="smp"),  # (34)
        _allocate(y, available, first="protein", then="fat", last="butter"),  # (21) and (22)
    )
    for part, amount in available.items():
        used = made * y.coefficients["content"][part]
        y[f"{part}_share"], y[f"milk_other_{part}"] = used / amount, amount - total(used)


def _allocate(
    y: AgmemodYear, available: dict[str, Array], first: str, then: str, last: str
) -> Array:
    """The output of each dairy product, from the fat and protein available.

    The `first` component is shared among the products, which take the other in fixed ratios.

    The `last` product competes for what is left of that other. Cream and the like have the rest.
    """
    content, is_last = y.coefficients["content"], only(last, DAIRY)
    price = of(y.index("price"), *DAIRY) / y["product_price"]

    wanted = y.equation(f"{first}_share", price=price)
    rest = _rest(y, first)
    made = available[first] * wanted / (total(wanted) + rest) / content[first] * (1 - is_last)

    left = available[then] - total(made * content[then])
    wanted = y.equation(f"{then}_share", price=price) * is_last
    return made + left * divide(wanted, wanted + _rest(y, then)) / content[then]


def _rest(y: AgmemodYear, part: str) -> Array:
    """The share that the other products want. They have no price, and return to their base."""
    last = y.coefficients[f"{part}_share"]["last"].mean(axis=0)
    before, base = (1 - total(state[f"{part}_share"]) for state in (y.last, y.base))
    return np.asarray(before**last * base ** (1 - last))
