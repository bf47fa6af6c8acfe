"""The states of the past and the penalty on swings, from docs/risk.md."""

import math
from functools import cache

import numpy as np
from pulp import lpSum, value

from scotfarm.data import table

AVERSION = {"risk_taking": 0.0, "moderate": 0.5, "risk_averse": 1.5}
CROP_ITEMS = ("wheat", "barley", "oats", "oilseed_rape", "potatoes")
RISKY_ITEMS = ("milk", "dairy_stock", "beef", "sheep", *CROP_ITEMS, "concentrate", "fertiliser")
NORMAL = math.sqrt(math.pi / 2)


@cache
def states(detrend):
    """Real prices by item and yields by crop, each with a mean of 1 over the years they share."""
    nominal, yields = {}, {}
    for row in table("price_series"):
        nominal.setdefault(row["series"], {})[int(row["year"])] = float(row["index"])
    for row in table("yield_history"):
        yields.setdefault(row["crop"], {})[int(row["year"])] = float(row["yield"])
    series = {row["item"]: nominal[row["series"]] for row in table("items")}
    prices = {
        item: {year: index / nominal["deflator"][year] for year, index in series[item].items()}
        for item in RISKY_ITEMS
    }
    years = sorted(set.intersection(*map(set, [*prices.values(), *yields.values()])))

    def relative(by_year):
        level = np.array([by_year[year] for year in years])
        if detrend:
            time = np.array(years) - np.mean(years)
            level /= np.exp(time * (time @ np.log(level)) / (time @ time))
        return level / level.mean()

    return [{name: relative(each) for name, each in kind.items()} for kind in (prices, yields)]


@cache
def deviations(item, crop, detrend):
    """By state, for an amount that follows this item's price and this crop's yield."""
    prices, yields = states(detrend)
    level = np.ones_like(prices["milk"]) * prices.get(item, 1) * yields.get(crop, 1)
    return (level / level.mean() - 1).tolist()


def exposures(amounts, fit, index, risk):
    """Each amount that varies, at the year's prices, with its deviations."""
    for each in amounts:
        by_state = deviations(each.item, each.harvest_of, risk.detrend)
        if any(by_state):
            yield each.at(fit, index), by_state


def spread(amounts, fit, index, risk):
    """Of a solved year."""
    swings = sum(value(x) * np.array(by) for x, by in exposures(amounts, fit, index, risk))
    return {
        "margin_sd_gbp": float(np.sqrt(np.mean(swings**2))),
        "margin_risk_gbp": NORMAL * float(np.mean(np.abs(swings))),
    }


def motad(problem, label, amounts, fit, index, risk):
    """`margin_risk_gbp`, as the LP sees it."""
    exposed = list(exposures(amounts, fit, index, risk))
    count = len(deviations(None, None, risk.detrend))
    shortfalls = [problem.add_variable(f"shortfall_{state}_{label}", 0) for state in range(count)]
    for state, shortfall in enumerate(shortfalls):
        problem += shortfall + lpSum(pounds * by_state[state] for pounds, by_state in exposed) >= 0
    return lpSum(shortfalls) * (NORMAL * 2 / count)


def ranks(start, risk):
    """For each crop, how many of the farm's crops are steadier in year 1."""
    sd = {
        name: start.harvest_value(name)
        * start.rise[crop.price_item]
        * np.std(deviations(crop.price_item, name, risk.detrend))
        for name, crop in start.c.crops.items()
    }
    minor = start.c.values["crops.minor_share"] * start.c.farm.land.arable
    counts = {n: min(max(crop.area, crop.new_area) / minor, 1) for n, crop in start.c.crops.items()}
    return {name: sum(counts[other] for other in sd if sd[other] < sd[name]) for name in sd}


def penalty(problem, start, c, now, amounts, index, risk, group):
    aversion = (AVERSION | risk.aversion)[group]
    if not aversion:
        return 0
    if risk.method == "motad":
        return motad(problem, now.label, amounts, start.fit, index, risk) * aversion
    places = lpSum(now.area[name] * rank for name, rank in ranks(start, risk).items())
    return places * (aversion * c.values["risk.rank_cost"] * index.get(None, 1))


def shares(record, risk):
    """Of the farms that a record stands for, by group."""
    if own := record.text.get("risk_group"):
        return {own: 1.0}
    return risk.shares_by_type.get(record.text.get("farm_type")) or risk.shares or {risk.group: 1.0}


def changes(before, after):
    """Shares by old and new group, with as few as possible changing."""
    moves = {(group, group): min(share, after.get(group, 0)) for group, share in before.items()}
    leaving = {group: share - moves[group, group] for group, share in before.items()}
    joining = {group: share - moves.get((group, group), 0) for group, share in after.items()}
    for old, left in leaving.items():
        for new, joined in joining.items():
            if left and joined:
                moves[old, new] = left * joined / sum(joining.values())
    return {move: share for move, share in moves.items() if share}
