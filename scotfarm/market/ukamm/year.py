"""One year of the market: what it takes as given, its variables, and its log-linear equations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import exp, pow

from scotfarm.data import Values
from scotfarm.data.markets import BASE_YEAR
from scotfarm.market.tariffs import Border

Key = tuple[str, str]  # A variable and its commodity
State = Mapping[Key, float]


@dataclass(frozen=True)
class UkammConditions:
    """Everything that a year takes as given. Money is in current prices."""

    year: int
    drivers: Values
    borders: Mapping[Key, Border]
    support: Mapping[Key, float] = field(default_factory=dict)  # Multipliers, by scheme and sector
    residuals: Mapping[Key, float] = field(default_factory=dict)
    anchors: Values = field(default_factory=dict)  # Multipliers on a commodity's prices abroad
    farms: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # A share, and its kt


@dataclass(frozen=True)
class UkammModel:
    parameters: Values
    elasticities: Mapping[Key, Values]
    base_drivers: Values
    constants: dict[Key, float]


class UkammYear(dict[Key, float]):
    """The variables of one year. `past[1]` is last year, and `past[0]` is this one."""

    def __init__(self, model: UkammModel, given: UkammConditions, earlier: Sequence[State]) -> None:
        self.model, self.given, self._earlier = model, given, earlier
        self.parameters, self.drivers = model.parameters, given.drivers
        self.anchors, self.residuals = dict(given.anchors), dict(given.residuals)
        self.last = earlier[-1]
        self.trend = exp(given.year - BASE_YEAR)  # So that its elasticity is a yearly rate
        self.quota_flows: dict[Key, float] = {}  # Trial volumes, which set the quotas' duties

    @property
    def past(self) -> tuple[State, ...]:
        return (self, *reversed(self._earlier[-3:]))

    def equation(self, variable: str, commodity: str, times: float = 1.0, **terms: float) -> float:
        """variable = constant x times x each term to the power of its elasticity x residual.

        That is the document's log-linear form. With no terms it is an exogenous amount or share.
        """
        key = (variable, commodity)
        if terms:
            elasticities = self.model.elasticities[key]
            for name, term in terms.items():
                times *= pow(term, elasticities[name])
        value = self[key] = self._constant(key, times) * times * self.residuals.get(key, 1.0)
        return value

    def _constant(self, key: Key, explained: float) -> float:
        return self.model.constants[key]

    def add_farms(self, commodity: str) -> None:
        """The farm model's output takes the place of its share of what the equations gave."""
        if commodity in self.given.farms:
            share, output = self.given.farms[commodity]
            own = self["own_production", commodity] = self["production", commodity]
            self["production", commodity] = (1 - share) * own + output

    def real(self, variable: str, commodity: str) -> float:
        return self[variable, commodity] / self.drivers["deflator"]

    def abroad(self, place: str, commodity: str) -> float:
        """The price in the `eu` or the `world`, in pounds."""
        rate = self.drivers["gbp_per_eur" if place == "eu" else "gbp_per_usd"]
        return self.drivers[f"{place}_{commodity}"] * rate * self.anchors.get(commodity, 1.0)

    def food(self, commodity: str, **terms: float) -> float:
        """FO: demand a head, from income a head and the terms, times the population."""
        people = self.drivers["population"]
        return self.equation(
            "food", commodity, people, income=self.drivers["gdp"] / people, **terms
        )

    def consumer_price(self, commodity: str) -> None:
        """CP: a weighted geometric mean of the producer price and the deflator."""
        price = self.real("price", commodity)
        self.equation("consumer_price", commodity, self.drivers["deflator"], price=price)


class BaseYear(UkammYear):
    """Solves each equation for its constant. A variable with no data is an index, at 1."""

    def __init__(
        self, model: UkammModel, given: UkammConditions, earlier: Sequence[State], data: State
    ):
        super().__init__(model, given, earlier)
        self._data = data
        self.update(data)

    def _constant(self, key: Key, explained: float) -> float:
        constant = self.model.constants[key] = self._data.get(key, 1.0) / explained
        return constant
