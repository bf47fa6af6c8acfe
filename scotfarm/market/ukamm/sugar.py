"""Beet, cane refining and white sugar (2.3), and the import of raw sugar (4.3)."""

from scotfarm.market.ukamm.trade import landed_price
from scotfarm.market.ukamm.year import UkammYear


def add_sugar(y: UkammYear) -> None:
    """Set the price of beet, the import of raw sugar, and the output and use of white sugar.

    Production QP = sugar from beet + raw imports x refining yield (2.3.3).
    """
    price = y["price", "sugar"]
    y.equation("price", "sugar_beet", price)  # The constant is the sugar yield x the margin.
    beet = y["production", "sugar_beet"]
    y.equation("production", "beet_sugar", beet - min(y.equation("biofuel", "sugar_beet"), beet))

    # Refiners buy forward, and import no more than they can refine.
    key = ("imports_from_world", "raw_sugar")
    y["import_price", "raw_sugar"] = landed_price(y, key, y.abroad("world", "raw_sugar"))
    raw = (y["import_price", "raw_sugar"] + y.last["import_price", "raw_sugar"]) / 2
    white = y.parameters["sugar.refining_yield"]
    y[key] = min(
        y.equation(*key, price=price / raw), y.parameters["capacity.cane_refining"] / white
    )
    y["production", "sugar"] = y["production", "beet_sugar"] + y[key] * white

    food = y.food("sugar", sugar=y.real("consumer_price", "sugar"), trend=y.trend)
    y.equation("use", "sugar", food)
