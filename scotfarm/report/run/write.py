"""Makes the report on a run folder, and puts its two files there."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from scotfarm.report.document.model import Document
from scotfarm.report.files import rendered
from scotfarm.report.run.contents import report
from scotfarm.report.run.source import Source
from scotfarm.report.run.study import Study
from scotfarm.store.folder import REPORTS, add_files
from scotfarm.store.run import RUN


def report_on(folder: Path, baseline: str, by: Sequence[str], least_farms: int | None) -> Document:
    with closing(Source(folder)) as source:
        return report(Study(source, baseline, by, least_farms))


def write_files(document: Document, folder: Path) -> list[Path]:
    add_files(folder, RUN, rendered(document))
    return [folder / name for name in REPORTS]
