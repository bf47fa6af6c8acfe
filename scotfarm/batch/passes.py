"""One pass over a survey, part by part, which skips the parts that are already done."""

from collections.abc import Callable
from dataclasses import dataclass

from scotfarm.batch.workers import Work, Workers, part_size, useful_workers
from scotfarm.errors import InputError
from scotfarm.farm.job import Job
from scotfarm.store.parts import Packed, Parts
from scotfarm.survey.records import Survey

Progress = Callable[[int, int], object]  # Called with the farms done and the farms in all


@dataclass(frozen=True)
class Resources:
    """The processes or the cluster that a job may use. They never change its result."""

    workers: int | None = 1
    scheduler: str | None = None
    progress: Progress | None = None

    def start_workers(self, job: Job, survey: Survey) -> Workers:
        """The processes or the cluster that will solve this job."""
        farms = len(survey.rows)
        if self.scheduler:
            from scotfarm.batch.cluster import Cluster

            return Cluster(self.scheduler)
        if self.workers is None:
            return Workers(min(useful_workers(farms * len(job.scenarios)), farms))
        if self.workers < 1:
            raise InputError(f"workers must be 1 or more, not {self.workers}.")
        return Workers(min(self.workers, farms))


@dataclass(frozen=True)
class Pass:
    """What one pass over a survey did."""

    parts: int
    resumed: int  # Farms that an earlier try had done


def work_through(
    work: Work[Packed],
    job: Job,
    survey: Survey,
    workers: Workers,
    parts: Parts,
    progress: Progress | None,
) -> Pass:
    """Does the work on each part of the survey that is not yet stored, and stores its result."""
    farms = len(survey.rows)
    size = part_size(farms, len(job.scenarios), workers.shared or parts.folder is not None)
    sizes = [min(size, farms - start) for start in range(0, farms, size)]
    left = [part for part in range(len(sizes)) if part not in parts]
    done = resumed = farms - sum(sizes[part] for part in left)
    for part, packed in zip(left, workers.map(work, survey.parts(size, left)), strict=True):
        parts.add(part, packed)
        done += sizes[part]
        if progress:
            progress(done, farms)
    return Pass(len(sizes), resumed)
