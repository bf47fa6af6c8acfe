"""Beef, sheepmeat, pigmeat and poultry (2.4). A term's number is its lag in years."""

from scotfarm.market.ukamm.year import State, UkammYear

MEATS = ("beef", "sheepmeat", "pigmeat", "poultry")


def returns(then: State, product: str) -> float:
    """A product's price and support relative to costs: (PP + EPQ) / CPCI (2.4.3).

    Pigs and poultry have no support.
    """
    support = then.get(("support", product), 0.0)
    return (then["price", product] + support) / then["costs", "livestock"]


def feed_cost(then: State) -> float:
    """The price of feed relative to other livestock costs: FECI / CPCI (2.4.3)."""
    return then["price", "feed"] / then["costs", "livestock"]


def produce_meat(y: UkammYear) -> None:
    """Set the herds and the production of all four meats (2.4.3)."""
    _beef(y)
    y.add_farms("beef")
    _sheep(y)
    y.add_farms("sheepmeat")
    _pigs(y)
    _poultry(y)


def _beef(y: UkammYear) -> None:
    """Set production QP and beef cows CI, each f(returns, feed costs, past herds, trend).

    The carcase weight in the returns RET is fixed, so it falls into the constant.
    """
    past = y.past
    common = {f"feed_{lag}": feed_cost(past[lag]) for lag in (1, 2, 3)}
    common |= {"dairy_cows_1": y.last["cows", "milk"], "trend": y.trend}
    by_lag = [returns(past[lag], "beef") for lag in (0, 1, 2)]
    y.equation(
        "production",
        "beef",
        beef_cows_1=past[1]["cows", "beef"],
        beef_cows_2=past[2]["cows", "beef"],
        **{f"price_{lag}": value for lag, value in enumerate(by_lag)},
        **common,
    )
    y.equation(
        "cows",
        "beef",
        last=y.last["cows", "beef"],
        **{f"returns_{lag}": value for lag, value in enumerate(by_lag)},
        **common,
    )


def _sheep(y: UkammYear) -> None:
    """Set production: QP = slaughter MKT x carcase weight. Ewes and lambs follow slaughter."""
    slaughter = y.equation(
        "slaughter",
        "sheepmeat",
        price_1=returns(y.last, "sheepmeat"),
        feed_1=feed_cost(y.last),
        feed_2=feed_cost(y.past[2]),
        # Without the farm model's part, or other flocks would copy its change a year later.
        last=y.last.get(("own_production", "sheepmeat"), y.last["production", "sheepmeat"]),
        trend=y.trend,
    )
    y["production", "sheepmeat"] = slaughter * y.equation("carcase_weight", "sheepmeat") / 1000
    flock = (y.equation(kind, "sheepmeat", slaughter=slaughter) for kind in ("ewes", "lambs"))
    y["animals", "sheepmeat"] = sum(flock)


def _pigs(y: UkammYear) -> None:
    """Set production: QP = slaughter SLH x carcase weight CW. The herd LI follows production."""
    y["real_feed_price", "pigmeat"] = y.real("price", "feed")
    slaughter = y.equation(
        "slaughter",
        "pigmeat",
        price_1=returns(y.last, "pigmeat"),
        feed_1=y.last["real_feed_price", "pigmeat"],
        last=y.last["slaughter", "pigmeat"],
    )
    weight = y.equation(
        "carcase_weight",
        "pigmeat",
        price=returns(y, "pigmeat"),
        feed=y["real_feed_price", "pigmeat"],
        trend=y.trend,
    )
    y["production", "pigmeat"] = slaughter * weight / 1000
    y.equation("animals", "pigmeat", y["production", "pigmeat"], trend=y.trend)


def _poultry(y: UkammYear) -> None:
    """Set the production of chicken and other poultry, which share a price, and the flock LI."""
    terms = {"price": returns(y, "poultry"), "feed": feed_cost(y)}
    y["production", "poultry"] = sum(
        y.equation("production", bird, last=y.last["production", bird], **terms)
        for bird in ("chicken", "other_poultry")
    )
    y.equation("animals", "poultry", y["production", "poultry"], trend=y.trend)


def add_meat_demand(y: UkammYear) -> None:
    """Set each meat's use: FO = population x f(income, all four meats' prices, trend)."""
    prices = {meat: y.real("consumer_price", meat) for meat in MEATS}
    for meat in MEATS:
        y["use", meat] = y.food(meat, trend=y.trend, **prices)
