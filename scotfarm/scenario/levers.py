"""Policy levers. Each has a start, a phase-in and a target, and each kind its own keys."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, model_validator

from scotfarm import data
from scotfarm.errors import suggest
from scotfarm.scenario.names import PriceItem, Scheme
from scotfarm.section import Amount, Multiplier, Section, Share, as_distinct, as_tuple

Pounds = Annotated[float, Field(ge=0, le=1e12, allow_inf_nan=False)]
Names = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(as_distinct)]


class Span(Section):
    least: Annotated[float, Field(allow_inf_nan=False)] | None = None
    most: Annotated[float, Field(allow_inf_nan=False)] | None = None


def _wanted(value: Any) -> Any:
    return value if isinstance(value, dict | Span) else tuple(map(str, as_tuple(value)))


class Lever(Section):
    from_year: Annotated[int, Field(ge=1900, le=2199)] | None = None
    """The first calendar year; by default, model year 2."""
    phase_years: Annotated[int, Field(ge=1, le=100)] = 1
    """Years over which it comes in, by equal steps."""
    target: dict[str, Annotated[tuple[str, ...] | Span, BeforeValidator(_wanted)]] = {}
    """By column: a value, a list of them, or `least` and `most`. A farm must meet them all."""

    def start(self, calendar: range) -> int:
        return self.from_year or calendar[1]

    def in_force(self, calendar: range) -> NDArray[np.float64]:
        """The share of the lever that is in force in each model year."""
        share = np.clip((np.array(calendar) - self.start(calendar) + 1) / self.phase_years, 0, 1)
        share[0] = 0  # Year 1 is the record.
        return np.asarray(share)

    def turn(self, calendar: range) -> tuple[int, int, int]:
        """Levers apply by date. On one date, one with a narrower target applies later."""
        return self.start(calendar), len(self.target), self._turn_on_a_date()

    def _turn_on_a_date(self) -> int:
        return 0

    def replaces(self) -> frozenset[str]:
        """The rates or values for which it matters whether another lever comes before or after."""
        return frozenset()

    def _one_of(self, *names: str, only: bool = False) -> Self:
        given = sum(getattr(self, name) is not None for name in names)
        if not given or (only and given > 1):
            raise ValueError(f"needs {'just' if only else 'at least'} one of {', '.join(names)}")
        return self


class AreaRates(Lever):
    """New Basic Payment rates. The new formula less the old is added to the recorded payment."""

    kind: Literal["area_rates"]
    gbp_ha: Amount | None = None
    """A flat rate, for each region that has none of its own."""
    region_1_gbp_ha: Amount | None = None
    """The rate on crops and grass."""
    region_2_gbp_ha: Amount | None = None
    """The rate on better rough grazing."""
    region_3_gbp_ha: Amount | None = None
    """The rate on poorer rough grazing."""

    @model_validator(mode="after")
    def _has_a_rate(self) -> Self:
        return self._one_of("gbp_ha", "region_1_gbp_ha", "region_2_gbp_ha", "region_3_gbp_ha")

    def rates(self) -> dict[int, float]:
        """The new rates, by region."""
        own = (self.region_1_gbp_ha, self.region_2_gbp_ha, self.region_3_gbp_ha)
        every = (self.gbp_ha if rate is None else rate for rate in own)
        return {region: rate for region, rate in enumerate(every, 1) if rate is not None}

    def _turn_on_a_date(self) -> int:
        return -len(self.rates())  # A rate for one region follows a flat rate.

    def replaces(self) -> frozenset[str]:
        return frozenset(f"the rate in region {region}" for region in self.rates())


class FrontLoading(Lever):
    """More Basic Payment on a farm's first hectares."""

    kind: Literal["front_loading"]
    gbp_ha: Amount
    """The extra rate."""
    first_ha: Amount
    """The hectares of payment land that get it."""


class Degression(Lever):
    """Cuts to a large Basic Payment, after every other change to it."""

    kind: Literal["degression"]
    cuts: Annotated[
        tuple[Annotated[tuple[Pounds, Share], Field(strict=False)], ...], Field(strict=False)
    ] = ()
    """Pairs of a threshold in pounds, and the share that is cut from there to the next."""
    cap_gbp: Pounds | None = None
    """The most that is paid, after the cuts."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        thresholds = [threshold for threshold, _ in self.cuts]
        if thresholds != sorted(set(thresholds)):
            raise ValueError("the thresholds of its cuts must rise")
        return self if self.cuts else self._one_of("cap_gbp")

    def _turn_on_a_date(self) -> int:
        return (self.cap_gbp is not None) + (not self.cuts)  # A cap follows any cuts.

    def replaces(self) -> frozenset[str]:
        return frozenset(["the cuts"] if self.cuts else [])


class AreaPayment(Lever):
    """A new payment on recorded land, whatever is done with it."""

    kind: Literal["area_payment"]
    gbp_ha: Amount
    """The rate."""
    land: Literal["all", "improved", "arable", "grass", "rough_grazing"] = "all"
    """The land that gets it. Improved land is crops and grass."""


class Lfass(Lever):
    """LFASS as an area rate, on the grass and rough grazing of the farms that now get it."""

    kind: Literal["lfass"]
    gbp_ha: Amount
    """The rate, which replaces the recorded payment."""

    def replaces(self) -> frozenset[str]:
        return frozenset(["the LFASS rate"])


class Coupled(Lever):
    """A new payment for each head kept or hectare grown."""

    kind: Literal["coupled"]
    per: Names
    """Classes of stock, or areas such as `oats_ha`, `arable_ha` and `grass_ha`."""
    gbp: Amount
    """The rate."""
    most: Amount | None = None
    """The most head or hectares on which one farm is paid."""


class LandScheme(Lever):
    """A voluntary payment for land taken out of production. The land keeps its area payments."""

    kind: Literal["land_scheme"]
    gbp_ha: Amount
    """The rate."""
    land: Literal["improved", "rough_grazing"] = "improved"
    """The land that can enter."""
    most_share: Share = 1.0
    """The most of that land that one farm can enter."""
    cost_gbp_ha: Amount = 0.0
    """Its yearly upkeep, in constant prices."""
    permanent: bool = True
    """Whether land that has entered must stay."""


class Condition(Lever):
    """Limits that a farm meets, or else it forfeits a payment: whichever pays."""

    kind: Literal["condition"]
    payments: Names = ("bps",)
    """The schemes, or the names of other levers, that depend on it."""
    least_lu_ha: Amount | None = None
    """Least livestock units a hectare of grass and rough grazing in use."""
    most_lu_ha: Amount | None = None
    """Most livestock units a hectare of the same."""
    fallow_share: Share | None = None
    """Least idle land, as a share of that and the crops together."""
    nitrogen_kg_ha: Amount | None = None
    """Most synthetic nitrogen, over the recorded crops and grass."""
    emissions_t_ha: Amount | None = None
    """Most whole-farm CO2e, over all the farm's land."""
    emissions_share: Multiplier | None = None
    """Most whole-farm CO2e, as a share of that in year 1."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.most_lu_ha is not None and (self.least_lu_ha or 0) > self.most_lu_ha:
            raise ValueError("least_lu_ha is above most_lu_ha")
        return self._one_of(*LIMITS)


LIMITS = (
    "least_lu_ha",
    "most_lu_ha",
    "fallow_share",
    "nitrogen_kg_ha",
    "emissions_t_ha",
    "emissions_share",
)


class SupportScale(Lever):
    """As `support.scale`, which it multiplies."""

    kind: Literal["support"]
    schemes: Annotated[tuple[Scheme, ...], Field(min_length=1), BeforeValidator(as_distinct)]
    """The schemes."""
    scale: Multiplier
    """The multiplier."""


class PriceScale(Lever):
    """As `prices.scale`, which it multiplies."""

    kind: Literal["price"]
    items: Annotated[tuple[PriceItem, ...], Field(min_length=1), BeforeValidator(as_distinct)]
    """The price items."""
    scale: Multiplier
    """The multiplier."""


class CarbonPrice(Lever):
    """As `carbon.price_gbp_t`, to which it adds, on the emissions in `carbon.scope`."""

    kind: Literal["carbon"]
    price_gbp_t: Amount
    """The price."""


class ParameterShock(Lever):
    """A change to yields, rates or any other parameter. A farm's own figure moves in proportion."""

    kind: Literal["shock"]
    parameters: Names
    """Their names."""
    scale: Multiplier | None = None
    """A multiplier on each."""
    value: Annotated[float, Field(allow_inf_nan=False)] | None = None
    """Or the new value."""
    years: Annotated[int, Field(ge=1)] | None = None
    """How long it lasts; by default, for good."""

    @model_validator(mode="after")
    def _known(self) -> Self:
        for name in self.parameters:
            if name not in data.parameters():
                raise ValueError(
                    f"there is no parameter '{name}'.{suggest(name, data.parameters())}"
                )
            if data.parameters()[name].shapes_record:
                raise ValueError(f"{name} only shapes the record: set assumptions.{name}")
        return self._one_of("scale", "value", only=True)

    def in_force(self, calendar: range) -> NDArray[np.float64]:
        share = super().in_force(calendar)
        if self.years:
            share[np.array(calendar) >= self.start(calendar) + self.years] = 0
        return share

    def _turn_on_a_date(self) -> int:
        return self.value is None  # A multiplier follows a new value.

    def replaces(self) -> frozenset[str]:
        return frozenset(() if self.value is None else self.parameters)


Kinds = (
    AreaRates | FrontLoading | Degression | AreaPayment | Lfass | Coupled | LandScheme | Condition
    | SupportScale | PriceScale | CarbonPrice | ParameterShock
)  # fmt: skip
AnyLever = Annotated[Kinds, Field(discriminator="kind")]
NEW_PAYMENTS = (AreaPayment, Coupled, LandScheme)
MOST_CONDITIONS = 4  # Each doubles the choices that a farm has to weigh.


def in_turn(levers: Mapping[str, Lever], calendar: range) -> dict[str, Lever]:
    """The levers in the order in which they apply, which never depends on their place in a file."""
    return dict(sorted(levers.items(), key=lambda named: (named[1].turn(calendar), named[0])))


class Budget(Section):
    rate: str | None = None
    """The one numeric setting whose value is found, such as `levers.flat.gbp_ha`."""
    gbp: Pounds | None = None
    """The yearly spend to meet, grossed up over the window; by default, the baseline's."""
    net_of_carbon: bool = False
    """Count the spend less what the carbon price brings in."""
