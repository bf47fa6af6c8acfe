"""Makes the two files of the report on a run."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from scotfarm.report.files import rendered
from scotfarm.report.run.contents import report
from scotfarm.report.run.source import Source
from scotfarm.report.run.study import Study
from scotfarm.store.run import RunTables


def report_files(
    run: RunTables | Path, baseline: str, by: Sequence[str], least_farms: int | None
) -> dict[str, bytes]:
    """The content of the page and the workbook, by file name, for a folder or a run in memory."""
    with closing(Source(run)) as source:
        return rendered(report(Study(source, baseline, by, least_farms)))
