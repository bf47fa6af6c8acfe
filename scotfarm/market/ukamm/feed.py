"""Feed prices (2.1.1) and feed demand (2.1.6), which tie the crops to the livestock."""

from math import pow

from scotfarm.data.markets import base_year
from scotfarm.market.ukamm.arable import COARSE_GRAINS
from scotfarm.market.ukamm.year import UkammYear

FEEDS = ("wheat", "coarse_grains", "protein_meal", "distillers_grains")


def price_feed(y: UkammYear) -> None:
    """Set the prices of coarse grains and imported feeds, and the feed cost index FECI.

    The mean is weighted by last year's use, so that it is known before this year's is.
    """
    y.equation("price", "maize", y.abroad("world", "maize"))
    y["price", "protein_meal"] = y.abroad("eu", "soya_meal")
    y["price", "distillers_grains"] = y.abroad("eu", "distillers_grains")
    for name, parts, weights in (
        ("coarse_grains", COARSE_GRAINS, base_year()),
        ("feed", FEEDS, y.last),
    ):
        value = sum(y["price", part] * weights["feed", part] for part in parts)
        y["price", name] = value / sum(weights["feed", part] for part in parts)


def use_feed(y: UkammYear) -> None:
    """Set each feed's use: FE = a weighted mean of livestock output x f(feed prices) (2.1.6)."""
    y.equation("production", "eggs", y.drivers["population"])
    non_ruminant = y["feed", "non_ruminants"] = sum(
        y["production", product] * y.parameters[f"feed_ratio.{product}"]
        for product in ("pigmeat", "poultry", "eggs")
    )
    weights = y.model.elasticities["feed_need", "all"]
    need = y.equation(
        "feed_need",
        "all",
        pow(non_ruminant, 1 - sum(weights.values())),
        fish=y.equation("feed_need", "fish"),
        **{product: y["production", product] for product in ("sheepmeat", "beef", "milk")},
    )
    prices = {feed: y.real("price", feed) for feed in FEEDS}
    y.equation("feed", "wheat", need, trend=y.trend, **prices)
    for feed in FEEDS[1:]:
        y.equation("feed", feed, need, **prices)
    y["feed", "ruminants"] = sum(y["feed", feed] for feed in FEEDS) - non_ruminant

    coarse = y["feed", "coarse_grains"]
    oats = y.equation("feed", "oats", coarse, price=y["price", "oats"] / y["price", "barley"])
    y["feed", "barley"] = coarse - oats - y.equation("feed", "maize", coarse)
