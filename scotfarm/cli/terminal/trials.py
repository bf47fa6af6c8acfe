"""What `sweep`, `emulate` and `predict` print."""

from typing import Any

import pandas as pd

from scotfarm.cli.terminal.console import number, say, show_list, table
from scotfarm.report.sweep.view import ENDS, MARGIN, TITLES, TrialMean
from scotfarm.scenario.load import BASELINE
from scotfarm.trials.emulator import Emulator
from scotfarm.trials.sweep import Sweep

_ALONG_A_GRID = (MARGIN, "ghg_t_co2e", "milk_l", "suckler_cows", "ewes", "arable_ha")
_POOR = 0.9
_WARNINGS = {
    "variance_explained": f"Under {_POOR:.0%} of the variance is explained in",
    "coverage": f"The interval held in under {_POOR:.0%} of tests, so may be far too narrow, for",
}


def _title(figure: str) -> str:
    return f"{TITLES[figure][0]}, {TITLES[figure][1]}"


def show_sweep(sweep: Sweep) -> None:
    """Print a sweep's changes along its grid, or its intervals over the draws."""
    (_show_grid if sweep.info["grid"] else _show_draws)(sweep)
    _show_counts(sweep.info)
    say(f"The report is {sweep.folder}/report.html")


def _show_grid(sweep: Sweep) -> None:
    baseline, *points = sweep.trials[sweep.trials["kind"] == "central"].to_dict("records")
    keys = list(sweep.info["grid"])
    rows = [
        [
            *(f"{point[key]:.10g}" for key in keys),
            *(number(point[f] - baseline[f], TITLES[f][2], "+") for f in _ALONG_A_GRID),
        ]
        for point in points
    ]
    header = [*keys, *map(_title, _ALONG_A_GRID)]
    table("Change from the baseline, for a farm", header, rows, left=len(keys))


def _show_draws(sweep: Sweep) -> None:
    trials, groups = sweep.trials, sweep.groups
    by_type = groups[groups["by"] == "farm_type"].groupby("group")
    margins = {str(name) or "(no type)": rows[MARGIN].to_numpy() for name, rows in by_type}
    margins["All farms"] = trials[MARGIN].to_numpy()
    drawn, usual = trials["kind"] == "draw", trials["scenario"] == BASELINE
    compared, rows = not usual.all(), []
    for name, values in margins.items():
        base = values[drawn & usual]
        each = TrialMean(values[0], values[drawn & ~usual] - base if compared else base)
        cells = [number(n, sign="+" if compared else "-") for n in (each.mean, *each.ends)]
        rows.append([name, *cells, f"{each.chance_of_loss:.0%}"])
    title = f"{'Change in net' if compared else 'Net'} margin, £ a farm, over {len(base):,} draws"
    table(title, ["Farm type", "Mean", *ENDS, "Chance of loss"], rows)


def _show_counts(info: dict[str, Any]) -> None:
    say("")
    show_list("Warning", info["warnings"])
    if resumed := info["resumed_solves"]:
        say(f"Resumed: {resumed:,} farm trials were already solved.")
    counted, farms = info["counted_farms"], info["farms"]
    rest = " farms.csv lists the others, which are left out." * (counted < farms)
    say(f"{counted:,} of {farms:,} farms were solved in all {info['trials']:,} trials.{rest}")


def show_emulator(emulator: Emulator) -> None:
    """Print an emulator's accuracy on the held-out runs."""
    rows = [
        [
            _title(row["figure"]),
            "constant"
            if pd.isna(row["variance_explained"])
            else f"{row['variance_explained']:.2%}",
            *(number(row[n], TITLES[row["figure"]][2]) for n in ("rms_error", "worst_error")),
            f"{row['coverage']:.0%}",
        ]
        for row in emulator.accuracy.to_dict("records")
    ]
    header = ["For a farm", "Variance explained", "RMS error", "Worst error", "In 95% interval"]
    table(f"Accuracy on {emulator.runs['held_out'].sum():,} held-out runs", header, rows)
    _show_counts(emulator.info)
    say(f"The emulator is in {emulator.folder}")


def show_predictions(emulator: Emulator, found: pd.DataFrame, warnings: list[str]) -> None:
    """Print a table for each point that was predicted, and any warnings."""
    accuracy = [row for row in emulator.accuracy.to_dict("records") if row["figure"] in TITLES]
    for point in found.to_dict("records"):
        rows = []
        for row in accuracy:
            figure = row["figure"]
            ends = (number(point[figure + end], TITLES[figure][2]) for end in ("", "_low", "_high"))
            rows.append([_title(figure), *ends, f"{row['coverage']:.0%}"])
        title = ", ".join(f"{key} = {point[key]:.10g}" for key in emulator.info["inputs"])
        header = ["For a farm", "Predicted", "95% from", "to", "Held in tests"]
        table(title, header, rows)
    for measure, opening in _WARNINGS.items():
        if poor := [row["figure"] for row in accuracy if row[measure] < _POOR]:
            warnings = [*warnings, f"{opening} {', '.join(poor)}."]
    show_list("Warning", warnings)
