"""Settings of the AGMEMOD-style market engine."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from scotfarm.section import Section, as_tuple

Countries = Annotated[tuple[str, ...], BeforeValidator(as_tuple)]
CalendarYear = Annotated[int, Field(ge=1990, le=2200)]


class MilkQuota(Section):
    """A milk quota in the EU, and the years in which it is relaxed and abolished."""

    scale: Annotated[
        tuple[Annotated[float, Field(ge=0.5, le=10)], ...], BeforeValidator(as_tuple)
    ] = ()
    """Each EU member's quota over its output in year 1: a number, or a list by year from year 2."""
    transition_year: CalendarYear | None = None
    """From this year, output is the lesser of that with the quota and that without."""
    abolition_year: CalendarYear | None = None
    """The first year without the quota."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        transition, abolition = self.transition_year, self.abolition_year
        if (transition or abolition) and not self.scale:
            raise ValueError("there is no quota to end without a scale")
        if transition and abolition and transition > abolition:
            raise ValueError("transition_year must not be after abolition_year")
        return self


class Coefficient(Section):
    """A new value for one coefficient, in one country or in all."""

    name: str
    value: Annotated[float, Field(allow_inf_nan=False)]
    country: str = "all"


class Agmemod(Section):
    """The levers that only the AGMEMOD-style engine has."""

    join: Countries = ()
    """Countries that join the EU."""
    leave: Countries = ()
    """Countries that leave the EU."""
    switch_year: CalendarYear | None = None
    """The year in which they do; by default, model year 2."""
    milk_quota: MilkQuota = MilkQuota()
    countries: str | None = None
    """A folder of tables that describe further countries."""
    coefficients: Annotated[tuple[Coefficient, ...], BeforeValidator(as_tuple)] = ()
    """New values in every year: a list of `{name, value}`, each with an optional `country`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if both := sorted({*self.join} & {*self.leave}):
            raise ValueError(f"'{both[0]}' cannot both join and leave")
        if self.switch_year and not (self.join or self.leave):
            raise ValueError("switch_year needs a country to join or leave")
        return self
