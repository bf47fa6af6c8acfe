"""The levers that apply to one farm, and how far each is in force in each year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from scotfarm.arrays import Array
from scotfarm.scenario import levers
from scotfarm.scenario.levers import Lever
from scotfarm.scenario.settings import Settings
from scotfarm.survey.complete import model_values

Kind = TypeVar("Kind", bound=Lever)
_IN_THE_LP = (levers.Coupled, levers.LandScheme, levers.Condition, levers.ParameterShock)


@dataclass(frozen=True)
class Policy:
    levers: Mapping[str, Lever]
    calendar: range

    @cached_property
    def _in_turn(self) -> dict[str, Lever]:
        return levers.in_turn(self.levers, self.calendar)

    def of(self, kind: type[Kind]) -> Iterator[tuple[str, Kind, Array]]:
        """Each lever of a kind, in turn, with how far it is in force in each model year."""
        for name, lever in self._in_turn.items():
            if isinstance(lever, kind):
                yield name, lever, lever.in_force(self.calendar)

    @property
    def structure(self) -> str:
        """Scenarios that agree on this, and on their other settings, share a matrix."""
        found = {
            name: lever for name, lever in self._in_turn.items() if isinstance(lever, _IN_THE_LP)
        }
        return repr(found) if found else ""

    def parameters(self, settings: Settings) -> list[dict[str, float]]:
        """The changed parameters in each year from 2, in pounds of start_year."""
        by_year = [dict(settings.parameters) for _ in self.calendar[1:]]
        for _, shock, shares in self.of(levers.ParameterShock):
            usual = model_values(settings)
            for changed, share in zip(by_year, shares[1:].tolist(), strict=True):
                for name in shock.parameters if share else ():
                    old = changed.get(name, usual[name])
                    new = old * shock.scale if shock.scale is not None else shock.value
                    assert new is not None
                    changed[name] = new if share == 1 or new == old else old + share * (new - old)
        return by_year
