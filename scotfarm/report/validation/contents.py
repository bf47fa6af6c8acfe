"""The order of the validation's page."""

from collections.abc import Iterator, Mapping
from typing import Any

from scotfarm.report.document.model import (
    Block,
    Document,
    ReportSection,
    ReportTable,
    Row,
    TableColumn,
    Text,
)
from scotfarm.report.validation.brexit import brexit
from scotfarm.report.validation.fit import base_year
from scotfarm.report.validation.hindcast import hindcast
from scotfarm.report.validation.response import responses
from scotfarm.report.validation.sensitivity import sensitivity
from scotfarm.report.validation.shown import ShownSample
from scotfarm.report.wording.changes import own_tables_in_words
from scotfarm.report.wording.synthetic import any_synthetic
from scotfarm.validation.run import ValidationResults
from scotfarm.validation.sample import Sample
from scotfarm.words import listed


def sections(trial: ValidationResults) -> dict[str, ReportSection]:
    """A section for each test that was run, by its name. Each opens with its findings."""
    sample = trial.sample
    tests: list[tuple[str, str, Any, Any]] = [
        ("fit", "The base year", base_year, trial.fit),
        ("response", "Responses to price", responses, trial.response),
        ("hindcast", "The hindcast", hindcast, trial.hindcast),
        ("brexit", "The published Brexit results", brexit, trial.brexit),
        ("sensitivity", "Assumed parameters", sensitivity, trial.sensitivity),
    ]
    made = {}
    for name, title, write, found in tests:
        if found is not None:
            shown = ShownSample(getattr(found, "sample", sample))
            least, enough = shown.threshold.least, shown.threshold.enough(shown.sample.compared)
            few = f"{title}: not shown, as fewer than {least} sample farms were solved."
            blocks = list(write(found, shown)) if enough else [Text(few, "lead")]
            made[name] = ReportSection(title, blocks)
    return made


def findings(section: ReportSection) -> list[str]:
    """The sentences that lead a test's section."""
    return [b.words for b in section.blocks if isinstance(b, Text) and b.style == "lead"]


def findings_of(page: Document) -> list[str]:
    """The sentences in the first section of a validation's report."""
    return [block.words for block in page.sections[0].blocks if isinstance(block, Text)]


def document(trial: ValidationResults, info: Mapping[str, Any]) -> Document:
    """The whole report on a validation."""
    tests = sections(trial)
    summary = []
    for name, section in tests.items():
        own = getattr(getattr(trial, name), "sample", trial.sample).own
        whose = "" if own else " (On the shipped Scottish types.)"
        summary += [Text(words + whose, "point") for words in findings(section)]
    return Document(
        "How well the model predicts",
        list(_opening(trial.sample)),
        [
            ReportSection("Findings", summary),
            *tests.values(),
            ReportSection("Notes", list(_notes(trial.sample, info))),
        ],
    )


def _opening(sample: Sample) -> Iterator[Text]:
    survey = sample.survey
    labels = [survey.text["farm_id"], *(survey.passed.get(n) for n in ("data_source", "note"))]
    if any_synthetic(cells.to_pylist() for cells in labels if cells is not None):
        yield Text(
            "Synthetic data. Some or all of the file's farms are made up, so their figures show "
            "how the model behaves. They are not evidence about real farms.",
            "warning",
        )
    if sample.settings.report.least_farms == 1:
        yield Text("Nothing is suppressed here, so it may show single farms' figures.", "warning")
    records, compared = len(sample.usable), int(sample.compared.sum())
    left = " The rest were rejected or lack a plan in some test, and are left out of every table."
    yield Text(
        f"The model is tried with and without calibration, on {compared:,} of the farm file's "
        f"{records:,} records.{left * (compared < records)}"
    )


def _notes(sample: Sample, info: Mapping[str, Any]) -> Iterator[Block]:
    points = [
        "The hindcast and the Brexit scenarios use the farm file only if all its records are of "
        "2014-15 and it has just the eight Scottish types. The assumed parameters are tried on it "
        "only if it is a few group averages.",
        "Means and totals use the survey weights. No sampling error is shown.",
    ]
    if (least := sample.settings.report.least_farms) > 1:
        points.append(
            f"A figure is shown only if it rests on at least {least} sample farms, and no smaller "
            "set could be worked out from it and the other groups. The folder's other files hold "
            "single farms' figures."
        )
    # A value, or the rest of a key, can quote a path or a farm.
    keys = (key if key.startswith("assumptions.") else key.split(".")[0] for key in sample.changes)
    if changed := list(dict.fromkeys(keys)):
        points.append(f"Settings were changed under {listed(changed)}. validation.json has them.")
    if info["own_tables"]:
        points.append(own_tables_in_words(info))
    if info["warnings"]:
        points.append("Reading the farm file gave warnings, which are in validation.json.")
    yield from (Text(point, "point") for point in points)
    facts = list(info["versions"].items())
    hashes = enumerate(info["input_sha256"].values(), 1)
    facts += [(f"SHA-256 of input file {number}", digest) for number, digest in hashes]
    yield ReportTable(
        "Versions and inputs", [TableColumn("Item"), TableColumn("Value")], [*map(Row, facts)]
    )
