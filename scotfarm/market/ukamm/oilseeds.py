"""Crushing, oils and meals (2.2). Soya is priced abroad, and imports make up its balance."""

from scotfarm.data.markets import base_year
from scotfarm.market.ukamm.year import UkammYear

_PRODUCTS = {"rapeseed": ("rape_oil", "rape_meal"), "soybeans": ("soya_oil", "soya_meal")}


def crush(y: UkammYear) -> None:
    """Set the crush of each oilseed, and the oil and meal that it gives (2.2.2).

    Crush CR = f(both seeds' margins, trend), where a margin CRMAR = the products' value / the
    seed's price. Production QP = CR x a fixed yield.
    """
    base = base_year()
    for product in ("soybeans", *_PRODUCTS["soybeans"]):
        y["price", product] = y.abroad("world", product)
    for seed, products in _PRODUCTS.items():
        value = sum(y["price", product] * base["production", product] for product in products)
        y["crush_margin", seed] = value / base["crush", seed] / y["price", seed]
    margins = {seed: y["crush_margin", seed] for seed in _PRODUCTS}
    for seed, products in _PRODUCTS.items():
        crushed = y.equation("crush", seed, trend=y.trend, **margins)
        for product in products:
            y.equation("production", product, crushed)
    y["use", "rapeseed"] = y["crush", "rapeseed"] + y.equation("other_use", "rapeseed")


def use_oil_and_meal(y: UkammYear) -> None:
    """Set the use of rape oil, and divide protein feed between rape and soya meal (2.2.3)."""
    prices = {fat: y.real("consumer_price", fat) for fat in ("rape_oil", "butter")}
    y["use", "rape_oil"] = y.food("rape_oil", **prices) + y.equation("biofuel", "rape_oil")
    meal, relative = y["feed", "protein_meal"], y["price", "rape_meal"] / y["price", "soya_meal"]
    rape = min(y.equation("feed", "rape_meal", meal, price=relative), meal)
    y["use", "rape_meal"] = y["feed", "rape_meal"] = rape
    y["feed", "soya_meal"] = meal - rape
