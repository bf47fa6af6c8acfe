"""Reads the scenarios and the survey of a call, and makes a job of them."""

from dataclasses import replace
from operator import attrgetter

from scotfarm.errors import InputError
from scotfarm.farm.job import Job
from scotfarm.farm.prepare import job_for
from scotfarm.notices import Notice
from scotfarm.scenario.load import BASELINE, Changes, Scenarios, read_scenarios
from scotfarm.scenario.no_effect import no_effect_warnings
from scotfarm.scenario.settings import Settings
from scotfarm.survey.reading.read import read_survey
from scotfarm.survey.records import Survey
from scotfarm.tables.read import TableSource

_SHARED = {
    "farms settings": attrgetter("farms"),
    "risk.history and risk.detrend": attrgetter("risk.history", "risk.detrend"),
}


def with_start_year(loaded: dict[str, Settings]) -> dict[str, Settings]:
    """Every scenario with the baseline's start_year."""
    start = loaded[BASELINE].first_year
    for name, given in loaded.items():
        if given.start_year not in (None, start):
            raise InputError(f"Scenario '{name}': start_year must be the baseline's, {start}.")
    return {name: given.model_copy(update={"start_year": start}) for name, given in loaded.items()}


def plan_job(
    farms: TableSource, scenarios: Scenarios, overrides: Changes | None
) -> tuple[Job, Survey]:
    """Reads a call's scenarios and farms, and prepares the job that will solve them."""
    given, overridden = read_scenarios(scenarios, overrides)
    loaded = with_start_year(given)
    survey = survey_for(farms, loaded)
    return with_setting_warnings(job_for(loaded, survey), overridden), survey


def with_setting_warnings(job: Job, overridden: list[Notice]) -> Job:
    """The job with the warnings that are about the whole call, and not about one scenario."""
    idle = no_effect_warnings({each.name: each.settings for each in job.scenarios})
    warnings = (*overridden, *idle, *job.warnings)
    return replace(job, warnings=warnings, overridden=tuple(overridden))


def survey_for(farms: TableSource, loaded: dict[str, Settings]) -> Survey:
    """Reads the farms, after checking that the scenarios agree on what they must share."""
    for name, settings in loaded.items():
        for shared, part in _SHARED.items():
            if part(settings) != part(loaded[BASELINE]):
                raise InputError(f"Scenario '{name}': {shared} must be the baseline's. Use --set.")
    survey = read_survey(farms, loaded)
    if loaded[BASELINE].budget.rate:
        raise InputError(
            "The baseline cannot have a budget. Put it in a scenario, and not in --set."
        )
    return survey
