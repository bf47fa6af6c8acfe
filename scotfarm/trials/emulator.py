"""Predicts the model's weighted means from a design of runs, and says how well."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, FiniteFloat, ValidationError

from scotfarm.arrays import Array
from scotfarm.display import notebook_html, short_list
from scotfarm.errors import InputError, suggest
from scotfarm.farm.job import Job
from scotfarm.notices import Notice
from scotfarm.store.folder import Kind, about_results, open_folder, write_folder
from scotfarm.store.tables import read_csv
from scotfarm.trials import process
from scotfarm.trials.design import Design, one_scenario
from scotfarm.trials.draws import stream
from scotfarm.trials.gather import TrialResults
from scotfarm.trials.inputs import check_input, numbers, with_inputs
from scotfarm.trials.run import as_csv
from scotfarm.trials.solve import FIGURES, SUPPLY

EMULATOR = Kind("emulator", ("runs.csv", "accuracy.csv", "farms.csv"))
RUNS_FOR_AN_INPUT = 20

Ranges = dict[str, tuple[float, float]]

_MOST_RUNS = 2000  # The fit's time grows with their cube.
_LEAST_HELD_OUT = 5
_HELD_OUT = {"True": True, "False": False}
_NEVER_NEGATIVE = ("carbon_cost_gbp", *SUPPLY, "idle_ha", "scheme_ha")
_LEVEL_FIGURE = 1e-6  # Of its size, or of one unit: a figure that moves less is constant.


class _FittedKernels(BaseModel):
    """What an emulator's JSON file keeps of its fit."""

    inputs: dict[str, tuple[FiniteFloat, FiniteFloat]]
    kernels: dict[str, process.Kernel | None]  # By figure, with none for one that is constant


@dataclass(frozen=True, repr=False, eq=False)
class Emulator:
    """A fitted stand-in for the model's weighted means over all farms, from `emulate`.

    Attributes:
        runs: The model's runs: their inputs, whether each was `held_out` of the fit, and their
            figures.
        accuracy: Each figure's `variance_explained`, errors and `coverage` on the held-out runs.
        info: The settings, inputs and fitted kernels, as emulator.json holds them.
        folder: The folder that holds the results, or None if nothing was written.
    """

    runs: pd.DataFrame
    info: dict[str, Any]
    folder: Path | None

    def __repr__(self) -> str:
        return f"<Emulator of {len(self.runs)} runs over {short_list(self._fit.inputs)}>"

    def _repr_html_(self) -> str:
        ranges = [(name, *ends) for name, ends in self._fit.inputs.items()]
        table = pd.DataFrame(ranges, columns=["input", "low", "high"])
        return notebook_html(self, "The range over which each input was fitted", table)

    def predict(self, inputs: Mapping[str, Any] | pd.DataFrame) -> pd.DataFrame:
        """Predict the model's figures at some values of the inputs, without solving.

        Args:
            inputs: A number, or a column of numbers, for every input.

        Returns:
            The inputs and each figure, with the ends of its 95% interval as `<figure>_low` and
            `<figure>_high`. Where an input is outside the design there is a warning, and the column
            `outside` names it.

        Raises:
            InputError: An input is missing, unknown or not a number.
        """
        table, ranges = self._checked(inputs), self._fit.inputs
        beyond = pd.DataFrame({key: ~table[key].between(*ends) for key, ends in ranges.items()})
        for key in beyond.columns[beyond.any()]:
            low, high = ranges[key]
            warnings.warn(
                Notice(
                    "emulator.outside_design",
                    f"{key} is outside the design, which runs from {low:g} to {high:g}. The "
                    "prediction and its interval are untested there.",
                ),
                stacklevel=2,
            )
        outside = [", ".join(beyond.columns[row]) for row in beyond.to_numpy()]
        return table.assign(outside=outside, **self._predicted(table))

    @cached_property
    def accuracy(self) -> pd.DataFrame:
        """For each figure on the held-out runs: `variance_explained`, errors and `coverage`."""
        held, rows = self.runs[self.runs["held_out"]], []
        found = self._predicted(held)
        for figure in self._fit.kernels:
            true = held[figure].to_numpy()
            error, slack = found[figure] - true, _tolerance(true)
            within = (found[f"{figure}_low"] - slack <= true) & (
                true <= found[f"{figure}_high"] + slack
            )
            square = float((error**2).mean())
            explained = 1 - square / true.var() if np.ptp(true) > slack else np.nan
            rows.append((figure, explained, np.sqrt(square), abs(error).max(), within.mean()))
        columns = ["figure", "variance_explained", "rms_error", "worst_error", "coverage"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def _fit(self) -> _FittedKernels:
        return _FittedKernels.model_validate(self.info)

    def _checked(self, inputs: Mapping[str, Any] | pd.DataFrame) -> pd.DataFrame:
        names = list(self._fit.inputs)
        takes = f"The emulator takes {', '.join(names)}."
        if not hasattr(inputs, "items"):
            raise InputError(f"inputs must be a mapping or a DataFrame, not {inputs!r}. {takes}")
        for key in map(str, inputs.keys()):
            if key not in names:
                raise InputError(f"There is no input '{key}'.{suggest(key, names)} {takes}")
        if missing := [key for key in names if key not in inputs]:
            raise InputError(f"A value is needed for {', '.join(missing)}. {takes}")
        columns = [numbers(key, inputs[key]) for key in names]
        if len({len(column) for column in columns} - {1}) > 1 or not all(columns):
            raise InputError("Each input needs one value, or as many as the others.")
        return pd.DataFrame(dict(zip(names, np.broadcast_arrays(*columns), strict=True)))

    def _predicted(self, table: pd.DataFrame) -> dict[str, Array]:
        process.require_library()
        fitted, ranges, found = self.runs[~self.runs["held_out"]], self._fit.inputs, {}
        known, wanted = _scaled(fitted, ranges), _scaled(table, ranges)
        for figure, kernel in self._fit.kernels.items():
            values = fitted[figure].to_numpy()
            mean, half = np.full(len(table), values.mean()), np.zeros(len(table))
            if kernel:
                mean, half = process.predict(kernel, known, values, wanted)
            least = 0.0 if figure in _NEVER_NEGATIVE else -np.inf
            for end, each in (("", mean), ("_low", mean - half), ("_high", mean + half)):
                found[figure + end] = np.maximum(each, least)
        return found


def _scaled(table: pd.DataFrame, ranges: Ranges) -> Array:
    low, high = np.array(list(ranges.values())).T
    return np.asarray(2 * (table[list(ranges)].to_numpy() - low) / (high - low) - 1)


def _tolerance(values: Array) -> float:
    return _LEVEL_FIGURE * max(float(abs(values).max()), 1.0)


def checked_inputs(given: Mapping[str, Sequence[float]]) -> Ranges:
    """The range of each of an emulator's inputs, as two rising numbers. Any other is refused."""
    if not given:
        raise InputError("An emulator needs an input, such as --vary prices.milk=0.7:1.3.")
    ranges = {}
    for key, each in given.items():
        ends = numbers(key, each)
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"{key}: a range is LOW:HIGH, in rising order.")
        ranges[key] = (ends[0], ends[1])
    return ranges


def emulator_design(job: Job, ranges: Ranges, runs: int, held_out: int, seed: int) -> Design:
    """A scrambled Halton sequence to fit on, and then independent random points to test on."""
    from scipy.stats import qmc  # It is slow to import, and a sweep has no need of it.

    if not len(ranges) + 3 <= runs <= _MOST_RUNS:
        raise InputError(f"runs must be from {len(ranges) + 3} to {_MOST_RUNS:,}, not {runs}.")
    if not _LEAST_HELD_OUT <= held_out <= _MOST_RUNS:
        raise InputError(
            f"held-out must be from {_LEAST_HELD_OUT} to {_MOST_RUNS:,}, not {held_out}."
        )
    name, scenario = one_scenario(job)
    for key, ends in ranges.items():
        check_input(key, scenario)
        for end in ends:
            with_inputs(scenario, f"{key} = {end:g}", {key: end})
    fitted = qmc.Halton(len(ranges), seed=stream(seed, "fitted")).random(runs)
    tested = stream(seed, "held out").random((held_out, len(ranges)))
    values = qmc.scale(np.vstack([fitted, tested]), *zip(*ranges.values(), strict=True))
    points = (dict(zip(ranges, row, strict=True)) for row in values.tolist())
    return Design(job.baseline.settings, name, scenario, ({}, *points))


def fit_emulator(
    results: TrialResults, ranges: Ranges, runs: int, info: dict[str, Any], folder: Path | None
) -> Emulator:
    """Fits an emulator on the first `runs` trials, and stores it if there is a folder."""
    table = results.trial_table().iloc[1:].reset_index(drop=True)
    table = table.assign(held_out=table.index >= runs)[[*ranges, "held_out", *FIGURES]]
    inputs, kernels = _scaled(table[:runs], ranges), {}
    for figure in FIGURES:
        values = table[figure].to_numpy()[:runs]
        moves = np.ptp(values) > _tolerance(values)
        kernels[figure] = process.fit(inputs, values) if moves else None
    fit = _FittedKernels(inputs=ranges, kernels=kernels).model_dump(mode="json")
    emulator = Emulator(table, info | fit, folder)
    if folder:
        tables = map(as_csv, (table, emulator.accuracy, results.farms))
        write_folder(
            folder, EMULATOR, dict(zip(EMULATOR.files, tables, strict=True)), emulator.info
        )
    return emulator


def open_emulator(folder: Path) -> Emulator:
    """The emulator in a folder, unless the folder is damaged."""
    info, path = open_folder(folder, EMULATOR), folder / "runs.csv"
    try:
        fit = _FittedKernels.model_validate(info)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(f"{folder / EMULATOR.info}: is damaged at {place}.") from error
    lengths = {len(kernel.lengths) for kernel in fit.kernels.values() if kernel}
    if lengths - {len(fit.inputs)} or any(low >= high for low, high in fit.inputs.values()):
        raise InputError(f"{folder / EMULATOR.info}: is damaged at inputs.")
    columns = dict.fromkeys(fit.inputs, float) | {"held_out": str}
    try:
        runs = read_csv(path, columns | dict.fromkeys(fit.kernels, float))
        runs["held_out"] = [_HELD_OUT[cell] for cell in runs["held_out"]]
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: is missing or damaged: {error}") from error
    complete = len(runs) + 1 == info.get("trials") and runs["held_out"].nunique() == 2
    if not (complete and np.isfinite(runs.to_numpy(dtype=float)).all()):
        raise InputError(f"{path}: is damaged, as some of its runs are missing.")
    return Emulator(runs, about_results(info), folder)
