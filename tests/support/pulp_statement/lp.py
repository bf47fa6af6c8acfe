"""Solves a problem, and reads its duals."""

import pulp

OPTIMAL, INFEASIBLE = 1, -1


class Infeasible(Exception):
    """No plan meets every constraint."""


def new_problem(name):
    """It minimises, since solvers agree on the sign of a dual only then."""
    return pulp.LpProblem(name, pulp.LpMinimize)


def maximise(problem, objective):
    problem.setObjective(-objective)
    result = problem.solve(pulp.HiGHS(msg=False, threads=1))
    status = getattr(result, "status", result)  # PuLP 4 wraps the status that PuLP 3 returns.
    if status == INFEASIBLE:
        raise Infeasible(problem.name)
    if status != OPTIMAL:
        raise RuntimeError(f"the {problem.name} LP ended with status {status}")


def gains(problem):
    """By a row's name, the gain in what was maximised from one more unit on its right."""
    return {row.name: -row.pi for row in problem.constraints() if row.name}
