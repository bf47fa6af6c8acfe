"""A document as one page that needs no network."""

import re
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any

from jinja2 import Environment, StrictUndefined, Template

from scotfarm.report.document.model import Chart, Document, ReportSection, ReportTable, Text, shown

_SCRIPTS = ("vendor/d3.min.js", "vendor/plot.umd.min.js", "charts.js")
# A browser may end a line between the sign and the £, and a loss then reads as a gain.
_SIGNED = re.compile(r"([+\N{MINUS SIGN}]£[\d,]*\d)")


def as_page(document: Document) -> str:
    """The document as HTML, with its styles and scripts inside it."""
    return _template().render(
        document=document,
        captions=document.captions(),
        style=_asset("page.css"),
        licences=_asset("vendor/LICENSE"),
        scripts=[_asset(name) for name in _SCRIPTS],
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


@cache
def _template() -> Template:
    jinja = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    jinja.globals |= {"shown": shown, "runs": _runs, "drawing": _drawing, "zip": zip}
    jinja.globals["parted_at_sums"] = _SIGNED.split
    jinja.tests["text"] = lambda block: isinstance(block, Text)
    jinja.tests["section"] = lambda block: isinstance(block, ReportSection)
    return jinja.from_string(_asset("page.html.jinja"))


def _runs(items: list[Any], heading: str) -> list[tuple[str, list[Any]]]:
    """The items in runs of neighbours that share a heading."""
    return [(key, list(run)) for key, run in groupby(items, lambda item: getattr(item, heading))]


def _drawing(chart: Chart, table: ReportTable) -> dict[str, Any]:
    """Where in the page's table the chart's numbers are."""
    return {
        "kind": chart.kind,
        "columns": [table.columns.index(column) for column in chart.columns],
        "names": [column.title for column in chart.columns],
        "unit": chart.columns[0].unit,
        "firstRow": chart.first_row,
        "neutral": chart.neutral,
        "window": chart.window,
    }
