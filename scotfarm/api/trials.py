"""Many trials of one scenario: a sweep, or an emulator."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from scotfarm.api import PathLike
from scotfarm.api.arguments import WHOLE_OR_NONE, checked
from scotfarm.batch.job import plan_job
from scotfarm.batch.passes import Progress, Resources
from scotfarm.errors import InputError
from scotfarm.scenario.load import Changes, Scenarios
from scotfarm.tables.read import TableSource
from scotfarm.trials.design import sweep_design
from scotfarm.trials.draws import checked_ranges
from scotfarm.trials.emulator import (
    EMULATOR,
    RUNS_FOR_AN_INPUT,
    Emulator,
    checked_inputs,
    emulator_design,
    fit_emulator,
    open_emulator,
)
from scotfarm.trials.process import require_library
from scotfarm.trials.run import run_trials
from scotfarm.trials.sweep import SWEEP, Sweep, store_sweep


@checked(seed=WHOLE_OR_NONE)  # A grid needs no seed.
def sweep(
    farms: TableSource,
    scenario: Scenarios = (),
    *,
    grid: Mapping[str, Sequence[float]] | None = None,
    draws: int = 0,
    vary: Mapping[str, Sequence[float]] | None = None,
    hold: str | Iterable[str] = (),
    seed: int = 0,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
    scheduler: str | None = None,
) -> Sweep:
    """Solve a scenario and the baseline over a grid, over random draws, or over both.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        scenario: At most one scenario, in any form that `run` takes.
        grid: Values for each input. They change the scenario, and not the baseline.
        draws: The number of Monte Carlo draws of prices and yields, which the scenario and the
            baseline share.
        vary: More inputs to draw, each with (low, high) or (low, likeliest, high).
        hold: "prices", "yields" or both, if they are not to be drawn from history.
        seed: The seed for random numbers. The same seed gives the same results.
        settings: Changes for every scenario, the baseline too.
        out: A folder for the tables and the report. With none, nothing is written.
        overwrite: Whether to replace results that are already in `out`.
        workers: The number of processes to use. None chooses by the size of the job.
        progress: Called with the number of farm trials done, and the number in all.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.

    Returns:
        The weighted means of each trial, for all farms and by group.

    Raises:
        InputError: The call or a file cannot be used, or every record was rejected.
        Interrupted: Workers kept dying, or the folder could not be written. The same call goes on
            from where it stopped.
    """
    if draws and seed is None:
        raise InputError("seed must be a whole number when there are draws, not None.")
    job, survey = plan_job(farms, scenario, settings)
    held, ranges = [hold] if isinstance(hold, str) else list(hold), checked_ranges(vary or {})
    design = sweep_design(job, grid or {}, draws, ranges, held, seed)
    resources, folder = Resources(workers, scheduler, progress), None if out is None else Path(out)
    with run_trials(design, job, survey, resources, SWEEP, folder, overwrite) as (results, facts):
        info = {
            "grid": {key: sorted({each[key] for each in design.points[1:]}) for key in grid or {}},
            "draws": draws,
            "vary": {key: list(ends) for key, ends in ranges.items()},
            "hold": held,
            "seed": seed,
            "history_years": list(job.figures.history.years),
        } | facts
        done = Sweep(results.trial_table(), results.group_table(), results.farms, info, folder)
        if folder:
            from scotfarm.report.files import rendered
            from scotfarm.report.sweep.contents import sweep_report

            store_sweep(done, folder, rendered(sweep_report(results, survey, info)))
        return done


@checked()
def emulate(
    farms: TableSource,
    scenario: Scenarios = (),
    *,
    vary: Mapping[str, Sequence[float]],
    runs: int | None = None,
    held_out: int = 50,
    seed: int = 0,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
    scheduler: str | None = None,
) -> Emulator:
    """Run the model over a design, and fit a Gaussian process to each of its weighted means.

    Args:
        farms: A file, a folder of survey tables or a DataFrame, with one row a farm.
        scenario: At most one, as in `sweep`. With none, the inputs move the baseline.
        vary: Each input's (low, high).
        runs: The number of runs to fit on; by default, 20 for each input.
        held_out: The number of further runs, which only test the fit.
        seed: The seed for random numbers. The same seed gives the same results.
        settings: Changes for every scenario, the baseline too.
        out: A folder to store it in, which `read_emulator` opens.
        overwrite: Whether to replace results that are already in `out`.
        workers: The number of processes to use. None chooses by the size of the job.
        progress: Called with the number of farm trials done, and the number in all.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.

    Returns:
        The emulator, which predicts untried inputs without solving.

    Raises:
        InputError: The call or a file cannot be used, every record was rejected, or scikit-learn is
            not installed.
        Interrupted: Workers kept dying, or the folder could not be written. The same call goes on
            from where it stopped.
    """
    require_library()
    ranges = checked_inputs(vary)
    runs = RUNS_FOR_AN_INPUT * len(ranges) if runs is None else runs
    job, survey = plan_job(farms, scenario, settings)
    design = emulator_design(job, ranges, runs, held_out, seed)
    resources, folder = Resources(workers, scheduler, progress), None if out is None else Path(out)
    with run_trials(design, job, survey, resources, EMULATOR, folder, overwrite) as (
        results,
        facts,
    ):
        return fit_emulator(results, ranges, runs, {"seed": seed} | facts, folder)


@checked()
def read_emulator(folder: PathLike) -> Emulator:
    """Open a stored emulator. It needs no farm file.

    Args:
        folder: The folder that `emulate` wrote.

    Returns:
        The emulator, as `emulate` gave it.

    Raises:
        InputError: The folder is not a complete emulator, or a table has changed since it was
            written.
    """
    return open_emulator(Path(folder))
