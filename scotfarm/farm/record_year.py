"""Model year 1: the record itself, fed at least cost and fitted in its own prices."""

from dataclasses import dataclass

import numpy as np

from scotfarm.arrays import Array
from scotfarm.farm.ledger import Ledger
from scotfarm.model.accounts import Fit, fit_accounts
from scotfarm.model.build import build_year
from scotfarm.model.figures import Figures
from scotfarm.scenario.settings import Settings
from scotfarm.solver.diagnose import explain_failure
from scotfarm.solver.highs import SolveError, Solver
from scotfarm.solver.matrix import YearArrays
from scotfarm.solver.start import Ration, first_guess
from scotfarm.survey.farm import Farm, Note

_MOST_ROUNDS = 30
_SETTLED = 1e-10


class Unsolved(Exception):
    """The farm has no plan. The message is its status."""

    @property
    def infeasible(self) -> bool:
        return str(self).startswith("infeasible")


@dataclass(frozen=True)
class RecordYear:
    farm: Farm
    settings: Settings
    fit: Fit
    ledger: Ledger
    ration: Ration
    decisions: dict[str, float]  # The variables that year 2 can follow from
    annual: Array  # One row
    notes: tuple[Note, ...]


def solve_record_year(farm: Farm, settings: Settings, figures: Figures) -> RecordYear:
    """The ration depends on the fitted prices and they on it, so repeat until both settle."""
    model = build_year(farm, settings)
    arrays = YearArrays(model)
    solver = Solver(arrays.record_year())
    fit, start = Fit(), first_guess(arrays)
    unpriced = np.array([posting.line != "carbon" for posting in model.postings])
    notes = []
    for _ in range(_MOST_ROUNDS):
        cost = (fit.scales(model.postings) * unpriced) @ arrays.postings - arrays.penalties
        try:
            plan, start = solver.solve(cost - arrays.ties, start), None
        except SolveError as error:
            raise Unsolved(explain_failure(error, solver.lp, model, first_year=1)) from error
        before = fit.factors
        fit = fit_accounts(farm, model.postings, arrays.postings @ plan + arrays.fixed)
        if all(
            abs(fit.factors.get(column, 1.0) - before.get(column, 1.0)) < _SETTLED
            for column in (*fit.factors, *before)
        ):
            break
    else:
        notes.append(Note("warning", "fit", None, "did not settle: the ration is not least-cost"))
    ledger = Ledger(arrays, fit, farm.uprating)
    annual = ledger.annual(plan[None], ledger.record_prices(), figures)
    if (unused := annual[0, figures.position["grain_unused_t"]]) > 1e-6:
        rule = "is zero, but the stock cannot eat all the grain; tonnes left"
        notes.append(Note("warning", "crop_output_gbp", float(unused), rule))
    decisions = {
        name: model.at_record[block.start]
        for name, block in model.variables.items()
        if block.start in model.at_record
    }
    ration = Ration(model, solver.basis(), *solver.binding_and_used())
    return RecordYear(farm, settings, fit, ledger, ration, decisions, annual, (*fit.notes, *notes))
