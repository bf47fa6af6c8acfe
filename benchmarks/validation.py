"""Prints the tables of docs/validation.md. All the parts take about ten CPU-minutes."""

import argparse
from collections.abc import Iterable
from itertools import product
from time import process_time

import numpy as np
import pandas as pd

import scotfarm
from benchmarks.markdown import from_records
from benchmarks.plans import FARMS as TYPES
from benchmarks.sample import COSTS
from benchmarks.sample import FARMS as SAMPLE
from scotfarm import data
from scotfarm.batch.passes import Resources
from scotfarm.bundled import shipped_scenarios
from scotfarm.farm.solve import solve_farm
from scotfarm.report.document.model import ReportSection, ReportTable, TableColumn, shown
from scotfarm.report.validation import brexit, hindcast, response, sensitivity
from scotfarm.report.validation.shown import METHOD_NAMES, ShownSample
from scotfarm.report.wording.names import figure, label
from scotfarm.synth.figures import grouped
from scotfarm.validation import evidence
from scotfarm.validation import run as trial
from scotfarm.validation.evidence import METHODS
from scotfarm.validation.fit import BaseYearFit
from scotfarm.validation.response import Supply, price_changes
from scotfarm.validation.sample import Sample

_SCENARIOS = ["no-bps", "milk-down-20", "carbon-100", "wto", "liberalisation"]
_TIMED_EVERY = 10  # Farms
_FIT_TABLES = (
    ("dairy_cows", "suckler_cows", "other_cattle", "ewes"),
    ("winter_wheat_ha", "spring_barley_ha", "arable_ha", "grass_ha"),
    ("gross_margin_gbp", "net_margin_gbp", "concentrate_t_dm", "labour_hours"),
)


def read(farms=TYPES, **changes: object) -> Sample:
    return Sample.read(farms, changes, Resources())


def copied(table: ReportTable, most_rows: int | None = None) -> str:
    """A table of the page. A heading that rows share becomes a first column."""
    rows, last = [], ""
    for row in table.rows[:most_rows]:
        heading = {"": row.under * (row.under != last)} if row.under else {}
        cells = zip(row.cells, table.columns, strict=True)
        rows.append(heading | {column.name: shown(cell, column) for cell, column in cells})
        last = row.under
    return from_records(rows)


def tables_in(blocks: Iterable) -> list[ReportTable]:
    return list(ReportSection("", list(blocks)).tables())


def fit_tables(sample: Sample, fit: BaseYearFit) -> list[str]:
    def cell(name: str, kind: str) -> str:
        means = sample.mean(fit.values[name], sample.types == kind)
        return " / ".join(figure(mean) for mean in means)

    kinds = evidence.scottish_types()
    return [
        from_records([{"Type": label(k)} | {f"`{n}`": cell(n, k) for n in names} for k in kinds])
        for names in _FIT_TABLES
    ]


def at_record(name: str, fit: BaseYearFit) -> str:
    counts = (f"{fit.at_record(m).sum()} of {len(fit.at_record(m))}" for m in METHODS)
    return f"| {name} | {' | '.join(counts)} |"


def fit_of_types() -> list[str]:
    fit = trial.base_year_fit(sample := read())
    return [at_record("The eight types", fit), *fit_tables(sample, fit)]


def fit_of_sample() -> list[str]:
    fit = trial.base_year_fit(sample := read(SAMPLE))
    misses = fit.by_farm(sample.survey.labels("farm_id")).query(
        "method == 'pmp' and at_record == 0"
    )
    return [at_record("The synthetic sample", fit), *[misses.to_string()] * (len(misses) > 0)]


def response_of_types() -> list[str]:
    found = trial.supply_responses(sample := read())
    return [
        copied(table) for table in tables_in(response.responses(found, ShownSample(sample)))[:2]
    ]


def sample_curves(sample: Sample, supplies: list[Supply]) -> list[str]:
    curves = {label(each.name): each.curve(sample, "pmp") for each in supplies}
    share = TableColumn("", "%", 1, signed=True)
    along = [
        {"Own price": shown(change, TableColumn("", "%", signed=True))}
        | {name: shown(float(curve.changes[at]), share) for name, curve in curves.items()}
        for at, change in enumerate(price_changes().tolist())
    ]
    verdicts = [
        {
            "Herd or crop": name,
            "Farms": f"{each.kept('pmp').sum()}",
            "Target": f"{each.target:.2f}",
            "Elasticity": f"{curve.elasticity:.2f}",
            "Gap to target": shown(each.gap(sample), TableColumn("", "%", signed=True)),
            "Largest step": f"{curve.largest_step:.0%}",
            "Shape": response.shape(curve)[1],
            "Verdict": response.verdict(each, sample),
        }
        for each, (name, curve) in zip(supplies, curves.items(), strict=True)
    ]
    return [from_records(verdicts), from_records(along)]


def response_of_sample() -> list[str]:
    sample = read(SAMPLE)
    return sample_curves(sample, trial.supply_responses(sample, ["pmp"]))


def hindcast_scores() -> list[str]:
    found = trial.hindcast(sample := read())
    tables = tables_in(hindcast.hindcast(found, ShownSample(sample)))
    return [copied(table) for table in tables if not table.folded]


def hindcast_causes() -> list[str]:
    """What the survey's farms did that the model's could not."""
    first, last = evidence.years()[0], evidence.years()[-1]
    settings = {"start_year": first, "prices.source": "observed", "calibration.method": "pmp"}
    annual = scotfarm.run(TYPES, settings=settings | {"shadow_prices": False}).annual
    ours = annual[annual["year"] == last].set_index("farm_id")
    spent = ours["output_gbp"] + ours["support_gbp"] + ours["account_other_income_gbp"]
    then, now = pd.read_csv(TYPES, index_col="farm_id"), pd.DataFrame(grouped("accounts")).T
    real, output = data.price_change("deflator", first, last), ["crop_output_gbp"]
    output += ["livestock_output_gbp"]
    growth = {
        "Output: survey": now[output].sum(axis=1) / then[output].sum(axis=1) / real,
        "Output: model": ours["output_gbp"] / then[output].sum(axis=1),
        "Costs: survey": now[COSTS].sum(axis=1) / then[COSTS].sum(axis=1) / real,
        "Costs: model": (spent - ours["net_margin_gbp"]) / then[COSTS].sum(axis=1),
    }
    share = TableColumn("", "%", signed=True)
    rows = [
        {"Type": label(kind)}
        | {name: shown(float(each[kind]) - 1, share) for name, each in growth.items()}
        for kind in evidence.scottish_types()
    ]
    return [from_records(rows)]


def published_brexit() -> list[str]:
    found = trial.brexit(sample := read())
    return [copied(table) for table in tables_in(brexit.brexit(found, ShownSample(sample)))]


def assumptions() -> list[str]:
    found = trial.sensitivity(sample := read(), trial.assumed())
    tables = tables_in(sensitivity.sensitivity(found, ShownSample(sample)))
    return [copied(table, sensitivity.LEADING) for table in tables]


def speed() -> list[str]:
    """Only the farms are timed, as the market and the report cost both methods the same."""
    sample = read(pd.read_csv(SAMPLE)[::_TIMED_EVERY])
    scenarios = {name: {"extends": str(shipped_scenarios()[name])} for name in _SCENARIOS}
    paths = {each.name: each.paths for each in sample.job({}, scenarios).scenarios}
    records, rows = list(sample.survey.records), []
    for shadow_prices in (True, False):
        ways = ({"calibration.method": m, "shadow_prices": shadow_prices} for m in METHODS)
        jobs = [sample.job(way, scenarios, paths) for way in ways]
        solve_farm(jobs[-1], records[0])  # So that neither side pays for filling the caches
        seconds = np.zeros(len(jobs))
        for record, (at, job) in product(records, enumerate(jobs)):
            started = process_time()
            outcomes = solve_farm(job, record).outcomes.values()
            seconds[at] += process_time() - started
            assert all(each.status == "optimal" for each in outcomes), record.farm_id
        times = zip(METHOD_NAMES.values(), 1000 * seconds / len(records), strict=True)
        rows.append(
            {"Shadow prices": "With" if shadow_prices else "Without"}
            | {f"{name}, CPU ms a farm": f"{own:.0f}" for name, own in times}
            | {"Times as long": f"{seconds[1] / seconds[0]:.2f}"}
        )
    return [from_records(rows)]


PARTS = {
    "fit": fit_of_types,
    "sample-fit": fit_of_sample,
    "response": response_of_types,
    "sample-response": response_of_sample,
    "hindcast": hindcast_scores,
    "causes": hindcast_causes,
    "brexit": published_brexit,
    "assumptions": assumptions,
    "speed": speed,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validation", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    for part in chosen:
        print(*PARTS[part](), sep="\n\n", end="\n\n", flush=True)
