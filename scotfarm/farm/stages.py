"""A farm's years from 2, in stages: runs of years that have the same parameters."""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from scotfarm.animals import is_stock_price
from scotfarm.arrays import Array
from scotfarm.farm.ledger import Ledger
from scotfarm.farm.record_year import RecordYear
from scotfarm.model.align import aligned
from scotfarm.model.blocks import YearModel
from scotfarm.model.build import build_year
from scotfarm.model.calibration import activities, add_calibration
from scotfarm.model.figures import Figures
from scotfarm.model.leases import add_leases
from scotfarm.model.levers import add_forced_sales, add_levers
from scotfarm.model.policy import Policy
from scotfarm.model.rates import Rates
from scotfarm.model.risk import add_risk
from scotfarm.scenario.settings import Settings
from scotfarm.solver.matrix import Lp, YearArrays, staged_horizon
from scotfarm.survey.complete import at_site, with_parameters
from scotfarm.survey.farm import Farm, SiteYields


@dataclass(frozen=True)
class Stage:
    years: slice  # Counted from year 2
    farm: Farm
    ledger: Ledger


@dataclass(frozen=True)
class Structure:
    """What decides the rows and variables of a farm's later years."""

    settings: Settings
    policy: Policy
    site: tuple[SiteYields, ...]  # In each year from 2
    risky: bool = False
    forced_sales: bool = False


def _stock_prices(parameters: dict[str, float]) -> dict[str, float]:
    return {name: value for name, value in parameters.items() if is_stock_price(name)}


class Stages:
    def __init__(self, record: RecordYear, layout: Structure, figures: Figures) -> None:
        self._record, self._figures, self._years = record, figures, layout.settings.years
        as_record = (
            layout.settings.same_rows_as(record.settings)
            and not (layout.policy.structure or layout.risky)
            and all(year == record.farm.site for year in layout.site)
        )
        self._stages = [Stage(slice(0, self._years - 1), record.farm, record.ledger)]
        if not as_record:
            self._stages = self._built(layout)
        self.arrays = self._stages[-1].ledger.arrays

    def _model(self, farm: Farm, layout: Structure) -> YearModel:
        record, settings = self._record, layout.settings
        model = build_year(farm, settings)
        if settings.land.market != "off":
            add_leases(model, farm, layout.policy)
        recorded = dict(zip(self._figures.names, record.annual[0].tolist(), strict=True))
        add_levers(model, farm, layout.policy, recorded)
        if layout.forced_sales:
            add_forced_sales(model, farm)
        if settings.calibration.method == "pmp":
            add_calibration(model, farm, activities(record.farm, record.fit))
        if layout.risky:
            add_risk(model, self._figures.history, record.fit, farm.uprating)
        return model

    def _built(self, layout: Structure) -> list[Stage]:
        record, settings = self._record, layout.settings
        farms, models, ends = [], [], [0]
        parameters = layout.policy.parameters(settings)
        before = [_stock_prices(each) for each in (parameters[0], *parameters[:-1])]
        by_year = zip(parameters, before, layout.site, strict=True)
        for (changed, opening, site), years in groupby(by_year):
            sited = at_site(record.farm, settings, site)
            farm, last = (
                with_parameters(sited, settings.model_copy(update={"parameters": each}))
                for each in (changed, opening)
            )
            prices = {name: last.values[name] for name in _stock_prices(changed | opening)}
            farms.append(replace(farm, opening_prices=prices))
            models.append(self._model(farms[-1], layout))
            ends.append(ends[-1] + len(list(years)))
        return [
            Stage(slice(start, end), farm, Ledger(YearArrays(model), record.fit, farm.uprating))
            for start, end, farm, model in zip(ends, ends[1:], farms, aligned(models), strict=False)
        ]

    def by_year(self) -> list[Stage]:
        return [stage for stage in self._stages for _ in range(stage.years.start, stage.years.stop)]

    def farms(self) -> list[Farm]:
        """In each year from 1."""
        return [self._record.farm, *(stage.farm for stage in self.by_year())]

    def lp(self) -> Lp:
        if len(self._stages) == 1:
            return self.arrays.horizon(self._years, self._record.decisions)
        return staged_horizon(
            [stage.ledger.arrays for stage in self.by_year()], self._record.decisions
        )

    def objective(self, rates: Rates) -> tuple[Array, float]:
        """Pounds for each variable in each year, and a fixed sum."""
        costs, fixed = zip(
            *(s.ledger.objective(rates.by_year(s.ledger.items)[s.years]) for s in self._stages),
            strict=True,
        )
        cost = np.vstack(costs)
        cost[-1] += self._stages[-1].ledger.closing_value(rates.multipliers)
        return cost, sum(fixed) + sum(float(paid[1:].sum()) for _, paid in rates.sums.values())

    def annual(self, plan: Array, rates: Rates) -> Array:
        """The reported figures, a row a year."""
        annual = np.vstack(
            [
                s.ledger.annual(
                    plan[s.years], rates.by_year(s.ledger.items)[s.years], self._figures
                )
                for s in self._stages
            ]
        )
        return annual + self._sums(rates) if rates.sums else annual

    def in_year(self, year: int, plans: Array, rates: Rates) -> Array:
        """The figures of several plans for one year, counted from year 2."""
        ledger = self.by_year()[year].ledger
        prices = rates.by_year(ledger.items)[year]
        return ledger.annual(plans, prices, self._figures) + self._sums(rates)[year : year + 1]

    def _sums(self, rates: Rates) -> Array:
        figures = np.zeros((self._years - 1, len(self._figures.names)))
        for line, paid in rates.sums.values():
            figures += np.outer(paid[1:], self._figures.line_totals[line])
        return figures
