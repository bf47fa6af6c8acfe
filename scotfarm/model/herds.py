"""Dairy, beef and sheep: how stock are born, bought, grown on and sold."""

from functools import partial

from scotfarm.animals import BREEDING, ENTERPRISE, MOTHER, SOLD, YOUNGER
from scotfarm.model.blocks import Posting, YearModel
from scotfarm.scenario.settings import Settings
from scotfarm.survey.farm import Farm
from scotfarm.survey.stock import reared_per_mother

Columns = dict[str, int]

# These can always be bought. Other classes can be only if the record cannot do without.
_ALWAYS_BOUGHT = ("dairy_heifers", "suckler_cows", "beef_yearlings", "ewes")
STOCK_ITEM = {"dairy": "dairy_stock", "beef": "beef", "sheep": "sheep"}


def add_herds(model: YearModel, farm: Farm, settings: Settings) -> Columns:
    """Stock are bought at the start of a year and sold at its end. Returns each class's head."""
    stock = farm.stock
    head = {animal: model.variable(animal, at_record=n) for animal, n in stock.head.items()}
    sold = {
        animal: model.variable(f"sell_{animal}", at_record=stock.sold.get(animal, 0.0))
        for animal in head
        if animal in SOLD
    }
    bought = {
        animal: model.variable(f"buy_{animal}", at_record=stock.bought.get(animal, 0.0))
        for animal in head
        if animal in _ALWAYS_BOUGHT or animal in stock.bought
    }
    culled = _culls(model, farm, head)
    _births(model, farm, head, bought)
    _carry_over(model, head, sold, bought, culled)
    _sales(model, farm, head, sold)
    _capacity(model, farm, settings, head, bought)
    _growth(model, farm, settings, head, bought)
    if settings.herds.adjustment_penalty:
        _adjustment(model, farm, head)
    if settings.herds.closing_value:
        _closing_value(model, farm, head)
    _accounts(model, farm, head, sold, bought)
    for animal, column in head.items():
        model.measure(animal, {column: 1})
        model.measure("livestock_units", {column: farm.values[f"{animal}.livestock_units"]})
    return head


def _words(animal: str) -> str:
    return animal.replace("_", " ")


def _culls(model: YearModel, farm: Farm, head: Columns) -> Columns:
    """culled = head x replacement rate.

    A variable, so that year 2 follows from year 1's own culls when a scenario changes the rate.
    """
    culled = {}
    for animal in BREEDING:
        if animal in head:
            rate = farm.values[f"{animal}.replacement_rate"]
            record = rate * farm.stock.head[animal]
            culled[animal] = model.variable(f"cull_{animal}", at_record=record)
            terms = {culled[animal]: 1.0, head[animal]: -rate}
            unmet = f"{_words(animal)} cannot be culled"
            model.row(f"culls_{animal}", terms, "==", 0, unmet=unmet, first=2)
    return culled


def _births(model: YearModel, farm: Farm, head: Columns, bought: Columns) -> None:
    """young = mothers x young reared x share kept + bought."""
    for animal, mother in MOTHER.items():
        if animal in head:
            terms = {head[animal]: 1.0}
            if animal in farm.stock.kept_share:
                kept = reared_per_mother(animal, farm.values) * farm.stock.kept_share[animal]
                terms[head[mother]] = -kept
            if animal in bought:
                terms[bought[animal]] = -1
            unmet = f"{_words(animal)} cannot match births"
            model.row(f"births_{animal}", terms, "==", 0, unmet=unmet, first=2)


def _carry_over(
    model: YearModel, head: Columns, sold: Columns, bought: Columns, culled: Columns
) -> None:
    """head = last year's not culled + last year's younger class not sold + bought."""
    for animal, younger in YOUNGER.items():
        if animal not in head:
            continue
        terms = {head[animal]: 1.0}
        last_year: dict[int, float] = {}
        if animal in bought:
            terms[bought[animal]] = -1
        if animal in culled:
            last_year |= {head[animal]: -1, culled[animal]: 1}
        if younger in head:
            last_year[head[younger]] = -1
        if younger in sold:
            last_year[sold[younger]] = 1
        unmet = f"{_words(animal)} cannot be replaced"
        model.row(f"carry_{animal}", terms, "==", 0, unmet=unmet, last_year=last_year, first=2)


def _sales(model: YearModel, farm: Farm, head: Columns, sold: Columns) -> None:
    """sold <= head, or all of them where the farm has no older class for them to join.

    Lambs are sold or kept as hoggs, and only home-bred ewe lambs can be kept.
    """
    grown_on = {younger for animal, younger in YOUNGER.items() if animal in head}
    for animal, column in sold.items():
        terms = {column: 1.0, head[animal]: -1.0}
        if animal == "lambs" and "ewe_hoggs" in head:
            terms[head["ewe_hoggs"]] = 1
        unmet = f"sales of {_words(animal)} cannot match their number"
        if animal in grown_on:
            model.row(f"sales_{animal}", terms, "<=", 0, unmet=unmet, first=2)
        else:
            model.row(f"sales_{animal}", terms, "==", 0, unmet=unmet, first=2)
    if "ewe_hoggs" in head:
        kept = reared_per_mother("lambs", farm.values) * farm.stock.kept_share["lambs"]
        terms = {head["ewe_hoggs"]: 1.0, head["ewes"]: -kept * farm.values["herd.female_share"]}
        model.row("ewe_lambs", terms, "<=", 0, unmet="too few ewe lambs are born", first=2)


def _capacity(
    model: YearModel, farm: Farm, settings: Settings, head: Columns, bought: Columns
) -> None:
    """head <= capacity multiple x the record.

    Young born on the farm are limited through their mothers, so only those bought have a row.
    """
    limited = {a: (head[a], farm.stock.head[a]) for a in head if a in YOUNGER}
    limited |= {a: (bought[a], farm.stock.bought[a]) for a in bought if a in MOTHER}
    for animal, (column, record) in limited.items():
        name = f"capacity_{animal}"
        if settings.hold_at_record:
            unmet = f"{_words(animal)} cannot be held at the record"
            model.row(name, {column: 1}, "==", record, unmet=unmet, first=2)
        else:
            most = record * farm.values["herd.capacity_multiple"]
            unmet = f"there is no room for the {_words(animal)}"
            row = model.row(name, {column: 1}, "<=", most, unmet=unmet, first=2)
            model.limit(name, "head", {row: 1})


def _growth(
    model: YearModel, farm: Farm, settings: Settings, head: Columns, bought: Columns
) -> None:
    """breeding head <= (1 + growth rate) x last year's; heifers bought <= last year's culls."""
    values = farm.values
    for animal in BREEDING:
        if animal in head:
            may_grow = settings.herds.growth or animal == "dairy_cows"
            most = 1 + values["herd.growth_rate"] * may_grow
            model.row(
                f"growth_{animal}",
                {head[animal]: 1},
                "<=",
                0,
                last_year={head[animal]: -most},
                unmet=f"{_words(animal)} cannot grow fast enough",
            )
    if "dairy_heifers" in head and "dairy_cows" in head:
        # A farm that buys more than it culls, or has more heifers than cows, rears them for sale.
        rate, stock = values["dairy_cows.replacement_rate"], farm.stock
        cows, heifers = stock.head["dairy_cows"], stock.head["dairy_heifers"]
        extra = max(stock.bought.get("dairy_heifers", 0.0) - rate * cows, heifers - cows, 0.0)
        model.row(
            "heifers_bought",
            {bought["dairy_heifers"]: 1},
            "<=",
            extra * values["herd.capacity_multiple"],
            last_year={head["dairy_cows"]: -rate},
            unmet="too few heifers may be bought",
        )


def _adjustment(model: YearModel, farm: Farm, head: Columns) -> None:
    """head - last year's = rise - fall, and both bear a penalty so that herds do not zigzag."""
    for animal, column in head.items():
        if animal in YOUNGER:
            rise = model.variable(f"rise_{animal}", at_record=0)
            fall = model.variable(f"fall_{animal}", at_record=0)
            terms = {column: 1.0, rise: -1.0, fall: 1.0}
            unmet = f"{_words(animal)} cannot change"
            model.row(f"change_{animal}", terms, "==", 0, last_year={column: -1}, unmet=unmet)
            units = farm.values[f"{animal}.livestock_units"]
            penalty = farm.values["herd.adjustment_penalty"] * units
            model.penalties |= {rise: penalty, fall: penalty}


def _closing_value(model: YearModel, farm: Farm, head: Columns) -> None:
    """Breeding stock left after the last year are worth what a replacement costs.

    Without this, herds start to run down inside the window. It steers the plan, and is not money.
    """
    values = farm.values
    prices = {
        "dairy_cows": ["dairy_heifers.price"],
        "suckler_cows": ["suckler_cows.replacement_price"],
        "ewes": ["lambs.price", "ewes.replacement_price"],  # Reared or bought: take the mean.
    }
    for animal, names in prices.items():
        if animal not in head:
            continue
        left = {head[animal]: 1 - values[f"{animal}.replacement_rate"]}
        if animal == "ewes" and "ewe_hoggs" in head:
            left[head["ewe_hoggs"]] = 1
        enterprise = ENTERPRISE[animal]
        for name in names:
            worth = {column: n * values[name] / len(names) for column, n in left.items()}
            item, fitted = STOCK_ITEM[enterprise], name not in farm.own_values
            model.closing.append(Posting(f"{enterprise}_sales", worth, 0.0, item, fitted))


def post_trade(
    model: YearModel, farm: Farm, kind: str, animal: str, column: int, number: float, price: str
) -> None:
    """Stock are bought in the market where last year's were sold.

    At this year's price, a farm that foresaw a fall would sell its stock and buy them back.
    """
    enterprise, opening = ENTERPRISE[animal], kind == "purchases"
    each = farm.opening_prices.get(price, farm.values[price]) if opening else farm.values[price]
    line, fitted = f"{enterprise}_{kind}", price not in farm.own_values
    model.post(
        line, {column: number * each}, STOCK_ITEM[enterprise], fitted=fitted, opening=opening
    )


def _accounts(model: YearModel, farm: Farm, head: Columns, sold: Columns, bought: Columns) -> None:
    values = farm.values

    trade = partial(post_trade, model, farm)
    for animal, column in head.items():
        costs = f"{ENTERPRISE[animal]}_costs"
        model.post(costs, {column: -values[f"{animal}.variable_cost"]}, costs)
        if animal in BREEDING:
            trade("culls", animal, column, values[f"{animal}.replacement_rate"], f"{animal}.price")
    for animal, column in sold.items():
        trade("sales", animal, column, 1, f"{animal}.price")
    for animal, share in farm.stock.kept_share.items():
        sold_young = reared_per_mother(animal, values) * (1 - share)
        price = "beef_calves.weaned_price" if animal == "beef_calves" else f"{animal}.young_price"
        trade("sales", animal, head[MOTHER[animal]], sold_young, price)
    for animal, column in bought.items():
        if animal in ("suckler_cows", "ewes"):
            trade("purchases", animal, column, -1, f"{animal}.replacement_price")
        else:
            price = f"{animal}.young_price" if animal in MOTHER else f"{YOUNGER[animal]}.price"
            trade("purchases", animal, column, -1 - values["herd.trading_margin"], price)

    if (cows := head.get("dairy_cows")) is not None:
        males = values["dairy_cows.young_reared"] * (1 - values["herd.female_share"])
        trade("sales", "dairy_calves", cows, males, "dairy_calves.male_price")
        litres = values["dairy_cows.milk_yield"]
        milk = {cows: litres * values["dairy_cows.milk_price"] / 100}
        model.post("milk", milk, "milk", fitted="dairy_cows.milk_price" not in farm.own_values)
        model.measure("milk_l", {cows: litres})
    if "ewes" in head:
        model.post("wool", {head["ewes"]: values["ewes.wool"]}, "sheep")
