"""The table of amounts, and its fit to the record's accounts. Costs are negative."""

from dataclasses import dataclass, field

from pulp import lpSum, value

from scotfarm.data import table
from tests.support.pulp_statement.plan import BREEDING, MOTHER, YOUNGER
from tests.support.pulp_statement.stock import ENTERPRISE

CROP_OUTPUT = "crop_output_gbp"
STOCK_OUTPUT = "livestock_output_gbp"
CROP_EXPENSES = "crop_expenses_gbp"
STOCK_EXPENSES = "livestock_expenses_gbp"
OVERHEADS = "overheads_gbp"
# The survey totals in the order that they are fitted, with the sign of each as an amount.
TOTALS = {CROP_OUTPUT: 1, STOCK_OUTPUT: 1, CROP_EXPENSES: -1, STOCK_EXPENSES: -1, OVERHEADS: -1}
STOCK_ITEM = {"dairy": "dairy_stock", "beef": "beef", "sheep": "sheep"}


@dataclass
class Amount:
    pounds: object  # An expression, before the fit and the indices
    item: str | None
    total: str
    scaled_by: str | None  # The total whose factor applies
    harvest_of: str | None = None  # The crop whose yield it follows from state to state
    bought: bool = False  # Stock, which take the year before's index

    def at(self, fit, index):
        level = index.get("year_before", index) if self.bought else index
        return self.pounds * (fit.factors.get(self.scaled_by, 1) * level.get(self.item, 1))


@dataclass
class Fit:
    factors: dict = field(default_factory=lambda: dict.fromkeys(TOTALS, 1.0))
    left_over: dict = field(default_factory=lambda: dict.fromkeys(TOTALS, 0.0))


def uprating(since, year):
    """By item, straight from the published series. None is money with no item."""
    level = {
        (row["series"], int(row["year"])): float(row["index"]) for row in table("price_series")
    }
    level["wage", 2025] = level["wage", 2024] * level["deflator", 2025] / level["deflator", 2024]
    series = {row["item"]: row["series"] for row in table("items")} | {None: "deflator"}
    return {item: level[name, year] / level[name, since] for item, name in series.items()}


def amount(pounds, item, total, scaled=True, **risk):
    return Amount(pounds, item, total, total if scaled else None, **risk)


def priced(c, quantity, parameter, item, total):
    """The fit leaves alone a price that the record gives."""
    return amount(quantity * c.values[parameter], item, total, parameter not in c.farm.own_values)


def amounts(c, now):
    return [*stock_output(c, now), *stock_expenses(c, now), *cropping(c, now), *upkeep(c, now)]


def at_prices(amounts, fit, index):
    return lpSum(each.at(fit, index) for each in amounts)


def closing_stock(c, last):
    left = {a: last.head.get(a, 0) * (1 - c.values[f"{a}.replacement_rate"]) for a in BREEDING}
    yield priced(c, left["dairy_cows"], "dairy_heifers.price", "dairy_stock", STOCK_OUTPUT)
    yield priced(c, left["suckler_cows"], "suckler_cows.replacement_price", "beef", STOCK_OUTPUT)
    flock = left["ewes"] + last.head.get("ewe_hoggs", 0)
    for price in ("lambs.price", "ewes.replacement_price"):
        yield priced(c, flock * 0.5, price, "sheep", STOCK_OUTPUT)


def stock_output(c, now):
    def trade(animal, quantity, parameter):
        return priced(c, quantity, parameter, STOCK_ITEM[ENTERPRISE[animal]], STOCK_OUTPUT)

    values = c.values
    if "dairy_cows" in now.head:
        cows = now.head["dairy_cows"]
        hundreds_of_litres = cows * values["dairy_cows.milk_yield"] / 100
        yield priced(c, hundreds_of_litres, "dairy_cows.milk_price", "milk", STOCK_OUTPUT)
        bulls = cows * values["dairy_cows.young_reared"] * (1 - values["herd.female_share"])
        yield trade("dairy_calves", bulls, "dairy_calves.male_price")
    if "ewes" in now.head:
        yield trade("ewes", now.head["ewes"], "ewes.wool")
    for animal, head in now.head.items():
        if animal in BREEDING:
            yield trade(animal, head * values[f"{animal}.replacement_rate"], f"{animal}.price")
    for animal, sold in now.sold.items():
        yield trade(animal, sold, f"{animal}.price")
    for young, mother in MOTHER.items():
        if mother in now.head:
            surplus = now.head[mother] * c.reared(young, mother) * (1 - c.kept_share(young))
            kind = "weaned" if mother == "suckler_cows" else "young"
            yield trade(young, surplus, f"{young}.{kind}_price")
    for animal, bought in now.bought.items():
        if animal in ("suckler_cows", "ewes"):
            paid = trade(animal, -bought, f"{animal}.replacement_price")
        else:
            price = f"{animal}.young_price" if animal in MOTHER else f"{YOUNGER[animal]}.price"
            paid = trade(animal, -bought * (1 + values["herd.trading_margin"]), price)
        paid.bought = True
        yield paid


def stock_expenses(c, now):
    values = c.values
    for animal, head in now.head.items():
        item = f"{ENTERPRISE[animal]}_costs"
        yield priced(c, -head, f"{animal}.variable_cost", item, STOCK_EXPENSES)
    tonnes = now.fed("concentrate") / values["concentrate.dry_matter"]
    yield priced(c, -tonnes, "concentrate.price", "concentrate", STOCK_EXPENSES)
    for name, fed in now.cereal_fed.items():
        crop = c.crops[name]
        scaled_by = None if crop.own_price else CROP_OUTPUT
        yield Amount(-fed * c.crop_price(name), crop.price_item, STOCK_EXPENSES, scaled_by)
    for feed, dry in (("silage", now.silage_bought), ("maize_silage", now.fed("maize_silage"))):
        cost = dry * (values[f"{feed}.price"] / values[f"{feed}.dry_matter"])
        yield amount(-cost, "crop_costs", STOCK_EXPENSES, scaled=False)


def cropping(c, now):
    values = c.values
    for name, crop in c.crops.items():
        area, price = now.area[name], c.crop_price(name)
        straw_item, fertiliser_item, cost_item = None, "fertiliser", "crop_costs"
        if c.settings.crops.index == "margin":
            straw_item = fertiliser_item = cost_item = crop.price_item

        harvest = now.harvest(c, name)
        yield amount(
            harvest * price, crop.price_item, CROP_OUTPUT, not crop.own_price, harvest_of=name
        )
        if price and not crop.own_price:
            straw = harvest * values[f"{name}.straw_yield"] * values[f"{name}.straw_price"]
            yield amount(straw, straw_item, CROP_OUTPUT)

        # Completing the record shares a given cost between fertiliser_scale and other_cost.
        nitrogen = lpSum(sown * rate for rate, sown in now.sown[name].items())
        fertiliser = nitrogen * (values["fertiliser.price"] * values[f"{name}.fertiliser_scale"])
        other = area * values[f"{name}.other_cost"]
        yield amount(-fertiliser, fertiliser_item, CROP_EXPENSES, not crop.own_cost)
        yield amount(-other, cost_item, CROP_EXPENSES, not crop.own_cost)
        if c.settings.crops.field_work and not crop.own_cost:
            work = (area - crop.area) * values[f"{name}.field_work"]
            yield amount(-work, cost_item, OVERHEADS, scaled=False)


def upkeep(c, now):
    """Grass, forage work and hired labour."""
    nitrogen = lpSum(now.grass[name] * use.nitrogen for name, use in c.uses.items())
    yield priced(c, -nitrogen, "fertiliser.price", "fertiliser", CROP_EXPENSES)
    yield priced(c, -lpSum(now.grass.values()), "grass.upkeep", "crop_costs", CROP_EXPENSES)
    making = lpSum(now.grass[name] * use.making_cost for name, use in c.uses.items())
    yield amount(-making, "crop_costs", OVERHEADS)
    carted = now.fed("silage") + now.fed("hay") + now.fed("maize_silage")
    yield priced(c, -carted, "silage.feeding_cost", "crop_costs", OVERHEADS)
    yield priced(c, -now.hired, "labour.wage", "labour", OVERHEADS)


def support(c, now):
    """In cash, after any scaling of the schemes."""
    calves = now.head.get("suckler_cows", 0) * c.values["suckler_cows.young_reared"]
    payments = c.farm.support.payments | {
        "calf": calves * c.values["support.calf_rate"],
        "hogg": now.hoggs_paid * c.values["support.hogg_rate"],
    }
    return lpSum(paid * c.settings.support.scale.get(name, 1) for name, paid in payments.items())


def fit_accounts(farm, solved_amounts, paid):
    """The factors and fixed lines with which a solved year 1 gives the record's accounts."""
    fit = Fit()
    values = farm.values
    totals = {}
    for total, sign in TOTALS.items():
        scaled = unscaled = gross = 0.0
        for each in solved_amounts:
            if each.total == total and each.scaled_by == total:
                scaled += value(each.pounds)
                gross += abs(value(each.pounds))
            elif each.total == total:
                unscaled += value(each.pounds) * fit.factors.get(each.scaled_by, 1)

        if total in farm.accounts:
            totals[total] = sign * farm.accounts[total]
            if sign * scaled > max(1e-6, values["fit.least_net_share"] * gross):
                most = 1 if total == OVERHEADS else values["fit.most_factor"]
                factor = (totals[total] - unscaled) / scaled
                fit.factors[total] = min(max(factor, values["fit.least_factor"]), most)
        elif total == OVERHEADS and "farm_income_gbp" in farm.accounts:
            before = sum(totals.values()) + paid + farm.accounts.get("other_income_gbp", 0)
            totals[total] = farm.accounts["farm_income_gbp"] - before
            if scaled < -1e-6:
                fit.factors[total] = min(
                    max((totals[total] - unscaled) / scaled, values["fit.least_factor"]), 1
                )
        elif total == OVERHEADS:
            usual = farm.overhead_ratio * (totals[CROP_OUTPUT] + totals[STOCK_OUTPUT])
            totals[total] = min(-usual, scaled + unscaled)
        else:
            totals[total] = scaled + unscaled
        fit.left_over[total] = totals[total] - unscaled - scaled * fit.factors[total]
    return fit
