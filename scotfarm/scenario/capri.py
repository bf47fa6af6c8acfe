"""Settings of the CAPRI-style market engine. Money is in cash, and meat by carcase weight."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scotfarm import data
from scotfarm.data.capri import parameter_fault, places, products
from scotfarm.errors import suggest
from scotfarm.section import Amount, Multiplier, Section, Share, as_tuple


def _one_of(what: str, choices: Callable[[], Sequence[str]]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in choices():
            hint = suggest(name, choices()) or f" Choose from {', '.join(choices())}"
            raise ValueError(f"there is no {what} '{name}'.{hint}")
        return name

    return AfterValidator(check)


def _lines() -> list[str]:
    return [row["line"] for row in data.table("capri/tariff_lines")]


Place = Annotated[str, _one_of("region", places)]
Product = Annotated[str, _one_of("product", products)]
Positive = Annotated[float, Field(gt=0, le=1e6)]
Wedge = Annotated[float, Field(ge=-1e6, le=1e6)]
_LIST = BeforeValidator(as_tuple)


class _Flows(Section):
    """The imports of one product that a lever applies to."""

    product: Product
    importer: Place
    exporter: Place | None = None  # By default, everyone outside the importer's bloc


class BilateralDuty(_Flows):
    """A duty, flexible levy or entry price on a product between two places."""

    percent: Amount | None = None
    gbp_t: Amount | None = None
    minimum_price_gbp_t: Positive | None = None
    entry_price_gbp_t: Positive | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        prices = (self.minimum_price_gbp_t, self.entry_price_gbp_t)
        if all(prices):
            raise ValueError("give minimum_price_gbp_t or entry_price_gbp_t, not both")
        if self.percent is None and self.gbp_t is None and not any(prices):
            raise ValueError("give percent, gbp_t, minimum_price_gbp_t or entry_price_gbp_t")
        return self


class TariffQuota(_Flows):
    """A tonnage of imports that pays a lower duty. With no exporter, it is a global quota."""

    kt: Amount
    percent: Amount = 0.0
    gbp_t: Amount = 0.0


class Opening(Section):
    """A flow that is nil now, and the tonnage expected at a lower price."""

    product: Product
    importer: Place
    exporter: Place
    kt: Positive
    price_ratio: Annotated[float, Field(ge=0.05, le=0.99)] | None = None


class _RegionalMarket(Section):
    """The market for one product in a region or bloc."""

    product: Product
    region: Place


class ExportSubsidy(_RegionalMarket):
    """An export subsidy that defends a price, within a limit on spending."""

    price_gbp_t: Positive
    most_gbp_million: Positive


class Intervention(_RegionalMarket):
    """Public buying that defends a price, within a limit on tonnage."""

    price_gbp_t: Positive
    most_kt: Amount
    stock_kt: Amount = 0.0


class PriceWedge(_RegionalMarket):
    """A subsidy a tonne to a product's producers or consumers. A tax is negative."""

    producer_gbp_t: Wedge = 0.0
    consumer_gbp_t: Wedge = 0.0


class Mandate(_RegionalMarket):
    """The least share that a biofuel must have in its kind of road fuel."""

    share: Share


class LineChange(Section):
    """A multiplier on the duty of one tariff line, in the UK's or the EU's schedule."""

    line: Annotated[str, _one_of("tariff line", _lines)]
    schedule: Literal["uk", "eu"] = "uk"
    scale: Multiplier


class CapriParameter(Section):
    """A new value for one of the engine's parameters."""

    name: str
    value: float

    @model_validator(mode="after")
    def _allowed(self) -> Self:
        if fault := parameter_fault(self.name, self.value):
            raise ValueError(fault)
        return self


class Capri(Section):
    """The levers that only the CAPRI-style engine has."""

    phase_years: Annotated[int, Field(ge=1, le=50)] = 3
    """Years over which the price changes come in, in equal steps."""
    duties: Annotated[tuple[BilateralDuty, ...], _LIST] = ()
    """Duties, flexible levies and entry prices, by [partner](../capri.md#levers)."""
    quotas: Annotated[tuple[TariffQuota, ...], _LIST] = ()
    """Bilateral and global tariff rate quotas."""
    openings: Annotated[tuple[Opening, ...], _LIST] = ()
    """Trade that is expected at a lower price, where there is none now."""
    export_subsidies: Annotated[tuple[ExportSubsidy, ...], _LIST] = ()
    """Subsidies that defend a price, within a limit on spending."""
    intervention: Annotated[tuple[Intervention, ...], _LIST] = ()
    """Public buying that defends a price, within a limit on tonnage."""
    wedges: Annotated[tuple[PriceWedge, ...], _LIST] = ()
    """Subsidies a tonne to producers or consumers. A tax is negative."""
    mandates: Annotated[tuple[Mandate, ...], _LIST] = ()
    """The least share of a biofuel in its kind of road fuel."""
    aggregation: Literal["representative", "trade_weighted", "macmap", "tri"] = "representative"
    """How the tariff lines of a product become one duty."""
    lines: Annotated[tuple[LineChange, ...], _LIST] = ()
    """Multipliers on the duties of single tariff lines."""
    parameters: Annotated[tuple[CapriParameter, ...], _LIST] = ()
    """The engine's own parameters, by name and value. It is calibrated again."""

    @model_validator(mode="after")
    def _lines_are_aggregated(self) -> Self:
        if self.lines and self.aggregation == "representative":
            raise ValueError('lines need aggregation = "trade_weighted", "macmap" or "tri"')
        return self
