"""Labour for stock: the family's hours first, then hired."""

from scotfarm.model.blocks import Columns, YearModel
from scotfarm.survey.farm import Farm


def add_labour(model: YearModel, farm: Farm, head: Columns) -> None:
    """hours needed <= family units x hours a unit + hired hours (ScotFarm, "Labour")."""
    values = farm.values
    hired = model.variable("hired_hours")
    needed = {column: values[f"{animal}.labour"] for animal, column in head.items()}
    family = farm.family_labour * values["labour.hours_per_unit"]
    row = model.row("labour", needed | {hired: -1}, "<=", family, unmet="labour runs out")
    model.limit("labour", "hour", {row: 1})
    fitted = "labour.wage" not in farm.own_values
    model.post("hired_labour", {hired: -values["labour.wage"]}, "labour", fitted=fitted)
    model.measure("labour_hours", needed)
    model.measure("hired_hours", {hired: 1})
