"""The example notebook runs in a real kernel."""

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support.farms import ROOT
from tests.support.reports import Page


@pytest.mark.slow
def test_the_notebook_goes_from_a_frame_through_a_row_to_a_report(tmp_path):
    book = nbformat.read(ROOT / "docs/notebook.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in book.cells)  # Stored figures would go stale.
    checks = """
        totals = run.compare(by=None, figure="synthetic_nitrogen_kg").set_index("scenario")
        assert totals.loc["less-nitrogen", "change"] < -0.1 * totals.loc["baseline", "baseline"]
        assert set(run.summary["status"]) == {"optimal"}
    """
    book.cells.append(nbformat.v4.new_code_cell(checks))
    NotebookClient(book, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    (shown,) = (cell.outputs[-1] for cell in book.cells if cell.source.endswith("\nrun"))
    assert "<table" in shown["data"]["text/html"]
    assert "named 'nitrogen'" in Page(tmp_path / "nitrogen-report").words
