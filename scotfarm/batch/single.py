"""One farm's LP in one scenario, opened up for export or for a user's own rows."""

from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from scotfarm.batch.results import rounded
from scotfarm.batch.workers import Workers
from scotfarm.data.in_use import own_tables, using
from scotfarm.display import notebook_html, short_list
from scotfarm.equilibrium.search import find_equilibrium
from scotfarm.errors import InputError, RecordError, suggest
from scotfarm.farm.horizon import Horizon, Objective
from scotfarm.farm.job import Job
from scotfarm.farm.planning import Planner
from scotfarm.farm.record_year import Unsolved
from scotfarm.notices import texts
from scotfarm.solver.export import (
    NamedLp,
    element_names,
    expression,
    solve_pulp,
    to_pulp,
    with_names,
    write_lp,
)
from scotfarm.survey.records import Survey


def _open(job: Job, survey: Survey, farm_id: str) -> tuple[Horizon, Objective, NamedLp]:
    """One farm's LP in the job's last scenario."""
    job = find_equilibrium(job, survey, Workers(1))
    scenario = job.scenarios[-1]
    known = survey.labels("farm_id")
    if farm_id not in known:
        raise InputError(f"{survey.name}: has no farm '{farm_id}'.{suggest(farm_id, known)}")
    (record,) = survey.take([known.index(farm_id)]).records
    try:
        for problem in record.problems:
            raise RecordError(problem.column, problem.cause)
        horizon, objective = Planner(job, record).open(scenario)
    except (RecordError, Unsolved) as error:
        raise InputError(f"{survey.name}, row {record.row}: {error}.") from error
    named = with_names(objective.lp, horizon.model, range(2, scenario.settings.years + 1))
    return horizon, objective, named


def export_farm(job: Job, survey: Survey, farm_id: str, path: Path) -> None:
    """Writes one farm's LP to a .lp or .mps file."""
    _, objective, named = _open(job, survey, farm_id)
    write_lp(named, objective.cost.ravel(), objective.constant, path)


class PulpFarm:
    """A farm's LP from year 2, from `pulp_farm`. Add rows to `problem`, and then `solve`.

    Attributes:
        problem: The LP, as a PuLP problem.
        years: The model years that the LP covers.
        warnings: Any warnings about the inputs.
    """

    def __init__(self, job: Job, survey: Survey, farm_id: str) -> None:
        self._horizon, self._objective, self._named = _open(job, survey, farm_id)
        self._farm_id, self.warnings = farm_id, texts(job.warnings)
        self._tables = own_tables()
        self.years = range(2, self._horizon.settings.years + 1)
        cost = self._objective.cost - self._horizon.tie_breaks
        self.problem, self._variables = to_pulp(self._named, cost.ravel())

    def quantity(self, name: str, model_year: int) -> Any:
        """One of the farm's quantities in one year, for use in a row.

        Args:
            name: A column of the annual results, or a variable of the LP.
            model_year: The year, counted from the record's as 1.

        Returns:
            A PuLP expression or variable.

        Raises:
            InputError: There is no such quantity, or the year is not one of `years`.
        """
        if not isinstance(name, str):
            raise InputError(f"name must be one name, not {name!r}.")
        if not isinstance(model_year, Real) or model_year not in self.years:
            raise InputError(
                f"model_year must be from 2 to {self.years[-1]}; year 1 is the record."
            )
        horizon, year = self._horizon, self.years.index(model_year)
        size, own = horizon.model.n_variables, element_names(horizon.model.variables)
        variables = self._variables[year * size : (year + 1) * size]
        if name in horizon.figures.position:
            with using(self._tables):
                per_unit, fixed = horizon.years.figure(name, self._objective.rates)
            return expression(variables, per_unit[year]) + float(fixed[year])
        if name in own:
            return variables[own.index(name)]
        raise InputError(f"No quantity '{name}'.{suggest(name, (*horizon.figures.names, *own))}")

    def solve(self, solver: Any = None) -> pd.DataFrame:
        """Solve the LP with any rows that have been added.

        Args:
            solver: A PuLP solver; by default, HiGHS.

        Returns:
            The annual results, with a row for each year.

        Raises:
            InputError: The LP has no optimum.
        """
        plan = solve_pulp(self.problem, self._variables, self._named.lp, solver)
        horizon = self._horizon
        with using(self._tables):
            figures = rounded(horizon.annual(self._objective, plan))
        annual = pd.DataFrame(figures, columns=horizon.figures.names)
        annual.insert(0, "model_year", range(1, len(annual) + 1))
        annual.insert(1, "year", annual["model_year"] + horizon.settings.first_year - 1)
        return annual

    def __repr__(self) -> str:
        return f"<PulpFarm of {short_list([self._farm_id])}, in model years 2 to {self.years[-1]}>"

    def _repr_html_(self) -> str:
        size = {"variables": [len(self._variables)], "rows": [self.problem.numConstraints()]}
        return notebook_html(self, "The size of the LP", pd.DataFrame(size))
