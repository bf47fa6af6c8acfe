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
    """The calibrated model: its parameters, and each equation's elasticities and constant."""

    parameters: Values
    elasticities: Mapping[Key, Values]
    base_drivers: Values
    constants: dict[Key, float]


class UkammYear(dict[Key, float]):
    """The variables of one year, by variable and commodity, and the equations that set them."""

    def __init__(self, model: UkammModel, given: UkammConditions, earlier: Sequence[State]) -> None:
        self.model, self.given, self._earlier = model, given, earlier
        self.parameters, self.drivers = model.parameters, given.drivers
        self.anchors, self.residuals = dict(given.anchors), dict(given.residuals)
        self.last = earlier[-1]
        self.trend = exp(given.year - BASE_YEAR)  # So that its elasticity is a yearly rate
        self.quota_flows: dict[Key, float] = {}  # Trial volumes, which set the quotas' duties

    @property
    def past(self) -> tuple[State, ...]:
        """This year and the three before it, so that `past[n]` is n years ago."""
        return (self, *reversed(self._earlier[-3:]))

    def equation(self, variable: str, commodity: str, times: float = 1.0, **terms: float) -> float:
        """Set a variable by the log-linear form of Defra's equations (1.3), and return it.

        variable = constant x times x each term to the power of its elasticity x residual. With no
        terms it is an exogenous amount or share.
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
        """Replace the farms' share of a commodity's production with the farm model's output."""
        if commodity in self.given.farms:
            share, output = self.given.farms[commodity]
            own = self["own_production", commodity] = self["production", commodity]
            self["production", commodity] = (1 - share) * own + output

    def real(self, variable: str, commodity: str) -> float:
        """A variable in real terms."""
        return self[variable, commodity] / self.drivers["deflator"]

    def abroad(self, place: str, commodity: str) -> float:
        """A commodity's price in the `eu` or the `world`, in pounds."""
        rate = self.drivers["gbp_per_eur" if place == "eu" else "gbp_per_usd"]
        return self.drivers[f"{place}_{commodity}"] * rate * self.anchors.get(commodity, 1.0)

    def food(self, commodity: str, **terms: float) -> float:
        """Set food use: FO = population x f(income a head, the terms)."""
        people = self.drivers["population"]
        return self.equation(
            "food", commodity, people, income=self.drivers["gdp"] / people, **terms
        )

    def consumer_price(self, commodity: str) -> None:
        """Set a consumer price CP: a geometric mean of producer price and deflator (2.4.2)."""
        price = self.real("price", commodity)
        self.equation("consumer_price", commodity, self.drivers["deflator"], price=price)


class BaseYear(UkammYear):
    """The base year, in which each equation is solved for its constant.

    A variable with no data is an index, at 1.
    """

    def __init__(
        self, model: UkammModel, given: UkammConditions, earlier: Sequence[State], data: State
    ):
        super().__init__(model, given, earlier)
        self._data = data
        self.update(data)

    def _constant(self, key: Key, explained: float) -> float:
        constant = self.model.constants[key] = self._data.get(key, 1.0) / explained
        return constant
