"""A report as its two files, the page and the workbook."""

from scotfarm.report.document.html import as_page
from scotfarm.report.document.model import Document
from scotfarm.report.document.xlsx import as_workbook
from scotfarm.store.folder import REPORTS


def rendered(document: Document) -> dict[str, bytes]:
    """The content of each file, by its name."""
    contents = (as_page(document).encode("utf-8", "replace"), as_workbook(document))
    return dict(zip(REPORTS, contents, strict=True))
