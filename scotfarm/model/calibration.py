"""Positive mathematical programming: a rising cost on each herd and crop, around its record."""

from dataclasses import dataclass

import numpy as np

from scotfarm import data
from scotfarm.animals import BREEDING, ENTERPRISE, MOTHER, YOUNGER
from scotfarm.arrays import Array
from scotfarm.model.accounts import Fit
from scotfarm.model.blocks import Terms, YearModel
from scotfarm.model.crops import sale_price
from scotfarm.survey.farm import Farm

GRASS = "grass_ha"


@dataclass(frozen=True)
class Activity:
    record: float  # Head or hectares
    slope: float  # The record's pounds that the cost of a unit rises by, if the activity doubles


def activities(farm: Farm, fit: Fit) -> dict[str, Activity]:
    """By the name of a variable, or of a reported quantity."""
    return _stock(farm, fit) | _land(farm, fit)


def _stock(farm: Farm, fit: Fit) -> dict[str, Activity]:
    """slope = what a head adds to output / elasticity."""
    values, stock = farm.values, farm.stock

    def price(name: str) -> float:
        own = name in farm.own_values
        return values[name] * (1.0 if own else fit.factors.get("livestock_output_gbp", 1.0))

    def output_and_cost(animal: str) -> tuple[float, float]:
        if animal == "dairy_cows":
            return values["dairy_cows.milk_yield"] * price("dairy_cows.milk_price") / 100, 0.0
        if animal not in BREEDING:
            entry = f"{animal}.young_price" if animal in MOTHER else f"{YOUNGER[animal]}.price"
            return price(f"{animal}.price"), price(entry)
        young, early = ("lambs", "young") if animal == "ewes" else ("beef_calves", "weaned")
        kept, rate = stock.kept_share.get(young, 0.0), values[f"{animal}.replacement_rate"]
        each = kept * price(f"{young}.price") + (1 - kept) * price(f"{young}.{early}_price")
        output = values[f"{animal}.young_reared"] * each + rate * price(f"{animal}.price")
        wool = price("ewes.wool") if animal == "ewes" else 0.0
        return output + wool, rate * price(f"{animal}.replacement_price")

    kept = {animal: (animal, n) for animal, n in stock.head.items() if animal in YOUNGER}
    bought = {
        f"buy_{animal}": (animal, n) for animal, n in stock.bought.items() if animal in MOTHER
    }
    found = {}
    for name, (animal, number) in (kept | bought).items():
        output, cost = output_and_cost(animal)
        added = max(output - cost, values["calibration.least_share"] * max(output, cost))
        item = "milk" if animal == "dairy_cows" else ENTERPRISE[animal].replace("dairy", "beef")
        found[name] = Activity(number, added / values[f"calibration.{item}_elasticity"])
    return found


def _land(farm: Farm, fit: Fit) -> dict[str, Activity]:
    """As for stock, less the part that the rest of the farm's land supplies.

    A crop can only spread as others give way, and their costs fall as they do. Without an
    allowance for that, it would respond far less than its elasticity says.
    """
    values = farm.values
    uses: dict[str, tuple[str | None, float, float]] = {GRASS: (None, farm.land.grass, 0.0)}
    for name, crop in farm.land.crops.items():
        if crop.area:
            uses[f"{name}_ha"] = (crop.price_item, crop.area, harvest_value(farm, fit, name))
    slopes, give = {}, dict[str, float]()  # Hectares for each pound a hectare, by price
    for name, (item, area, output) in uses.items():
        elasticity = values[f"calibration.{item or 'other'}_elasticity"]
        slopes[name] = max(output, values["calibration.least_value"]) / elasticity
        give[item or name] = give.get(item or name, 0.0) + area / slopes[name]
    total, least = sum(give.values()) or 1.0, values["calibration.least_share"]
    return {
        name: Activity(area, slopes[name] * max(1 - give[item or name] / total, least))
        for name, (item, area, _) in uses.items()
    }


def harvest_value(farm: Farm, fit: Fit, name: str) -> float:
    """Of a hectare, in the record's pounds."""
    factor = 1.0 if farm.land.crops[name].own_price else fit.factors.get("crop_output_gbp", 1.0)
    return farm.values[f"{name}.yield"] * sale_price(farm, name) * factor


def quantity(model: YearModel, name: str) -> Terms:
    return model.measures[name] if name == GRASS else {model.variables[name].start: 1.0}


def add_calibration(model: YearModel, farm: Farm, calibrated: dict[str, Activity]) -> None:
    """quantity = record + steps above - steps below. A step costs more the further out it is.

    What the first unit either way costs depends on the farm's attitude to risk, so it is added
    with the prices.
    """
    values = farm.values
    for name, activity in calibrated.items():
        most = values["crops.most_multiple" if name.endswith("_ha") else "herd.capacity_multiple"]
        if name == GRASS and activity.record:
            most = (1 + values["land.most_traded"]) * (1 + farm.land.arable / activity.record)
        terms = dict(quantity(model, name))
        for side, sign, reach in (("above", -1.0, most - 1), ("below", 1.0, 1.0)):
            ends = _step_ends(values, reach if activity.record else 0.0)
            labels = [(str(step),) for step in range(1, len(ends))]
            steps = model.variable_block(f"{side}_{name}", labels, steers=True).tolist()
            widths, middles = activity.record * np.diff(ends), (ends[1:] + ends[:-1]) / 2
            model.bounds |= {step: (0.0, w) for step, w in zip(steps, widths.tolist(), strict=True)}
            model.penalties.update(zip(steps, (activity.slope * middles).tolist(), strict=True))
            terms |= dict.fromkeys(steps, sign)
        unmet = f"{name} cannot move so far"
        model.row(f"calibrated_{name}", terms, "==", activity.record, unmet=unmet, first=2)


def _step_ends(values: data.Values, reach: float) -> Array:
    """As shares of the record, from nothing to `reach` or beyond."""
    ends, width = [0.0], values["calibration.first_step"]
    while ends[-1] < reach:
        ends.append(ends[-1] + width)
        width *= values["calibration.step_growth"]
    return np.array(ends)
