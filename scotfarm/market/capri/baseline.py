"""The model calibrated to the base year, and its equilibrium under today's borders."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from scotfarm import data
from scotfarm.data import Values
from scotfarm.market.capri.borders import Money, Schedules
from scotfarm.market.capri.clearing import Equilibrium, clear
from scotfarm.market.capri.levers import fault
from scotfarm.market.capri.model import CapriConditions, CapriModel
from scotfarm.market.capri.world import shipped_world
from scotfarm.scenario.capri import Capri, Opening
from scotfarm.scenario.market import Trade

_Items = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Baseline:
    """The calibrated model, its tariff schedules, and its equilibrium without a scenario."""

    model: CapriModel
    schedules: Schedules
    equilibrium: Equilibrium


def baseline(parameters: Values, levers: Capri, year: int, money: Money) -> Baseline:
    """The baseline under a year's borders. Only the levers that shape the model itself count."""
    items = tuple(parameters.items())
    return _opened(levers.openings, items, levers.aggregation, year, money.gbp_per_eur, money.real)


@data.cached_last(8)
def calibrated(parameters: _Items, aggregation: str) -> tuple[CapriModel, Schedules]:
    """The model calibrated to the shipped base year, and its tariff schedules."""
    schedules = Schedules(shipped_world(), dict(parameters), aggregation)
    return CapriModel(schedules.world, schedules.parameters, schedules.base_policy()), schedules


@data.cached_last(16)
def _opened(
    openings: tuple[Opening, ...],
    parameters: _Items,
    aggregation: str,
    year: int,
    gbp_per_eur: float,
    real: float,
) -> Baseline:
    model, schedules = calibrated(parameters, aggregation)
    policy = schedules.policy(Trade(), year, Money(gbp_per_eur, real))
    equilibrium = clear(model, CapriConditions.under(model.world, policy))
    shipped = [
        Opening.model_validate(
            {name: row[name] for name in ("product", "importer", "exporter")}
            | {"kt": float(row["kt"])}
        )
        for row in data.table("capri/openings")
    ]
    # A scenario's opening replaces the shipped one for the same flow.
    for opening in {(o.product, o.importer, o.exporter): o for o in (*shipped, *openings)}.values():
        model = with_opening(model, equilibrium, opening)
    return Baseline(model, schedules, equilibrium)


def with_opening(model: CapriModel, at: Equilibrium, opening: Opening) -> CapriModel:
    """A copy of the model in which a flow that is nil starts once its relative price falls."""
    world, state = model.world, at.state
    what = f"{opening.product} from {opening.exporter} to {opening.importer}"
    if not {opening.importer, opening.exporter} <= set(world.regions):
        raise fault("openings", f"{what}: name regions, not blocs")
    product = world.products.index(opening.product)
    importer, exporter = (world.regions.index(r) for r in (opening.importer, opening.exporter))
    flow = importer, product, exporter
    if world.flows[flow] or importer == exporter:
        raise fault("openings", f"{what} is not a flow that was nil in the base year")
    if not (model.has_market[exporter, product] and world.flows[importer, product].any()):
        raise fault("openings", f"{what}: one must produce it, and the other import it already")
    ratio = opening.price_ratio or 1 - state.rates.marginal[flow] / state.landed[flow]
    if np.isclose(ratio, 1):
        raise fault("openings", f"{what} has no duty to lose, so give a price_ratio")
    opened = copy(model)
    armington = model.armington.with_opening(flow, state.landed, state.flows, ratio, opening.kt)
    if armington is None:
        raise fault("openings", f"{what}: {opening.kt:g} kt is more than all its imports allow")
    opened.armington = armington
    return opened
