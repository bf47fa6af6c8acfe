"""An LP with readable names, as a file or as a PuLP problem."""

import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.files import write_files
from scotfarm.model.blocks import Block, YearModel
from scotfarm.solver.highs import load, own_threads, satisfies
from scotfarm.solver.matrix import Lp

_LAST_WORD = {".lp": b"end", ".mps": b"endata"}


@dataclass(frozen=True)
class NamedLp:
    """An LP with a name for each variable and row."""

    lp: Lp
    columns: list[str]
    rows: list[str]


def element_names(blocks: dict[str, Block]) -> list[str]:
    """A name for each variable or row of one year."""
    return ["_".join((name, *label)) for name, block in blocks.items() for label in block.labels]


def with_names(lp: Lp, model: YearModel, years: range) -> NamedLp:
    """The LP with names. Rows are left out of the years in which they do not hold."""

    def names(blocks: dict[str, Block]) -> list[str]:
        # A user's crop may have characters that the file formats do not allow.
        plain = [
            re.sub(r"[^a-z0-9_]", lambda match: f"U{ord(match[0]):04X}", name)
            for name in element_names(blocks)
        ]
        return [f"y{year:02}_{name}" for year in years for name in plain]

    (held,) = np.nonzero(np.isfinite(lp.row_lower) | np.isfinite(lp.row_upper))
    rows = names(model.rows)
    kept = Lp(lp.matrix[held].tocsc(), lp.lower, lp.upper, lp.row_lower[held], lp.row_upper[held])
    return NamedLp(kept, names(model.variables), [rows[row] for row in held])


def write_lp(named: NamedLp, cost: Array, constant: float, path: Path) -> None:
    """Writes an LP as a .lp or .mps file."""
    suffix = path.suffix.lower()
    if suffix not in _LAST_WORD:
        raise InputError(f"{path}: the file's name must end in .lp or .mps.")
    highs = load(named.lp, cost, constant)
    for column, name in enumerate(named.columns):
        highs.passColName(column, name)
    for row, name in enumerate(named.rows):
        highs.passRowName(row, name)
    try:
        with TemporaryDirectory() as scratch:
            written = Path(scratch, f"farm{suffix}")
            highs.writeModel(str(written))
            content = written.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from error
    # HiGHS does not notice a full disk, so only a file with its last word is passed on.
    if content.lower().rsplit(maxsplit=1)[-1:] != [_LAST_WORD[suffix]]:
        raise InputError(f"{path}: cannot be written: there is no room in {Path(scratch).parent}.")
    write_files({path: content})


def to_pulp(named: NamedLp, cost: Array) -> tuple[Any, list[Any]]:
    """The problem, and its variables in the order of the columns."""
    import pulp

    problem = pulp.LpProblem("farm", pulp.LpMaximize)
    ends = np.array([named.lp.lower, named.lp.upper]).T.tolist()
    variables = [
        problem.add_variable(name, *(end if np.isfinite(end) else None for end in own))
        for name, own in zip(named.columns, ends, strict=True)
    ]
    problem += expression(variables, cost)
    lp, by_row = named.lp, named.lp.matrix.tocsr()
    for row, name in enumerate(named.rows):
        span = slice(by_row.indptr[row], by_row.indptr[row + 1])
        total = expression(
            [variables[column] for column in by_row.indices[span]], by_row.data[span]
        )
        lower, upper = float(lp.row_lower[row]), float(lp.row_upper[row])
        if lower == upper:
            problem += total == lower, name
        else:
            problem += (total >= lower if np.isfinite(lower) else total <= upper), name
    return problem, variables


def solve_pulp(problem: Any, variables: list[Any], lp: Lp, solver: Any) -> Array:
    """The plan from a PuLP solver, checked against our own copy of the rows."""
    import pulp

    if solver and (isinstance(solver, type) or not hasattr(solver, "actualSolve")):
        raise InputError(f"solver must be a PuLP solver, such as pulp.HiGHS(), not {solver!r}.")
    with own_threads():
        result = problem.solve(solver or pulp.HiGHS(msg=False, threads=1))
    if hasattr(result, "status"):  # PuLP 4
        optimal, status = result.status == pulp.LpSolveStatus.Optimal, result.status.name
    else:  # PuLP 3's own status calls a time limit optimal.
        optimal = problem.sol_status == pulp.LpSolutionOptimal
        status = pulp.LpSolution[problem.sol_status]
    if not optimal:
        raise InputError(f"No optimal plan: {status}.")
    plan = np.array([variable.value() for variable in variables], dtype=float)
    if not satisfies(lp, plan):
        raise InputError("No optimal plan: the solver's answer breaks a constraint.")
    return plan


def expression(variables: list[Any], coefficients: Array) -> Any:
    """A weighted sum of PuLP variables."""
    import pulp

    pairs = zip(coefficients.tolist(), variables, strict=True)
    return pulp.lpSum(coefficient * variable for coefficient, variable in pairs if coefficient)
