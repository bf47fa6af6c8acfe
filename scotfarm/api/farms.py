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

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        scenarios: Names or TOML files, or a mapping from each name to its changes.
        settings: Changes for every scenario, the baseline too.
        fit: Whether to complete each record and fit it to its accounts too. By default, that is
            done for up to 1,000 records.

    Returns:
        Each record's status and problems, how the columns were read, and what is filled in.

    Raises:
        InputError: The call or a file cannot be used. A bad record is not an error: it has a row in
            `problems`.
    """
    return check_job(*plan_job(farms, scenarios, settings), fit)


@checked()
def draft_mapping(farms: TableSource, out: PathLike, *, settings: Changes | None = None) -> None:
    """Start a mapping file for a table with column names of its own.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        out: The TOML file to write.
        settings: How to read the table, as in `farms.sheet`.

    Raises:
        InputError: The table cannot be read, or `out` is already there or cannot be written.
    """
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
    """Write a farm's LP to a file, with readable names. Its optimum is the run's `objective_gbp`.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        farm_id: The farm's value in the column `farm_id`.
        out: A name that ends in .lp or .mps. Any file of that name is replaced.
        scenario: One scenario, as a name, a TOML file or a mapping from its name to its changes.
        settings: Changes for every scenario, the baseline too.

    Returns:
        Any warnings about the inputs.

    Raises:
        InputError: The call or a file cannot be used, or the farm is missing or was rejected.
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
    """Build a farm's LP in PuLP, to add rows to or to give to another solver.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        farm_id: The farm's value in the column `farm_id`.
        scenario: One scenario, as a name, a TOML file or a mapping from its name to its changes.
        settings: Changes for every scenario, the baseline too.

    Returns:
        The LP, not yet solved.

    Raises:
        InputError: The call or a file cannot be used, or the farm is missing or was rejected.
    """
    return PulpFarm(*plan_job(farms, scenario, settings), str(farm_id))


@checked()
def feed(
    animals: str | Iterable[str] = (),
    *,
    scenario: ScenarioSource = BASELINE,
    settings: Changes | None = None,
    year: int | None = None,
) -> pd.DataFrame:
    """Work out the feed needs of one head of each class of stock.

    Args:
        animals: A class of stock or a list of them; by default, all.
        scenario: One scenario, as a name, a TOML file or a mapping from its name to its changes.
        settings: Changes for every scenario, the baseline too.
        year: The year in which to take the scenario's shocks. By default, it is the first year in
            which they are furthest in force.

    Returns:
        A row for each class and each month when it is on the farm. The table's `attrs` hold the
        `year`, and any `warnings`.

    Raises:
        InputError: There is no such class of stock, or the scenario or year cannot be used.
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
    """Make up a weighted sample of Scottish farms for 2024-25.

    Args:
        farms: The number of farms.
        seed: The seed for random numbers. The same seed gives the same farms.
        out: A CSV file to write them to. With none, nothing is written.
        overwrite: Whether to replace a file that is already at `out`.

    Returns:
        A row for each farm, which `run` can read.

    Raises:
        InputError: The number or the seed cannot be used, or `out` is not a CSV file, is already
            there or cannot be written.
    """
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
    """Copy the example farms, indices and scenarios into a folder.

    A file that is already there is left as it is, with a warning if it is an example cut short.

    Args:
        folder: The folder, which is made if need be.

    Returns:
        The paths of the new files.

    Raises:
        InputError: The folder cannot be written.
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
