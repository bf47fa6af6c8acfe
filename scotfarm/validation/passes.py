"""The validation's passes over a survey, each kept part by part so that it can resume."""

import json
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from scotfarm.arrays import Array
from scotfarm.batch.fingerprint import job_fingerprint
from scotfarm.batch.passes import Resources, work_through
from scotfarm.farm.job import Job
from scotfarm.store.parts import Packed, Parts, pack
from scotfarm.survey.records import Problem, Survey

Faults = list[tuple[str, Problem]]  # Each with the calibration method that it arose in
# A function of a job, some names or numbers, and then a record, with all but the record given
Work = partial[Array] | partial[tuple[Array, Faults]]


@dataclass
class Passes:
    """The store of the validation's passes over a survey: a folder, or else memory."""

    folder: Path | None = None
    resumed: int = 0  # Farms that an earlier try had done, counted once in each pass

    def results(
        self, work: Work, job: Job, survey: Survey, resources: Resources
    ) -> Iterator[tuple[Array, Faults]]:
        """Each record's figures and faults, in order."""
        parts = Parts()
        if self.folder:
            task = (work.func.__module__, work.func.__name__, work.args[1:], survey.rows.tolist())
            parts = Parts(self.folder / job_fingerprint(job, survey, task))
        with resources.start_workers(job, survey) as workers:
            solve = partial(_solve_part, work)
            done = work_through(solve, job, survey, workers, parts, resources.progress)
        self.resumed += done.resumed
        for piece in parts.pieces("results", done.parts):
            for shape, values, faults in map(json.loads, piece["json"].to_pylist()):
                yield np.reshape(values, shape), [(m, Problem(*own)) for m, own in faults]


def _solve_part(work: Work, part: Survey) -> Packed:
    rows = []
    for record in part.records:
        found = work(record)
        values, faults = found if isinstance(found, tuple) else (found, [])
        rows.append(json.dumps([values.shape, values.ravel().tolist(), faults], default=astuple))
    return pack({"results": (pa.table({"json": rows}), [len(rows)])}, compress=False)
