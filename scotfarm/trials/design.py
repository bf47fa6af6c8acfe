"""Chooses the trials. Each is one point of the scenario, or the baseline, in one case."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Literal, NamedTuple

import numpy as np

from scotfarm.errors import InputError
from scotfarm.farm.job import Job
from scotfarm.market.paths import is_todays_market
from scotfarm.scenario.load import BASELINE
from scotfarm.scenario.settings import Settings
from scotfarm.trials import draws as drawing
from scotfarm.trials.inputs import Inputs, check_input, flat, numbers, with_inputs

INTERVAL = (0.05, 0.95)
MOST_TRIALS = 20_000
LEAST_DRAWS = 2

_HOLDABLE = ("prices", "yields")


@dataclass(frozen=True)
class Case:
    """One set of values of the uncertain inputs, which the scenario and the baseline share.

    The `central` case moves none, a `draw` moves all, and a `low` or `high` case moves only one.
    """

    kind: Literal["central", "draw", "low", "high"]
    number: int  # Of a draw, from 1; or of the input that moves
    inputs: Inputs


class Trial(NamedTuple):
    """One solve of every farm, as the places of its case and its point in the design."""

    case: int
    point: int  # 0 is the baseline.


CENTRAL = Case("central", 0, {})


@dataclass(frozen=True)
class Design:
    """The points and cases at which a sweep or an emulator solves a scenario."""

    baseline: Settings
    name: str
    scenario: Settings
    points: tuple[Inputs, ...]  # The first is the baseline, which has no inputs of its own.
    cases: tuple[Case, ...] = (CENTRAL,)

    @cached_property
    def trials(self) -> list[Trial]:
        """Every trial, with each case's baseline first.

        A low or high case is tried only at the last point.
        """
        every = range(len(self.points))
        return [
            Trial(at, point)
            for at, case in enumerate(self.cases)
            for point in (every if case.kind in ("central", "draw") else sorted({0, every[-1]}))
        ]

    def at(self, kind: str, point: int) -> list[int]:
        """The places among the trials of one point, in each case of a kind."""
        return self._places.get((kind, point), [])

    @cached_property
    def _places(self) -> dict[tuple[str, int], list[int]]:
        places: dict[tuple[str, int], list[int]] = {}
        for place, trial in enumerate(self.trials):
            places.setdefault((self.cases[trial.case].kind, trial.point), []).append(place)
        return places

    def side(self, trial: Trial) -> str:
        """The name of a trial's scenario, or of the baseline."""
        return self.name if trial.point else BASELINE

    def label(self, trial: Trial) -> str:
        """A trial's own name, for messages."""
        where = self.where(trial)
        return f"{self.side(trial)} ({where})" if where else self.side(trial)

    def where(self, trial: Trial) -> str:
        """A trial's inputs and case in words, by which a user can tell it from the others."""
        case, own = self.cases[trial.case], self.points[trial.point]
        words = [f"{key} = {value}" for key, value in own.items()]
        if case.kind == "draw":
            words.append(f"draw {case.number}")
        elif case.kind != "central":
            words += [f"{case.kind} {key}" for key in case.inputs]
        return ", ".join(words)

    def settings(self, trial: Trial) -> Settings:
        """The settings with which a trial is solved."""
        layers = self.points[trial.point], self.cases[trial.case].inputs
        own = self.scenario if trial.point else self.baseline
        return with_inputs(own, self.label(trial), *layers)


def one_scenario(job: Job) -> tuple[str, Settings]:
    """The name and settings of the scenario to vary, which with none is a copy of the baseline."""
    _, *others = job.scenarios
    if len(others) > 1:
        raise InputError("Give one scenario. Its trials are all compared with the baseline.")
    return (others[0].name, others[0].settings) if others else ("varied", job.baseline.settings)


def check_size(trials: int) -> None:
    """Refuses a design with too many trials."""
    if trials > MOST_TRIALS:
        raise InputError(f"That is {trials:,} trials of each farm. The limit is {MOST_TRIALS:,}.")


def sweep_design(
    job: Job,
    grid: Mapping[str, Sequence[float]],
    draws: int,
    ranges: Mapping[str, tuple[float, ...]],
    hold: Collection[str],
    seed: int,
) -> Design:
    """A sweep's design: every point of the grid, in the central case and in each draw."""
    if not (grid or draws):
        raise InputError("A sweep needs --grid, --draws or both.")
    if (draws or ranges or hold) and draws < LEAST_DRAWS:
        raise InputError(f"Uncertainty needs --draws of {LEAST_DRAWS} or more, not {draws}.")
    name, scenario = one_scenario(job)
    axes = {key: sorted(set(numbers(key, values))) for key, values in grid.items()}
    for key, values in axes.items():
        check_input(key, scenario)
        if len(values) < 2:
            raise InputError(f"{key}: a grid needs two values or more. For one, use a scenario.")
    compared = bool(grid) or len(job.scenarios) > 1
    check_size((draws + 1) * (1 + compared * prod(map(len, axes.values()))))
    # The first input moves fastest, so that each curve is a run of points.
    points = [
        dict(zip(axes, each[::-1], strict=True)) for each in product(*reversed(axes.values()))
    ]
    _check_shared(ranges, axes, job.baseline.settings, name, scenario)
    cases = _cases(job, draws, ranges, hold, seed) if draws else []
    return Design(
        job.baseline.settings, name, scenario, ({}, *points * compared), (CENTRAL, *cases)
    )


def _check_shared(
    ranges: Mapping[str, tuple[float, ...]],
    grid: Collection[str],
    baseline: Settings,
    name: str,
    scenario: Settings,
) -> None:
    for key, ends in ranges.items():
        if key in grid:
            raise InputError(f"{key} is in both --grid and --vary. Choose one.")
        check_input(key, scenario)
        policy = key.startswith("levers.") and key.split(".")[1] not in baseline.levers
        if (
            policy
            or key.startswith("budget.")
            or flat(baseline).get(key) != flat(scenario).get(key)
        ):
            raise InputError(
                f"{key} is part of scenario '{name}', and a draw is shared with the baseline. "
                "Use --grid."
            )
        for end in ends:  # Or whether a range were allowed would depend on the seed.
            drawn = with_inputs(baseline, f"{key} = {end:g}", {key: end})
            engine = scenario.market.engine
            moves_market = is_todays_market(baseline) and not is_todays_market(drawn)
            if moves_market and engine != baseline.market.engine:
                raise InputError(
                    f"{key} moves the market, and '{name}' has another engine than the baseline, "
                    f"so the gap between them would count as its effect. Add --set "
                    f"market.engine={engine}."
                )


def _cases(
    job: Job, draws: int, ranges: Mapping[str, tuple[float, ...]], hold: Collection[str], seed: int
) -> list[Case]:
    for held in hold:
        if held not in _HOLDABLE:
            raise InputError(f"--hold takes {' or '.join(_HOLDABLE)}, and not '{held}'.")
    settings = job.baseline.settings
    window = settings.calendar[settings.window[0] - 1 : settings.window[1]]
    past = drawing.from_history(job.figures.history, window, settings.risk.detrend, draws, seed)
    drawn = {key: values for key, values in past.items() if key.split(".")[0] not in hold}
    drawn |= {key: drawing.from_range(key, ends, draws, seed) for key, ends in ranges.items()}
    if not drawn:
        raise InputError("Nothing is left to draw. Add --vary, or hold less.")
    cases = [
        Case("draw", n + 1, {key: float(values[n]) for key, values in drawn.items()})
        for n in range(draws)
    ]
    for number, (key, values) in enumerate(drawn.items(), 1):
        low, high = np.quantile(values, INTERVAL).tolist()
        cases += [Case("low", number, {key: low}), Case("high", number, {key: high})]
    return cases
