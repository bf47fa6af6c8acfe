"""Where a run's time goes. A stage's time leaves out that of any other stage inside it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import perf_counter
from typing import Any
from unittest.mock import patch

import highspy

from scotfarm.api import runs
from scotfarm.batch import run
from scotfarm.farm import horizon, planning, record_year
from scotfarm.farm import solve as farm
from scotfarm.solver import highs, start, trimmed

_REST = "Job set-up: reading, and the market model"
_CALLS = ("__init__", "setOptionValue", "passModel", "changeColsCost", "setBasis", "getBasis")
_CALLS += ("getBasicVariables", "getSolution")
_STAGES: dict[str, list[tuple[Any, str]]] = {
    "HiGHS solving": [(highspy.Highs, "run")],
    "HiGHS taking LPs, costs and bases, and giving results": [(highspy.Highs, n) for n in _CALLS],
    "Trimming LPs, and converting and checking plans": [
        (highs.Solver, "solve"),
        *((trimmed.TrimmedSolver, name) for name in ("solve", "advance", "basis")),
        (start, "basis_of"),
    ],
    "Completing a record and writing its year": [
        (planning, "complete"),
        (record_year, "build_year"),
    ],
    "Matrices, the fit and costs": [(planning.Planner, "plan")],
    "Figures from plans": [(horizon.Horizon, "annual"), (farm, "_outcome")],
    "Result tables": [(runs, "run_job")],
    "Other work on a farm": [(run, "solve_farm")],
}


@contextmanager
def profiled(seconds: Counter[str]) -> Iterator[None]:
    stages, since = [_REST], perf_counter()

    def charge() -> None:
        nonlocal since
        now = perf_counter()
        seconds[stages[-1]] += now - since
        since = now

    def watched(stage: str, call: Any) -> Any:
        def method(*arguments: Any, **named: Any) -> Any:
            charge()
            stages.append(stage)
            try:
                return call(*arguments, **named)
            finally:
                charge()
                stages.pop()

        return method

    with ExitStack() as patches:
        for stage, calls in _STAGES.items():
            for owner, name in calls:
                patches.enter_context(
                    patch.object(owner, name, watched(stage, getattr(owner, name)))
                )
        yield
        charge()
