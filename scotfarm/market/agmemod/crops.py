"""Land, yields and crushing (1 to 3, and 6). They answer to last year's prices."""

import numpy as np

from scotfarm.arrays import divide
from scotfarm.market.agmemod.products import CROPS, CRUSHED, GROUPS, of
from scotfarm.market.agmemod.year import AgmemodYear, mean, mean_of_others

IN_GROUP = np.array([[float(crop in crops) for crop in CROPS] for crops in GROUPS.values()])


def harvest(y: AgmemodYear) -> None:
    """Set each crop's area, yield and harvest.

    Land goes first to grains, oilseeds and roots: area = f(returns / costs, other areas) (1). It
    then goes to each group's crops: share = f(relative returns) (2). Yield = f(price, the price of
    fertiliser) (3).
    """
    returns = of(y.was("returns"), *CROPS)
    shares = y.base["share"]
    group_returns = divide(IN_GROUP @ (shares * returns), IN_GROUP @ shares, 1.0)
    group_area = y.equation(
        "group_area",
        price=group_returns / y.indices["crop_costs"],
        other_area=mean_of_others(y.was("group_area"), y.base["group_area"]),
    )
    wanted = y.equation("share", price=returns / (IN_GROUP.T @ group_returns))
    y["share"] = divide(wanted, IN_GROUP.T @ IN_GROUP @ wanted)  # So that they add up to 1
    y["area"] = y["share"] * (IN_GROUP.T @ group_area)

    # (3) Payments move the area and not the yield.
    y.equation("yield", price=of(y.was("price"), *CROPS), fertiliser=y.indices["fertiliser"])
    y["yield"] = y.with_residual("yield", y["yield"])
    y["harvest"] = y.with_farms(y["area"] * y["yield"], CROPS)


def crush(y: AgmemodYear) -> None:
    """Set the crush of rapeseed, f(margin, use of oil) (6 and 6a), and its oil and meal.

    The margin is the products' value over the seed's.
    """
    value = y.base["extraction"] * of(y.base["price"], *CRUSHED)
    margin = mean(of(y.was("price"), *CRUSHED), value) / of(y.was("price"), "rapeseed")
    seed = y.equation("crush", margin=margin, oil_use=of(y.was("use"), "rape_oil"))
    y["crushed"] = seed * y.base["extraction"]
