"""The first stage of calibration: the costs that would make a farm's record its best plan."""

from scotfarm.animals import BREEDING
from scotfarm.farm.ledger import Ledger
from scotfarm.farm.record_year import RecordYear, Unsolved
from scotfarm.farm.steering import risk_penalties
from scotfarm.model.blocks import INFINITY
from scotfarm.model.build import build_year
from scotfarm.model.calibration import GRASS, activities
from scotfarm.model.risk import add_risk
from scotfarm.risk.history import History
from scotfarm.solver.diagnose import explain_failure
from scotfarm.solver.highs import SolveError, Solver
from scotfarm.solver.matrix import YearArrays

# Limits on what is calibrated. One that bound at the record would take part of its margin.
_LIFTED = ("stocking", "heifers_bought", "rotation_", "capacity_")
# The record's classes of stock often fit one another exactly, and then a head more is not worth
# what a head less loses. So margins are taken a trace away, where they are unique.
_NUDGE = 1e-4
_NUDGES = {"dairy_heifers": 5, **dict.fromkeys(BREEDING, 4), "buy_dairy_calves": 3}
_NUDGES |= {"buy_beef_calves": 3, "buy_lambs": 3, "beef_yearlings": 2, "beef_two_year_olds": 1}
_STEADY_YEAR = 1000  # After any limit on the first years


def pmp_costs(year: RecordYear, history: History, aversion: float, motad: bool) -> dict[str, float]:
    """What one more unit of each activity seems to gain, in a steady year at the record's prices.

    Land is charged its published rent, which becomes its shadow price at the record.
    """
    farm, arrays = year.farm, year.ledger.arrays
    if aversion and motad:
        risky = build_year(farm, year.settings)
        add_risk(risky, history, year.fit, {})
        arrays = YearArrays(risky)
    model, ledger = arrays.model, Ledger(arrays, year.fit, {})
    (cost,), _ = ledger.objective(ledger.record_prices())
    if aversion:
        cost -= aversion * risk_penalties(arrays, year, history, 1.0)

    lp = arrays.steady_state(_STEADY_YEAR)
    lifted = [block.start for name, block in model.rows.items() if name.startswith(_LIFTED)]
    lifted += [model.rows[f"most_{crop}"].start for crop in farm.land.crops]
    lp.row_lower[lifted], lp.row_upper[lifted] = -INFINITY, INFINITY
    held = {name: each.record for name, each in activities(farm, year.fit).items() if name != GRASS}
    unsown = {f"{name}_ha": 0.0 for name, crop in farm.land.crops.items() if not crop.area}
    for name, record in (held | unsown | {"idle_ha": 0.0}).items():
        column = model.columns(name)
        lp.lower[column] = lp.upper[column] = record * (1 + _NUDGE * _NUDGES.get(name, 0))
    solver = Solver(lp)
    try:
        solver.solve(cost, year.ration.basis if arrays is year.ledger.arrays else None)
    except SolveError as error:
        cause = explain_failure(error, lp, model, first_year=1).replace("in model year 1, ", "")
        raise Unsolved(f"not calibrated: its record cannot be kept steady ({cause})") from error

    gains = solver.reduced_costs()
    grass = float(solver.duals()[model.rows["land"].start]) - farm.values["land.arable_rent"]
    found = {name: float(gains[model.variables[name].start]) for name in held}
    # A crop's gain is net of the grass that it displaces.
    found |= {name: gain + grass for name, gain in found.items() if name.endswith("_ha")}
    return found | {GRASS: grass if farm.land.grass else 0.0}
