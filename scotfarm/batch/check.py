"""What a run would make of a survey, without solving it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scotfarm.batch import results
from scotfarm.farm.job import Job
from scotfarm.farm.solve import rejection, solve_farm
from scotfarm.notices import texts
from scotfarm.store.tables import COMPLETION, typed_frame, typed_table
from scotfarm.survey.records import Survey

MOST_FITTED = 1000  # Unless asked: a fit takes a small solve for each farm.


@dataclass(frozen=True, eq=False)
class Check:
    """What reading the records found and, if they were `fitted`, completing and fitting them."""

    farms: pd.DataFrame
    problems: pd.DataFrame
    completion: pd.DataFrame
    warnings: list[str]
    columns: pd.DataFrame
    defaults: pd.DataFrame
    layout: str
    fitted: bool


def check_job(job: Job, survey: Survey, fit: bool | None) -> Check:
    fitted = len(survey.rows) <= MOST_FITTED if fit is None else fit
    status = np.full(len(survey.rows), "ok", dtype=object)
    if fitted:
        solved = [solve_farm(job, record, record_year_only=True) for record in survey.records]
        for index, result in enumerate(solved):
            status[index] = next((o.status for o in result.outcomes.values() if o.problems), "ok")
        problems, completion = results.problems(survey, solved), results.completion(survey, solved)
    else:
        for index, found in survey.problems.items():
            status[index] = rejection(found)
        every = ((index, "", p) for index, found in survey.problems.items() for p in found)
        problems = results.problem_table(survey, every)
        completion = typed_table([], COMPLETION)
    farms = {"farm_id": survey.text["farm_id"].to_pandas(), "row": survey.rows, "status": status}
    return Check(
        pd.DataFrame(farms).astype({"status": str}),
        problems.to_pandas(),
        completion.to_pandas(),
        texts(job.warnings),
        typed_frame(survey.uses, {"header": str, "column": str, "how": str}),
        typed_frame(survey.defaults, {"column": str, "farms": int, "default": str}),
        survey.layout,
        fitted,
    )
