"""Ways to read a report's page and workbook, and a run that has both."""

import re
import zipfile
from functools import cache
from html.parser import HTMLParser
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl

import scotfarm

MARKUP = "<script>alert(1)</script>"
_SCRATCH = TemporaryDirectory()


@cache
def sample_run():
    """Fifty farms of every type in six scenarios, with awkward names. Copy it to change it."""
    farms = scotfarm.synthetic(50, seed=3)
    farms["farm_type"] = farms["farm_type"].replace({"cereals": MARKUP, "mixed": "=1+1"})
    farms["region"] = ["<r>&</r>", "{=1+1}"] * 25
    scheme = {"kind": "land_scheme", "gbp_ha": 900, "most_share": 0.2}
    scenarios = {
        "no-bps": {"support.scale.bps": 0},
        "carbon": {"carbon.price_gbp_t": 80, "carbon.scope": "whole_farm"},
        "trees": {"levers": {"trees": scheme}},
        "=no-lfass": {"support.scale.lfass": 0},
        "<b>tariffs": {"trade.imports_from_eu": "mfn"},
    }
    settings = {"years": 6, "window": [3, 5]}
    return scotfarm.run(farms, scenarios, settings=settings, out=Path(_SCRATCH.name, "run"))


class Page(HTMLParser):
    """`tables` has each caption's body rows, as the text of their cells."""

    def __init__(self, folder):
        super().__init__()
        self.tables, self.tags, self.words, self._open = {}, [], "", []
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag not in ("meta", "link"):
            self._open.append(tag)
        if "tbody" in self._open and tag == "tr":
            self._rows.append([])
        elif "tbody" in self._open and tag in ("th", "td"):
            self._rows[-1].append("")

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, text):
        if not {"script", "style"} & {*self._open}:
            self.words += text
        if "summary" in self._open:
            self._rows = self.tables[text] = []
        elif "tbody" in self._open and {"th", "td"} & {*self._open}:
            self._rows[-1][-1] += text


def workbook_tables(folder):
    """By caption: the header, and then the rows, as cells."""
    return _tables_in((folder / "report.xlsx").read_bytes())


@cache
def _tables_in(content):
    tables = {}
    for sheet in openpyxl.load_workbook(BytesIO(content)).worksheets[1:]:
        rows, paragraphs = None, {each.min_row for each in sheet.merged_cells.ranges}
        for cells in sheet.iter_rows():
            if re.match(r"Table \d", str(cells[0].value)):
                rows = tables[cells[0].value] = []
            elif cells[0].value is None or cells[0].row in paragraphs:
                rows = None
            elif rows is not None:
                rows.append(cells[: len(rows[0])] if rows else [c for c in cells if c.value])
    return tables


class Workbook:
    def __init__(self, folder):
        self.tables = workbook_tables(folder)

    def table(self, title):
        """By the name of each row and then of each column, for the one table with these words."""
        ((header, *rows),) = (rows for caption, rows in self.tables.items() if title in caption)
        names = [re.sub(r" \(.*\)$", "", cell.value) for cell in header[1:]]
        return {
            first.value: dict(zip(names, (cell.value for cell in cells), strict=True))
            for first, *cells in rows
            if any(cell.value is not None for cell in cells)
        }

    def numbers(self):
        cells = (cell.value for rows in self.tables.values() for row in rows for cell in row)
        return [value for value in cells if isinstance(value, int | float)]


def everything(folder):
    with zipfile.ZipFile(folder / "report.xlsx") as book:
        parts = [book.read(name) for name in book.namelist()]
    return b"".join([(folder / "report.html").read_bytes(), *parts]).decode()


def holds(folder, book, value):
    """Whether either file has this number, with either sign."""
    page = (folder / "report.html").read_text(encoding="utf-8")
    in_page = re.search(f"[>+£\u2212]{abs(value):,.0f}[< ]", page) is not None
    return in_page or any(abs(abs(each) - abs(value)) < 0.005 for each in book.numbers())


# What is wrong with each chart, if anything.
CHARTS = """
return [...document.querySelectorAll("figure")].map((figure) => {
  const svg = figure.querySelector(":scope > svg"), faults = [];
  if (!svg) return ["not drawn"];
  const frame = svg.getBoundingClientRect();
  const marks = svg.querySelectorAll("[aria-label=bar] rect, [aria-label=line] path, circle");
  if (!marks.length || frame.height < 50) faults.push("empty");
  if (svg.innerHTML.includes("NaN")) faults.push("NaN");
  if (Math.abs(frame.width - svg.viewBox.baseVal.width) > 1) faults.push("scaled");
  if (!figure.parentNode.querySelector("table tbody td")) faults.push("no table");
  for (const text of svg.querySelectorAll("text")) {
    const box = text.getBoundingClientRect();
    if (box.left < frame.left - 1 || box.right > frame.right + 1) faults.push(text.textContent);
  }
  const ticks = [...svg.querySelectorAll("[aria-label='x-axis tick label'] text")]
    .map((text) => text.getBoundingClientRect());
  if (ticks.some((box, at) => at && box.left < ticks[at - 1].right)) faults.push("ticks overlap");
  return faults;
});
"""
