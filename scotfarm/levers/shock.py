"""The lever that changes any parameter, for good or for some years."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data import Values
from scotfarm.errors import suggest
from scotfarm.levers.base import Lever
from scotfarm.section import Multiplier, Names
from scotfarm.words import listed, moved, plain

if TYPE_CHECKING:
    from scotfarm.scenario.settings import Settings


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
        known = data.parameters()
        for name in self.parameters:
            if name not in known:
                raise ValueError(f"there is no parameter '{name}'.{suggest(name, known)}")
            if known[name].shapes_record:
                raise ValueError(f"{name} only shapes the record: set assumptions.{name}")
        return self._one_of("scale", "value", only=True)

    def _applied_to(self, old: float) -> float:
        return old * (self.scale or 0) if self.value is None else self.value

    def check(self, settings: "Settings") -> None:
        usual = {
            **data.defaults(settings.first_year),
            **settings.assumptions,
            **settings.parameters,
        }
        for name in self.parameters:
            value = self._applied_to(usual[name])
            if fault := data.parameters()[name].fault(value):
                raise ValueError(f"{name} {fault}, not {value:g}")

    def change_parameters(self, share: float, changed: dict[str, float], usual: Values) -> None:
        for name in self.parameters:
            old = changed.get(name, usual[name])
            new = self._applied_to(old)
            changed[name] = new if share == 1 or new == old else old + share * (new - old)

    def in_force(self, calendar: range) -> Array:
        share = super().in_force(calendar)
        if self.years:
            share[np.array(calendar) >= self.start(calendar) + self.years] = 0
        return share

    def subjects(self) -> Iterator[tuple[str, str]]:
        return (("parameters", name) for name in self.parameters)

    def replaces(self) -> frozenset[str]:
        return frozenset(() if self.value is None else self.parameters)

    def _turn_on_a_date(self) -> int:
        return self.value is None  # A multiplier follows a new value.

    def clause(self, carbon_scope: str) -> str:
        change = f"becomes {self.value:g}" if self.scale is None else moved(self.scale)
        names = (plain(name.replace(".", " ")) for name in self.parameters)
        return f"the value of {listed(names)} {change}"

    def sentence(self, carbon_scope: str) -> str:
        lasting = f", for {self.years} year{'s' * (self.years > 1)}" if self.years else ""
        return f"{super().sentence(carbon_scope).removesuffix('.')}{lasting}."
