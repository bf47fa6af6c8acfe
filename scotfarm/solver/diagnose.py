"""Says why a farm has no plan, in farm terms."""

import numpy as np
from scipy.sparse import eye_array, hstack

from scotfarm.data import MONTHS
from scotfarm.model.blocks import YearModel
from scotfarm.model.extra_rows import PREFIX
from scotfarm.solver.highs import SolveError, Solver
from scotfarm.solver.matrix import Lp

# Breaking a limit costs far more than leaving a need unmet, so the answer is a need if it can be.
_LIMIT_WEIGHT = 1e4
_USERS_WEIGHT = 1e-3  # The farm had a plan without a user's row, so that gives way first.
_SHOWN = 3


def explain_failure(error: SolveError, lp: Lp, model: YearModel, first_year: int | None) -> str:
    """The status of a farm that was not solved. A steady state has no `first_year`."""
    if not error.infeasible:
        return f"solver failure: {error}"
    blocks = [(block, label) for block in model.rows.values() for label in block.labels]
    n_rows, n_columns = lp.matrix.shape
    # Let every row give way at a cost, and see which ones have to.
    give = eye_array(n_rows)
    elastic = Lp(
        hstack([lp.matrix, give, -give], format="csc"),
        np.append(lp.lower, np.zeros(2 * n_rows)),
        np.append(lp.upper, np.full(2 * n_rows, np.inf)),
        lp.row_lower,
        lp.row_upper,
    )
    by_row = [
        _USERS_WEIGHT if name.startswith(PREFIX) else 1.0 if block.need else _LIMIT_WEIGHT
        for name, block in model.rows.items()
        for _ in block.labels
    ]
    weights = np.resize(by_row, 2 * n_rows)
    try:
        plan = Solver(elastic).solve(np.append(np.zeros(n_columns), -weights))
    except SolveError:
        return "infeasible: no cause could be found"
    (broken,) = np.nonzero(plan[n_columns:].reshape(2, n_rows).sum(axis=0) > 1e-7)
    if not broken.size:
        return f"solver failure: {error}, though a plan exists"
    year = broken[0] // len(blocks)
    causes = []
    for row in broken[broken // len(blocks) == year]:
        block, label = blocks[row % len(blocks)]
        words = (part.title() if part in MONTHS else part.replace("_", " ") for part in label)
        causes.append(block.unmet.format(*words))
    more = f"; and {len(causes) - _SHOWN} more" if len(causes) > _SHOWN else ""
    when = "" if first_year is None else f"in model year {first_year + year}, "
    return f"infeasible: {when}{'; '.join(causes[:_SHOWN])}{more}"
