"""The money of stock: sales, culls, purchases, costs, milk and wool (ScotFarm, "Farm margins")."""

from functools import partial

from scotfarm.data import stock
from scotfarm.data.stock import StockClass
from scotfarm.model.blocks import Columns, Posting, YearModel
from scotfarm.survey.farm import Farm


def post_trade(
    model: YearModel, farm: Farm, kind: str, of: StockClass, column: int, number: float, price: str
) -> None:
    """Posts `number` head for each unit of a variable, at the price that a parameter gives.

    Stock are bought in the market where last year's were sold. At this year's price, a farm that
    foresaw a fall would sell its stock and buy them back.
    """
    opening = kind == "purchases"
    each = farm.opening_prices.get(price, farm.values[price]) if opening else farm.values[price]
    line, fitted = f"{of.enterprise}_{kind}", price not in farm.own_values
    model.post(line, {column: number * each}, of.price_item, fitted=fitted, opening=opening)


def add_stock_accounts(
    model: YearModel, farm: Farm, head: Columns, sold: Columns, bought: Columns
) -> None:
    """Posts what each class costs and earns."""
    values, trade = farm.values, partial(post_trade, model, farm)
    for each in stock.among(head):
        animal, column = each.animal, head[each.animal]
        cost = {column: -values[f"{animal}.variable_cost"]}
        model.post(f"{each.enterprise}_costs", cost, each.cost_item)
        if each.is_breeding:
            trade("culls", each, column, values[f"{animal}.replacement_rate"], f"{animal}.price")
    for each in stock.among(sold):
        trade("sales", each, sold[each.animal], 1, f"{each.animal}.price")
    for each in stock.among(farm.stock.kept_share):
        not_kept = each.reared_per_mother(values) * (1 - farm.stock.kept_share[each.animal])
        trade("sales", each, head[each.mother], not_kept, each.early_price)
    for each in stock.among(bought):
        margin = 0.0 if each.has_replacement_price else values["herd.trading_margin"]
        trade("purchases", each, bought[each.animal], -1 - margin, each.purchase_price)
    for each in stock.at_stage("born"):
        if each.sex == "female" and each.mother in head:
            males = values[f"{each.mother}.young_reared"] * (1 - values["herd.female_share"])
            trade("sales", each, head[each.mother], males, f"{each.animal}.male_price")
    for each in stock.among(head):
        _produce(model, farm, each, head[each.animal])


def _produce(model: YearModel, farm: Farm, of: StockClass, column: int) -> None:
    """milk = head x yield x price, and wool = head x its value."""
    values, animal = farm.values, of.animal
    if of.is_milked:
        litres, price = values[f"{animal}.milk_yield"], f"{animal}.milk_price"
        milk = {column: litres * values[price] / 100}
        model.post("milk", milk, "milk", fitted=price not in farm.own_values)
        model.measure("milk_l", {column: litres})
    if f"{animal}.wool" in values:
        model.post("wool", {column: values[f"{animal}.wool"]}, of.price_item)


def add_closing_value(model: YearModel, farm: Farm, head: Columns) -> None:
    """Breeding stock left after the last year are worth what a replacement costs.

    Without this, herds start to run down inside the window. It steers the plan, and is not money.
    """
    for each in (each for each in stock.among(head) if each.is_breeding):
        left = {head[each.animal]: 1 - farm.values[f"{each.animal}.replacement_rate"]}
        prices, kept = [each.purchase_price], stock.classes().get(each.younger)
        if kept and kept.stage == "replacement":  # It can be reared or bought, so take the mean.
            prices.insert(0, f"{kept.younger}.price")
            left |= {head[kept.animal]: 1} if kept.animal in head else {}
        for price in prices:
            worth = {column: n * farm.values[price] / len(prices) for column, n in left.items()}
            line, fitted = f"{each.enterprise}_sales", price not in farm.own_values
            model.closing.append(Posting(line, worth, 0.0, each.price_item, fitted))
