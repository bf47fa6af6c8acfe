"""Checks the columns and titles that a site table has beyond those that are read."""

import re
from collections.abc import Sequence

from scotfarm.errors import InputError
from scotfarm.notices import Notice
from scotfarm.tables.columns import Columns

REMARKS = ("source", "note")
_REMARK_COLUMNS = (*REMARKS, "comment", "remark")
_POWERS = str.maketrans("\u207b\u2212\u00b9\u00b2", "--12")
_STATEMENT = re.compile(
    r"^(?:notes?: )?(?:all )?(?:yields?|figures|values|growth) (?:are|is) (?!.*\b(?:from|not)\b)",
    re.I,
)

# Other names for an optional column, which would leave its default in force
_OTHER_NAMES = {
    "nitrogen_kg_ha": (
        r"(total_|applied_)?(n|nitrogen|fert[a-z]*|kg_?n)(?![a-z\d])"
        r"(?!.*(leach|loss|uptake|offtake|content|fix|emi))|rate$|treatment"
    ),
    "year": r"(\w+_)?(years?|yr|season|period|decade)$|harvest(_date)?$|date$",
    "soil": r"soil_?(type|class|name|series|group|texture|id)|texture",
    "cuts": r"(\w+_)?cuts?(_n\w*)?$",
    "last_cut": r"(last|final)_?cut|cut_(date|month)",
}
# These say what the figures are, which only the unit may do.
_OF_THE_FIGURES = re.compile(
    r"(\w+_)?(units?|uom|basis|scale|multiplier|factor)$|units?_|moisture|(dm|dry_?matter)(?![a-z])"
    r"|(variable|measure|element|indicator|statistic|metric|per)$"
)
_MEASURE = re.compile(
    r"\b(dry matter|dm|fresh weight|cumulative|per (day|acre)|acres?|(t|kg|g) ?(dm)?/ ?(ha|ac|m2)"
    r"|change|anomaly|difference)\b|%",
    re.I,
)


def check_extra_columns(table: Columns, known: Sequence[str]) -> list[Notice]:
    """Warn of the columns that are not read, and refuse one that bears on the figures."""
    extra = {name: header for name, header in table.headers.items() if name not in known}
    for name, header in extra.items():
        cells = set(table.text(name)) - {""}
        if not cells or name.startswith(_REMARK_COLUMNS):
            continue
        for column, pattern in _OTHER_NAMES.items():
            dated = column == "year" and "date" in known and "date" in table
            if column in known and column not in table and not dated and re.match(pattern, name):
                raise InputError(
                    f"{table.file}: unknown column '{header}'. Did you mean '{column}'? If not, "
                    "remove it."
                )
        stated = any(_MEASURE.match(cell) for cell in cells)
        if "unit" in known and (_OF_THE_FIGURES.match(name) or stated):
            raise InputError(
                f"{table.file}: column '{header}' seems to say what the figures are, which only "
                "'unit' may do. Make the figures agree with 'unit', and remove the column."
            )
    names = ", ".join(f"'{header}'" for header in extra.values())
    return (
        [Notice("sites.columns_ignored", f"{table.file}: these columns are ignored: {names}.")]
        if extra
        else []
    )


def check_titles(table: Columns) -> list[Notice]:
    """Refuse a title or a sheet's name that the column of units contradicts, and warn of a note.

    A note may be about anything, so it stops the run only if it says what the figures are.
    """
    if "unit" not in table:
        return []
    units = {standard_unit(unit) for unit in table.text("unit")}
    notes = [text for _, text in table.table.footnotes]
    titles = [*(text for _, text in table.table.titles), table.table.sheet]
    for title in (*titles, *filter(_STATEMENT.search, notes)):
        if said := _contradiction(title, units):
            raise InputError(
                f"{table.file}: the {'note' if title in notes else 'title or sheet'} '{title}' "
                f"says '{said}', but the column 'unit' does not. Make the two agree."
            )
    for name in table.headers:
        notes += table.text(name) if name.startswith(_REMARK_COLUMNS) else []
    doubts = {said: note for note in dict.fromkeys(notes) if (said := _contradiction(note, units))}
    return [
        Notice(
            "sites.note_overruled",
            f"{table.file}: the note '{note}' says '{said}', but the figures are read as the "
            "column 'unit' says.",
        )
        for said, note in doubts.items()
    ]


def _contradiction(title: str, units: set[str]) -> str:
    """The words of a title or note that give a measure which none of these units has."""
    text = re.sub(r"100 ?% ?(dm|dry matter)|(?<![\d.])0 ?% ?moisture", "dry matter", title.lower())
    text = re.sub(r"climate change|\d+ ?% ?(moisture|dm|dry matter)?", "", text)
    for found in _MEASURE.finditer(text):
        said = found[0].replace(" ", "")
        if said == "freshweight":
            agrees = not all("dm" in unit for unit in units)
        else:
            said = {"drymatter": "dm", "perday": "/d"}.get(said, said)
            rate = "kg/ha" in said and re.search(r"\bn\b|nitrogen", text)
            agrees = bool(rate) or any(said in u or said in u.replace("dm", "") for u in units)
        if not agrees:
            return found[0]
    return ""


def standard_unit(cell: str) -> str:
    """A unit in one spelling, so that 'tonnes DM ha-1' is tdm/ha."""
    unit = re.sub(r"^tonnes?", "t", re.sub(r"[\s^]", "", cell.lower()).translate(_POWERS))
    return re.sub(r"(ha|day|d)-1", r"/\1", unit).replace("m-2", "/m2")
