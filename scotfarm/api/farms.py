"""Farm files, and single farms."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from scotfarm.api import PathLike
from scotfarm.api.arguments import checked
from scotfarm.batch.check import Check, check_job
from scotfarm.batch.feed_table import feed_table
from scotfarm.batch.job import plan_job
from scotfarm.batch.single import PulpFarm, export_farm
from scotfarm.bundled import copy_examples, unlike_examples
from scotfarm.data import stock
from scotfarm.errors import InputError, suggest
from scotfarm.files import write_files
from scotfarm.notices import texts
from scotfarm.scenario.load import (
    BASELINE,
    Changes,
    Scenarios,
    ScenarioSource,
    load_scenarios,
    read_scenarios,
)
from scotfarm.survey.reading.draft import write_draft
from scotfarm.survey.reading.read import open_farms
from scotfarm.synth.sample import synthetic_farms
from scotfarm.tables.read import TableSource


@checked()
def check(
    farms: TableSource,
    scenarios: Scenarios = (),
    *,
    settings: Changes | None = None,
    fit: bool | None = None,
) -> Check:
    """Read every record and find its problems, without solving its later years.

    With `fit`, each is also completed and fitted. That is the default for up to 1,000 records.
    """
    return check_job(*plan_job(farms, scenarios, settings), fit)


@checked()
def draft_mapping(farms: TableSource, out: PathLike, *, settings: Changes | None = None) -> None:
    """Start a mapping file for a table with column names of its own. It replaces no file."""
    table, _ = open_farms(farms, load_scenarios((), settings)[BASELINE].farms)
    write_draft(table, Path(out))


@checked()
def export(
    farms: TableSource,
    farm_id: str,
    out: PathLike,
    *,
    scenario: ScenarioSource = BASELINE,
    settings: Changes | None = None,
) -> list[str]:
    """Write a farm's LP as a .lp or .mps file, in place of any file of that name.

    Its optimum is the run's `objective_gbp`. The result lists any warnings about the inputs.
    """
    job, survey = plan_job(farms, scenario, settings)
    export_farm(job, survey, str(farm_id), Path(out))
    return texts(job.warnings)


@checked()
def pulp_farm(
    farms: TableSource,
    farm_id: str,
    *,
    scenario: ScenarioSource = BASELINE,
    settings: Changes | None = None,
) -> PulpFarm:
    """A farm's LP in PuLP, to add rows to or to give to another solver."""
    return PulpFarm(*plan_job(farms, scenario, settings), str(farm_id))


@checked()
def feed(
    animals: str | Iterable[str] = (),
    *,
    scenario: ScenarioSource = BASELINE,
    settings: Changes | None = None,
    year: int | None = None,
) -> pd.DataFrame:
    """The needs of one head, for each class of stock and month when it is on the farm.

    A scenario's shocks are applied as they stand in `year`, which by default is the first year in
    which they are furthest in force. The table's `attrs` hold that `year`, and any `warnings`.
    """
    classes = stock.classes()
    chosen = [animals] if isinstance(animals, str) else list(animals) or list(classes)
    for animal in chosen:
        if animal not in classes:
            known = f"The classes are {', '.join(classes)}."
            raise InputError(f"No class of stock '{animal}'.{suggest(animal, classes)} {known}")
    return feed_table(chosen, *read_scenarios(scenario, settings), year)


@checked(farms=None, seed=None)
def synthetic(
    farms: int, seed: int, out: PathLike | None = None, *, overwrite: bool = False
) -> pd.DataFrame:
    """Made-up Scottish farms for 2024-25, with weights. `out` is a CSV file to write them to."""
    if out is not None and Path(out).suffix.lower() != ".csv":
        raise InputError(f"{out}: the file's name must end in .csv.")
    sample = synthetic_farms(farms, seed)
    if out is not None:
        if os.path.lexists(out) and not overwrite:
            raise InputError(f"{out}: is already there. Choose another --out, or add --overwrite.")
        content = sample.to_csv(index=False, lineterminator="\n").encode()
        write_files({Path(out): content}, make_folders=True)
    return sample


@checked()
def init(folder: PathLike) -> list[Path]:
    """Copy the example farms, indices and scenarios into a folder, and return the new files.

    A file that is already there is left as it is, with a warning if it is an example cut short.
    """
    written = copy_examples(Path(folder))
    for path, cut in unlike_examples(Path(folder)).items():
        if cut:
            warnings.warn(
                f"{path}: holds only the start of the example, and may have been cut short. "
                "To get the whole example, delete the file and run init again.",
                stacklevel=3,
            )
    return written
