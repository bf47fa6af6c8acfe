"""A report as the two files that a folder of results holds."""

from scotfarm.report.document.html import as_page
from scotfarm.report.document.model import Document
from scotfarm.report.document.xlsx import as_workbook
from scotfarm.store.folder import REPORTS


def rendered(document: Document) -> dict[str, bytes]:
    contents = (as_page(document).encode("utf-8", "replace"), as_workbook(document))
    return dict(zip(REPORTS, contents, strict=True))
