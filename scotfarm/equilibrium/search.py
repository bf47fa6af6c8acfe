"""Nests the searches that need all the farms: feedback, then budgets, then the land market."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial

import numpy as np

from scotfarm.arrays import Array
from scotfarm.equilibrium.budget import meet_budget
from scotfarm.equilibrium.each_farm import EachFarm
from scotfarm.equilibrium.feedback import check_feedback, feed_back
from scotfarm.equilibrium.land_market import clear_land
from scotfarm.farm.job import Job, Scenario
from scotfarm.farm.solve import farm_means
from scotfarm.survey.records import Survey


def find_equilibrium(job: Job, survey: Survey, workers: EachFarm) -> Job:
    """The job with each budget's rate found, its feedback settled, and each land market cleared.

    They nest: each round of feedback meets the budgets, and each trial of a rate clears the land.
    """
    check_feedback(job, survey)
    baseline, *others = job.scenarios

    def amounts(scenario: Scenario) -> Array:
        """Each farm's support and carbon cost over the window, grossed up."""
        trial = clear_land(replace(job, scenarios=(scenario,)), survey, workers)
        means = workers.each(partial(farm_means, trial, ("support_gbp", "carbon_cost_gbp")), survey)
        return np.vstack(list(means)) * survey.weights[:, None]

    usual = cache(lambda: amounts(baseline))

    def meet_budgets(trial: Job, names: Collection[str]) -> Job:
        for scenario in trial.scenarios:
            if scenario.name in names and scenario.settings.budget.rate:
                trial = meet_budget(trial, survey, scenario, amounts, usual())
        return trial

    met = meet_budgets(job, [each.name for each in others])
    return clear_land(feed_back(met, survey, workers, meet_budgets), survey, workers)
