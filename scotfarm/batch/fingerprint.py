"""Hashes that change whenever the results could, so that unlike work is never mixed."""

import hashlib
import os
from functools import cache
from importlib.metadata import version
from pathlib import Path

from scotfarm.data.in_use import own_tables
from scotfarm.farm.job import Job
from scotfarm.survey.records import Survey

_LENGTH = 16
_LIBRARIES = ("highspy", "numpy", "scipy")  # Rates and prices are found again on resuming.


@cache
def program_fingerprint() -> str:
    """A hash of the code and its data, since a checkout can change while its version does not."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(repr(list(map(version, _LIBRARIES))).encode())
    for name in sorted(path.relative_to(package).parts for path in package.rglob("*.*")):
        if name[0] != "examples" and name[-1].endswith((".py", ".csv", ".toml")):
            digest.update(package.joinpath(*name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:_LENGTH]


def job_fingerprint(job: Job, survey: Survey, *more: object) -> str:
    """A hash of the program, the inputs and the settings. Only work with the same one resumes."""
    settings = [(each.name, each.settings.model_dump_json()) for each in job.scenarios]
    facts = (program_fingerprint(), survey.name, sorted(job.hashes.items()), settings, more)
    digest = hashlib.sha256(repr((facts, own_tables().digest)).encode())
    # Nothing can show that a function is unchanged, so its work is never reused.
    if job.extra_rows:
        digest.update(os.urandom(_LENGTH))
    if not any(survey.hashes.values()):  # A DataFrame has no file to hash.
        for name, cells in (*survey.text.items(), *survey.passed.items()):
            digest.update(repr((name, cells.to_pylist())).encode())
        for values in (survey.rows, *survey.numbers.values()):
            digest.update(values.tobytes())
    return digest.hexdigest()[:_LENGTH]
