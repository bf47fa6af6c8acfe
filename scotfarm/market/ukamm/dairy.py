"""Milk and its products (2.5). The prices of fat and non-fat solids clear their own balances."""

from scotfarm.market.ukamm.livestock import feed_cost, returns
from scotfarm.market.ukamm.support import add_stocks
from scotfarm.market.ukamm.year import UkammYear

PRODUCTS = ("butter", "cheese", "smp", "wmp")
COMPONENTS = ("fat", "solids")
MADE = (*PRODUCTS, "fresh_dairy", "whey")


def produce_milk(y: UkammYear) -> None:
    """Set the price of milk (2.5.1), and cows, yield and production (2.5.3).

    Price PP = the value of the fat and solids that end in products / margin MAR, and the constant
    is 1 / MAR. Production QP = cows CI x yield YLD, and both answer to the prices of milk and feed.
    """
    value = sum(y["price", part] * y.last["content", part] for part in COMPONENTS)
    y.equation("price", "milk", value)
    cows = y.equation(
        "cows",
        "milk",
        price_0=returns(y, "milk"),
        price_1=returns(y.last, "milk"),
        beef=returns(y, "beef"),
        feed_0=feed_cost(y),
        feed_1=feed_cost(y.last),
        last=y.last["cows", "milk"],
    )
    y["production", "milk"] = cows * y.equation(
        "yield", "milk", price=y.real("price", "milk"), feed=y.real("price", "feed"), trend=y.trend
    )
    y.add_farms("milk")


def process_milk(y: UkammYear) -> None:
    """Divide milk between liquid use and products, and balance its fat and solids.

    Manufacturing milk MAN = production - liquid use LU (2.5.4). A product's output is f(its price /
    its components' prices) (2.5.3). Each component's supply must equal its use (2.5.1).
    """
    liquid = y.equation("food", "milk", y.drivers["population"], milk=y.real("price", "milk"))
    y["manufacturing", "milk"] = y["production", "milk"] - liquid
    fat, solids = y["price", "fat"], y["price", "solids"]
    y.equation("production", "butter", fat=y["price", "butter"] / fat)
    price = y["price", "cheese"]
    cheese = y.equation("production", "cheese", fat=price / fat, solids=price / solids)
    y.equation("production", "whey", cheese=cheese)
    for powder in ("smp", "wmp"):
        y.equation("production", powder, solids=y["price", powder] / solids)
    y.equation("production", "fresh_dairy")
    for part in COMPONENTS:
        # The constant is the part of a tonne that ends in products, and not in liquid whey.
        y.equation("production", part, y["manufacturing", "milk"])
        y["content", part] = y["production", part] / y["manufacturing", "milk"]
        y["use", part] = sum(y["production", p] * y.parameters[f"{part}.{p}"] for p in MADE)


def add_dairy_demand(y: UkammYear) -> None:
    """Set the use of each dairy product: QC = population x f(income, prices) (2.5.4).

    Powders are bought at the producer price, and milk stands for fresh products.
    """
    butter, cheese = y.real("consumer_price", "butter"), y.real("consumer_price", "cheese")
    y.food("butter", butter=butter, cheese=cheese, rape_oil=y.real("consumer_price", "rape_oil"))
    y.food("cheese", cheese=cheese, butter=butter, milk=y.real("price", "milk"))
    powders = {powder: y.real("price", powder) for powder in ("smp", "wmp")}
    for powder in powders:
        y.food(powder, trend=y.trend, **powders)
    for product in PRODUCTS:
        y["use", product] = y["food", product]
    for product in ("butter", "smp"):
        y.equation("private_stocks", product)
        add_stocks(y, product)
