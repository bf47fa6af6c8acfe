"""Clears each region's land market by price, so that no LP holds more than one farm.

This is Dantzig-Wolfe decomposition. Farms say what they would rent at trial rents; a small LP
finds the best balanced mix of those offers; and its duals are the next rents to try. When no farm
can better its offers, the mix is the optimum of all the farms as one LP.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from scotfarm.arrays import Array
from scotfarm.data import LEASED
from scotfarm.equilibrium.each_farm import EachFarm
from scotfarm.errors import InputError, RecordError
from scotfarm.farm.horizon import Horizon, Objective
from scotfarm.farm.job import Job, Leases, Scenario, region_of
from scotfarm.farm.planning import Planner
from scotfarm.farm.record_year import Unsolved
from scotfarm.levers.condition import Condition
from scotfarm.model.leases import DIRECTIONS
from scotfarm.model.rates import ByLand, Preferences
from scotfarm.solver.master_problem import best_mix
from scotfarm.survey.records import Record, Survey
from scotfarm.tables.text import plain_name

Key = tuple[str, str]  # A scenario and a region
Bids = list[tuple[float, Array]]  # For each cohort: its share, and an offer a row

NO_LEASE = (0.0,) * len(LEASED)
_FIRST_TRIALS = (1, 0, 2, 4, 8)  # Times the usual rents
_MOST_ROUNDS = 60
_PENNY = 0.002  # Pounds a year that a farm must gain for an offer to count as better
_PROBE = 0.3  # Of the last move of a rent


@dataclass
class _Region:
    """One region's land market: the offers so far, and the rents to try next."""

    trials: list[ByLand | None]  # None asks what each farm makes with no lease.
    rents: ByLand
    offers: dict[tuple[str, int, int], Array] = field(default_factory=dict)  # By farm, row, cohort
    weights: dict[tuple[str, int, int], float] = field(default_factory=dict)
    mix: dict[tuple[str, int, int], Array] = field(default_factory=dict)
    improved: bool = True

    def take(self, farm_id: str, row: int, weight: float, bids: Bids) -> None:
        """Adds a farm's offers. Each is pounds a year before rent, and then hectares gained."""
        prices = np.append(1, np.negative(self.rents))
        for cohort, (share, new) in enumerate(bids):
            key = (farm_id, row, cohort)
            old = self.offers.get(key, new[:0])
            self.improved |= (new @ prices).max() > (old @ prices).max(initial=-np.inf) + _PENNY
            both = np.vstack([old, new])
            _, first = np.unique(both.round(5), axis=0, return_index=True)
            self.offers[key], self.weights[key] = both[np.sort(first)], share * weight

    def balance(self) -> None:
        """Finds the best mix of the offers that clears the market, and the next rents to try."""
        keys = sorted(self.offers)  # By farm, so that the order of the file cannot matter
        rents, mix = best_mix([self.offers[k] for k in keys], [self.weights[k] for k in keys])
        steps = np.diag(_PROBE * abs(rents - self.rents) + _PENNY)
        self.mix, self.rents = dict(zip(keys, mix, strict=True)), tuple(rents.tolist())
        self.trials = [self.rents, *(tuple(each) for each in rents + np.vstack([steps, -steps]))]


def clear_land(job: Job, survey: Survey, workers: EachFarm) -> Job:
    """The job with the rents and leases of each scenario that has a regional market."""
    scenarios = [each for each in job.scenarios if each.settings.land.market == "regional"]
    if not scenarios:
        return job
    markets: dict[Key, _Region] = {}
    regions = [plain_name(label) for label in survey.labels("region")]
    for scenario in scenarios:
        usual = replace(scenario, rents={}).rents_in("")
        trials = [tuple(times * rent for rent in usual) for times in _FIRST_TRIALS]
        for region in sorted(set(regions)):
            markets[scenario.name, region] = _Region([*trials, None], usual)
    unsettled = dict(markets)
    for _ in range(_MOST_ROUNDS):
        still_open = {region for _, region in unsettled}
        asked = survey.take([n for n, region in enumerate(regions) if region in still_open])
        ask = partial(_bids, job, {key: market.trials for key, market in unsettled.items()})
        for market in unsettled.values():
            market.improved = False
        farms = zip(asked.labels("farm_id"), asked.rows.tolist(), asked.weights, strict=True)
        for farm, answers in zip(farms, workers.each(ask, asked), strict=True):
            for key, bids in answers.items():
                markets[key].take(*farm, bids)
        unsettled = {key: market for key, market in unsettled.items() if market.improved}
        if not unsettled:
            cleared = (_cleared(each, markets) for each in job.scenarios)
            return replace(job, scenarios=tuple(cleared))
        for market in unsettled.values():
            market.balance()
    name, region = next(iter(unsettled))
    raise InputError(
        f"Scenario '{name}': the land market of region '{region}' did not clear in "
        f"{_MOST_ROUNDS} rounds."
    )


def _bids(job: Job, trials: Mapping[Key, list[ByLand | None]], record: Record) -> dict[Key, Bids]:
    """A farm's offers at each trial rent. One that cannot be solved makes none."""
    planner, answers = Planner(job, record), {}
    for scenario in () if record.problems else job.scenarios:
        if (key := (scenario.name, region_of(record))) in trials:
            try:
                has = np.array(list(planner.record_year(scenario).farm.land.by_class().values()))
                own = {each and tuple((each * (has > 0)).tolist()): None for each in trials[key]}
                answers[key] = [
                    (
                        cohort.share,
                        np.array([_offer(planner, scenario, preferences, r) for r in own]),
                    )
                    for cohort, preferences in planner.cohorts(scenario)
                ]
            except (RecordError, Unsolved):
                continue
    return answers


def _offer(
    planner: Planner, scenario: Scenario, preferences: Preferences, rents: ByLand | None
) -> Array:
    def solve(horizon: Horizon, objective: Objective) -> Array:
        plan, model = horizon.best_plan(objective), horizon.model
        gained = [
            sum(
                sign * plan[model.columns(f"{way}_{land}_ha")].sum()
                for way, sign in DIRECTIONS.items()
            )
            for land in LEASED
        ]
        # With the tie-break, so that this is just what the farm's own LP makes the most of.
        worth = (objective.value(plan) - horizon.tie_breaks.ravel() @ plan) / len(objective.cost)
        return np.array([worth + np.dot(objective.rates.preferences.rents, gained), *gained])

    asked = replace(preferences, rents=rents) if rents else replace(preferences, lease=NO_LEASE)
    return planner.solved(scenario, asked, solve)


def _cleared(scenario: Scenario, markets: Mapping[Key, _Region]) -> Scenario:
    """A farm that is indifferent at the clearing rents takes the part that balances the market.

    Where it must also choose whether to meet a condition, a part may be worse than either whole,
    so a share of the farms that it stands for takes each.
    """
    own = {region: market for (name, region), market in markets.items() if name == scenario.name}
    lumpy = any(isinstance(lever, Condition) for lever in scenario.settings.levers.values())
    leases: dict[int, Leases] = {}
    for market in own.values():
        for key, mix in market.mix.items():
            gained = market.offers[key][: len(mix), 1:]
            parts = zip(mix.tolist(), gained, strict=True) if lumpy else [(1.0, mix @ gained)]
            agreed = tuple((share, tuple(lease.tolist())) for share, lease in parts if share)
            leases[key[1]] = (*leases.get(key[1], ()), agreed)
    return replace(
        scenario, rents={region: each.rents for region, each in own.items()}, leases=leases
    )
