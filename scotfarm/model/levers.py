"""The levers that change what a farm may do, or is paid for doing."""

from collections.abc import Iterator, Mapping

import numpy as np

from scotfarm.animals import YOUNGER
from scotfarm.model.blocks import INFINITY, Sense, Terms, YearModel
from scotfarm.model.herds import post_trade
from scotfarm.model.land import take_land
from scotfarm.model.policy import Policy
from scotfarm.scenario import levers
from scotfarm.scenario.names import LEASED
from scotfarm.survey.farm import Farm

_LAST_RESORT = 1e5  # Pounds a head, as a penalty: more than any animal earns


def add_levers(model: YearModel, farm: Farm, policy: Policy, recorded: Mapping[str, float]) -> None:
    """`recorded` has year 1's figures."""
    for name, coupled, _ in policy.of(levers.Coupled):
        _coupled(model, name, coupled)
    rough: dict[int, float] = {}
    for name, scheme, share in policy.of(levers.LandScheme):
        rough |= _land_scheme(model, farm, name, scheme, closed=int((share == 0).sum()))
    if rough:
        unmet = "rough grazing runs out"
        rough |= model.combined({"rented_rough_grazing_ha": -1})
        model.row("rough_grazing", rough, "<=", farm.land.rough_grazing, unmet=unmet)
    for name, condition, share in policy.of(levers.Condition):
        _condition(model, farm, name, condition, share, recorded)


def _coupled(model: YearModel, name: str, coupled: levers.Coupled) -> None:
    """payment = rate x the lesser of the head or hectares and the ceiling."""
    terms: Terms = model.combined(dict.fromkeys(coupled.per, 1.0))
    if terms and coupled.most is not None:
        paid = model.variable(model.unused(f"paid_{name}"))
        kept = {column: -amount for column, amount in terms.items()} | {paid: 1.0}
        model.row(f"kept_{name}", kept, "<=", 0, unmet=f"too few are kept for {name}")
        model.row(
            f"ceiling_{name}", {paid: 1}, "<=", coupled.most, unmet=f"{name} is at its ceiling"
        )
        model.capped[paid] = (terms, coupled.most)
        terms = {paid: 1.0}
    model.post(
        "coupled_support",
        {c: n * coupled.gbp for c, n in terms.items()},
        f"support.{name}",
        fitted=False,
    )


def _land_scheme(
    model: YearModel, farm: Farm, name: str, scheme: levers.LandScheme, closed: int
) -> dict[int, float]:
    """last year's area <= area <= share x the land. Returns the area if it is rough grazing."""
    is_rough = scheme.land == "rough_grazing"
    land = farm.land.rough_grazing if is_rough else farm.land.arable + farm.land.grass
    area = model.variable(model.unused(f"scheme_{name}_ha"))
    take_land(model, "rough_grazing" if is_rough else "permanent_grass", {area: 1})
    most = model.unused(f"most_in_{name}")
    model.row(most, {area: 1}, "<=", scheme.most_share * land, unmet=f"{name} is full")
    model.row(f"closed_{name}", {area: 1}, "<=", 0, unmet=f"{name} is not open", last=closed)
    if scheme.permanent:
        unmet = f"land cannot leave {name}"
        model.row(f"stays_in_{name}", {area: 1}, ">=", 0, last_year={area: -1}, unmet=unmet)
    model.post("scheme_support", {area: scheme.gbp_ha}, f"support.{name}", fitted=False)
    model.post("scheme_costs", {area: -scheme.cost_gbp_ha}, "constant", fitted=False)
    model.measure("scheme_ha", {area: 1})
    if is_rough:
        model.measure("rough_grazing_ha", {area: -1})
    return {area: 1.0} if is_rough else {}


def _condition(
    model: YearModel,
    farm: Farm,
    name: str,
    condition: levers.Condition,
    shares: np.ndarray,
    recorded: Mapping[str, float],
) -> None:
    """A row for each limit and each step of its phase-in. The farm chooses whether they hold."""
    if condition.fallow_share is not None and "idle_ha" not in model.measures:
        fallow = model.variable("fallow_ha")  # Even where land may not otherwise lie idle
        take_land(model, "permanent_grass", {fallow: 1})
        model.measure("idle_ha", {fallow: 1})
    rows = model.conditions[name] = []
    for step, share in enumerate(np.unique(shares[shares > 0]).tolist(), 1):
        years = np.flatnonzero(shares == share) + 1
        last = INFINITY if share == 1 else years[-1]
        for limit, weights, sense, bound in _limits(farm, condition, share, recorded):
            terms, unmet = model.combined(weights), f"{name} cannot be met"
            label = f"condition_{name}_{limit}_{step}"
            rows.append(
                model.row(label, terms, sense, bound, unmet=unmet, first=years[0], last=last)
            )
            unit = (
                "LU"
                if "lu" in limit
                else {"fallow_share": "ha", "nitrogen_kg_ha": "kg N"}.get(limit, "t CO2e")
            )
            model.limit(f"condition_{name}_{limit}", unit, {rows[-1]: 1 if sense == "<=" else -1})


def _limits(
    farm: Farm, condition: levers.Condition, share: float, recorded: Mapping[str, float]
) -> Iterator[tuple[str, dict[str, float], Sense, float]]:
    """While it is phased in, a limit moves from the farm's own level in year 1."""
    land = farm.land
    improved, forage = land.arable + land.grass, land.grass + land.rough_grazing

    def phased(limit: float, own: float, sense: Sense) -> float:
        own = max(own, limit) if sense == "<=" else min(own, limit)
        return limit + (1 - share) * (own - limit)

    stocking: dict[str, Sense] = {"least_lu_ha": ">=", "most_lu_ha": "<="}
    for limit, sense in stocking.items():
        if (rate := getattr(condition, limit)) is not None:
            rate = phased(rate, recorded["livestock_units"] / forage if forage else rate, sense)
            weights = {"livestock_units": 1, "grass_ha": -rate, "rough_grazing_ha": -rate}
            yield limit, weights, sense, rate * land.rough_grazing
    if (fallow := condition.fallow_share) is not None:
        yield "fallow_share", {"idle_ha": 1 - share * fallow, "arable_ha": -share * fallow}, ">=", 0
    emitted = recorded["ghg_t_co2e"]
    for limit, figure, base, rented in (
        ("nitrogen_kg_ha", "synthetic_nitrogen_kg", improved, ("arable", "permanent_grass")),
        ("emissions_t_ha", "ghg_t_co2e", improved + land.rough_grazing, LEASED),
        ("emissions_share", "ghg_t_co2e", emitted, ()),
    ):
        if (most := getattr(condition, limit)) is not None:
            weights = {figure: 1} | {f"rented_{each}_ha": -most for each in rented}
            yield limit, weights, "<=", phased(most * base, recorded[figure], "<=")


def add_forced_sales(model: YearModel, farm: Farm) -> None:
    """As a last resort, stock that a shock leaves unfed are sold at the start of the year."""
    for animal, younger in YOUNGER.items():
        if animal in farm.stock.head:
            sold = model.variable(f"forced_sale_{animal}")
            model.entries.append((model.rows[f"carry_{animal}"].start, sold, 1.0))
            model.penalties[sold] = _LAST_RESORT
            is_mother = f"cull_{animal}" in model.variables
            post_trade(
                model, farm, "culls", animal, sold, 1, f"{animal if is_mother else younger}.price"
            )
