"""What the schemes pay at their published rates. The rules take numbers, or arrays of them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeVar

from scotfarm.arrays import Array
from scotfarm.data import Values

Hectares = TypeVar("Hectares", float, Array)
Regions = tuple[float, float, float]  # Hectares in payment regions 1, 2 and 3

REGION_RATES = ("support.bps_region_1", "support.bps_region_2", "support.bps_region_3")
LFASS_STOCK = ("suckler_cows", "ewes")  # The classes that earn LFASS


class Headage(NamedTuple):
    """A scheme that pays for each animal."""

    scheme: str
    animal: str  # The class that is counted
    rate: str  # The parameter for the pounds paid on each claim
    claims: float = 1.0  # For each head of that class
    most: float | None = None  # The most claims that the farm can make


def payment_regions(
    improved: Hectares, rough: Hectares, rough_stocking: Hectares, values: Values
) -> tuple[Hectares, Hectares, Hectares]:
    """Crops and grass are in region 1. Rough grazing is in region 2, or 3 if lightly stocked."""
    poor = rough * (rough_stocking < values["record.region_3_stocking"])
    return improved, rough - poor, poor


def basic_payment(regions: tuple[Hectares, Hectares, Hectares], values: Values) -> Hectares:
    """The Basic Payment with greening: the hectares in each region times that region's rate."""
    first, second, third = (
        area * values[rate] for area, rate in zip(regions, REGION_RATES, strict=True)
    )
    return first + second + third


def hogg_limit(regions: tuple[Hectares, Hectares, Hectares], values: Values) -> Hectares:
    """The most hoggs on which a farm can be paid: none unless it is mostly in region 3."""
    better, middling, poorest = regions
    is_poor = poorest >= values["support.hogg_region_3_share"] * (better + middling + poorest)
    eligible = is_poor & (better < values["support.hogg_region_1_limit"])
    return poorest * eligible / values["support.hogg_area"]


def headage(head: Mapping[str, float], regions: Regions, values: Values) -> Iterator[Headage]:
    """The coupled schemes that a farm with these classes of stock can claim."""
    if "suckler_cows" in head:
        reared = values["suckler_cows.young_reared"]
        yield Headage("calf", "suckler_cows", "support.calf_rate", claims=reared)
    if "ewe_hoggs" in head and (most := hogg_limit(regions, values)):
        yield Headage("hogg", "ewe_hoggs", "support.hogg_rate", most=most)


def lfass_share(head: Mapping[str, float], grass_equivalent: float, values: Values) -> float:
    """The share of a less favoured farm's land that its sucklers and ewes stock well enough."""
    units = sum(head.get(each, 0.0) * values[f"{each}.livestock_units"] for each in LFASS_STOCK)
    return units and units / max(units, grass_equivalent * values["support.lfass_stocking"])


def rate_changes(old: Values, new: Values, region_weights: Regions) -> dict[str, float]:
    """The ratio of each scheme's rate under two sets of parameters."""

    def ratio(before: float, after: float) -> float:
        return after / before if before else 1.0

    return {
        "bps": ratio(basic_payment(region_weights, old), basic_payment(region_weights, new)),
        "lfass": 1.0,  # Its rate only completes records.
        "calf": ratio(old["support.calf_rate"], new["support.calf_rate"]),
        "hogg": ratio(old["support.hogg_rate"], new["support.hogg_rate"]),
    }
