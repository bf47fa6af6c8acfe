"""Settings for trade and the market model."""

from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from scotfarm.data.markets import market_parameter_fault
from scotfarm.scenario.agmemod import Agmemod
from scotfarm.scenario.capri import Capri
from scotfarm.section import Amount, Section, Share, as_tuple

Flow = Literal["imports_from_eu", "imports_from_world", "exports_to_eu", "exports_to_world"]
FLOWS: tuple[Flow, ...] = get_args(Flow)
Regime = Literal["free", "mfn"]
EngineName = Literal["ukamm", "capri", "agmemod"]
ENGINES: tuple[EngineName, ...] = get_args(EngineName)
UKAMM: EngineName = "ukamm"


# Multipliers from model year 2. The last one holds for the rest of the horizon.
ByYear = Annotated[
    tuple[Annotated[float, Field(ge=0.01, le=100)], ...],
    Field(min_length=1),
    BeforeValidator(as_tuple),
]


class Duty(Section):
    """The duty and quota on one commodity and flow. What is left out stays as in the regime."""

    percent: Amount | None = None
    """Ad valorem duty, outside any quota."""
    gbp_t: Amount | None = None
    """Specific duty in cash, outside any quota. Meat is by carcase weight."""
    quota_kt: Amount | None = None
    """Size of the quota; 0 for none."""
    in_quota_percent: Amount | None = None
    """Ad valorem duty within the quota."""
    in_quota_gbp_t: Amount | None = None
    """Specific duty within the quota."""


class Trade(Section):
    """The UK's trade policy: its tariff regimes, border costs and particular duties."""

    imports_from_eu: Regime = "free"
    """No duty, or the UK's most-favoured-nation tariff."""
    imports_from_world: Regime = "mfn"
    """No duty, or the UK's most-favoured-nation tariff with its WTO quotas."""
    exports_to_eu: Regime = "free"
    """No duty, or the EU's most-favoured-nation tariff."""
    eu_border_cost: Share | None = None
    """Cost of crossing the EU border either way, as a share of the price; by default, today's."""
    world_border_cost: Share = 0.0
    """The same for other borders, beyond today's."""
    duties: dict[Flow, dict[str, Duty]] = {}
    """Duties that replace those of the regime."""


class Market(Section):
    """The choice of market engine, and the changes to its drivers and equations."""

    engine: EngineName = UKAMM
    """The market model."""
    feedback: bool = False
    """Whether the farms' change in output moves prices, in place of the engine's for them."""
    feedback_tolerance: Annotated[float, Field(gt=0, le=0.05)] = 0.001
    """The gap allowed between any price that the farms plan on and the market's, as a share."""
    feedback_rounds: Annotated[int, Field(ge=1, le=200)] = 30
    """The most rounds of feedback. It is an error if prices have not settled by then."""
    capri: Capri = Capri()
    """Levers that only the CAPRI-style engine has."""
    agmemod: Agmemod = Agmemod()
    """Levers that only the AGMEMOD-style engine has."""
    support_scope: Literal["scotland", "uk"] = "scotland"
    """Whether a change in the Basic Payment is made in Scotland alone or across the UK."""
    drivers: str | None = None
    """A file of paths that replace the assumed ones."""
    scale: dict[str, ByYear] = {}
    """Multiplier on a driver: one number, or a list by year from year 2."""
    shocks: dict[str, ByYear] = {}
    """Multiplier on an equation, its residual: one number, or a list by year from year 2."""
    parameters: dict[str, float] = {}
    """A market parameter's value in every year. The model is calibrated again."""

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        for name, value in self.parameters.items():
            if fault := market_parameter_fault(name, value):
                raise ValueError(f"parameters.{name} {fault}, not {value:g}")
        return self
