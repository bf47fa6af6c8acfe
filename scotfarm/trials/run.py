"""Runs trials from start to finish, in a folder that only one command may write in."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from scotfarm.batch.fingerprint import job_fingerprint
from scotfarm.batch.no_effect import SAME_AS_BASELINE
from scotfarm.batch.passes import Resources
from scotfarm.batch.run import CHANGED, describe
from scotfarm.farm.job import Job
from scotfarm.notices import Notice
from scotfarm.scenario.load import BASELINE
from scotfarm.scenario.no_effect import changed_keys, unmet_needs
from scotfarm.store.folder import Content, Kind, whole
from scotfarm.store.lock import locked_for_job, other_jobs
from scotfarm.survey.records import Survey
from scotfarm.trials.design import Design
from scotfarm.trials.gather import TrialResults, gather
from scotfarm.trials.solve import solve_trials


@contextmanager
def run_trials(
    design: Design,
    job: Job,
    survey: Survey,
    resources: Resources,
    kind: Kind,
    out: Path | None,
    overwrite: bool,
) -> Iterator[tuple[TrialResults, dict[str, Any]]]:
    """Solves a design, and gives its results and the content of their JSON file.

    The unfinished work is kept until the caller has stored the results.
    """
    fingerprint = job_fingerprint(job, survey, kind.name, design.points, design.cases)
    with locked_for_job(out, kind, overwrite, fingerprint) as parts:
        blocks, resumed = solve_trials(design, job, survey, resources, parts)
        results = gather(design, survey, blocks)
        settings = {BASELINE: design.baseline}
        settings |= {design.name: design.scenario} if len(design.points) > 1 else {}
        warnings = [*job.overridden, *_no_effect(design, results), *results.warnings]
        warnings += [CHANGED] * other_jobs(parts)
        info = {
            "farms": len(survey.rows),
            "counted_farms": int(results.counted.sum()),
            "trials": len(design.trials),
            "resumed_solves": resumed,
            "fingerprint": fingerprint,
        }
        yield results, info | describe(settings, job.hashes, warnings)


def _no_effect(design: Design, results: TrialResults) -> Iterator[Notice]:
    """Warnings of settings and scenarios that have no effect.

    A setting may have no effect at one end of a grid, so it counts only if it never has.
    """
    ends = {design.trials[0], *design.trials[1 : len(design.points)], design.trials[-1]}
    tried = [design.settings(trial) for trial in sorted(ends)]
    keys = dict.fromkeys(key for settings in tried for key in changed_keys(settings))
    name = design.name if design.points[1:] else BASELINE
    yield from (warning.about(name) for warning in unmet_needs(keys, tried))
    if design.points[1:] and not results.changed.any():
        yield SAME_AS_BASELINE.about(name)


def as_csv(table: pd.DataFrame) -> Content:
    """A table as the content of a CSV file, with its flags as text."""
    return whole(table.astype(dict.fromkeys(table.select_dtypes(bool), str)))
