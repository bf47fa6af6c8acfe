"""Reads a folder's tables into observations, in our units."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np

from scotfarm import data
from scotfarm.data import MONTHS, Values
from scotfarm.errors import InputError, misspelt, suggest
from scotfarm.notices import Notice
from scotfarm.spacsys.extras import REMARKS, check_extra_columns, check_titles, standard_unit
from scotfarm.tables.columns import Columns
from scotfarm.tables.read import TABLE_SUFFIXES
from scotfarm.tables.text import plain_name

Place = tuple[str, str]  # A site and a soil
# By kg of nitrogen, and then by year. A table without years has the year None.
Response = dict[float, dict[int | None, tuple[float, ...]]]
_Key = tuple[Place, str, float, int | None]  # With what is grown, its nitrogen and the year

TABLES = ("sites", "crop_yields", "grass_growth", "grass_cuts", "rotations")
_PLACE = ("site", "soil")
_SHARED = (*_PLACE, "nitrogen_kg_ha", "year", "unit", "source", "note")
_TONNES_A_HECTARE = {"t/ha": 1.0, "kg/ha": 1e-3, "g/m2": 1e-2}
_NOT_A_CROP = ("grass", "ley", "fallow")
_MOST_YIELD = {"crop": 120.0, "grass": 30.0}  # t/ha; any more is a slip of the unit
_LEAST_YIELD = 0.2


@dataclass
class Observed:
    """All that the tables say of one site and soil."""

    responses: dict[str, Response] = field(default_factory=dict)  # By crop or use of grass
    last_cuts: dict[str, int] = field(default_factory=dict)  # The month, by use of grass
    rotations: list[list[str]] = field(default_factory=list)


class Folder:
    """A folder of site tables, read and checked, with its observations by site and soil."""

    def __init__(self, path: Path, values: Values) -> None:
        self.files, self._values = _find_tables(path), values
        self.observed: dict[Place, Observed] = {}
        self.hashes: dict[str, str] = {}
        self.warnings: list[Notice] = []
        self.first_rows: dict[str, dict[Place, str]] = {}  # Where each place is, by table
        if unread := _other_tables(path, self.files):
            self.warnings.append(
                Notice(
                    "sites.files_not_read",
                    f"{path}: these files are not read: {', '.join(unread)}.",
                )
            )
        readers = (self._crop_yields, self._grass_growth, self._grass_cuts, self._rotations)
        for name, read in zip(TABLES[1:], readers, strict=True):
            if name in self.files:
                read()

    def open(
        self, name: str, *known: str, required: tuple[str, ...], others: bool = False
    ) -> Columns:
        """Read one of the tables. With `others`, the caller deals with the columns not `known`."""
        required = ("site", *required)
        table = Columns(self.files[name], known, required=required, others=True, remarks=REMARKS)
        self.hashes[table.file] = table.table.sha256
        self.warnings += [note.in_file(table.file) for note in table.table.notes]
        if not others:
            self.warnings += check_extra_columns(table, known)
            self.warnings += check_titles(table)
        for index, site in enumerate(table.text("site")):
            if not site:
                raise table.error("site", index, "is empty")
        first_rows = self.first_rows[name] = {}
        for row, place in zip(table.table.rows.tolist(), places(table), strict=True):
            first_rows.setdefault(place, f"{table.file}, row {row}")
        return table

    def _at(self, place: Place) -> Observed:
        return self.observed.setdefault(place, Observed())

    def _rows(
        self, table: Columns, column: str
    ) -> Iterator[tuple[Place, float, int | None, float]]:
        """Each row's place, rate of nitrogen and year, and the column's amount as it is written."""
        (amounts,) = table.numbers(column)
        # With no rates at all the defaults are meant, but a gap among rates is a slip.
        (rates,) = table.numbers("nitrogen_kg_ha", gaps=not any(table.text("nitrogen_kg_ha")))
        years = table.years(gaps=True)
        return zip(places(table), rates.tolist(), years, amounts.tolist(), strict=True)

    def _add(self, table: Columns, index: int, key: _Key, tonnes: tuple[float, ...]) -> None:
        place, owner, rate, year = key
        column = "growth" if owner == "grass" else "yield"
        most = _MOST_YIELD["crop" if owner in data.standard_crops() else "grass"]
        if not _LEAST_YIELD <= sum(tonnes) <= most:
            cause = f"gives {sum(tonnes):.4g} t/ha in the year, not {_LEAST_YIELD} to {most:g}"
            raise table.error(column, index, f"{cause}: check its unit")
        rate = self._values[f"{owner}.nitrogen"] if np.isnan(rate) else rate
        by_year = self._at(place).responses.setdefault(owner, {}).setdefault(rate, {})
        if year in by_year or (by_year and (year is None or None in by_year)):
            raise table.error(column, index, "repeats an earlier row's site, soil, rate and year")
        by_year[year] = tonnes

    def _crop_yields(self) -> None:
        table = self.open(
            "crop_yields", *_SHARED, "crop", "yield", required=("crop", "yield", "unit")
        )
        rows = zip(self._rows(table, "yield"), table.text("crop"), _units(table), strict=True)
        for index, ((place, rate, year, amount), label, (tonnes, dry, daily)) in enumerate(rows):
            crop = _crop(table, "crop", index, label)
            if daily:
                raise table.error("unit", index, "is a daily rate, and a yield is for a year")
            fresh = amount * tonnes / (self._values[f"{crop}.dry_matter"] if dry else 1.0)
            self._add(table, index, (place, crop, rate, year), (fresh,))

    def _grass_cuts(self) -> None:
        known = (*_SHARED, "use", "cuts", "last_cut", "yield")
        table = self.open("grass_cuts", *known, required=("use", "yield", "unit"))
        labels = zip(
            *map(table.text, ("use", "cuts", "last_cut")), _units(table, dry=True), strict=True
        )
        for index, (row, label) in enumerate(zip(self._rows(table, "yield"), labels, strict=True)):
            (place, rate, year, amount), (use, cuts, last, (tonnes, _, daily)) = row, label
            cuts = re.sub(r"[.,]0+$", "", cuts)
            if plain_name(use) not in ("silage", "hay"):
                raise table.error("use", index, "is not silage or hay")
            if daily:
                raise table.error("unit", index, "is a daily rate, and a yield is for a year")
            name = "hay" if plain_name(use) == "hay" else f"silage_{cuts}_cut"
            if name != "hay" and not re.fullmatch(r"[1-9]", cuts):
                raise table.error("cuts", index, "is not a number of cuts")
            if f"{name}.yield" not in self._values or (name == "hay" and cuts not in ("", "1")):
                where = f"{table.file}, row {table.table.rows[index]}"
                self.warnings.append(
                    Notice(
                        "sites.cuts_not_modelled",
                        f"{where}: {use} with {cuts} cuts is not modelled.",
                    )
                )
                continue
            self._add(table, index, (place, name, rate, year), (amount * tonnes,))
            if last:
                months = self._at(place).last_cuts
                if months.setdefault(name, _month(table, "last_cut", index, last)) != _month(
                    table, "last_cut", index, last
                ):
                    raise table.error("last_cut", index, "is not that of the site's earlier rows")

    def _grass_growth(self) -> None:
        known = (*_SHARED, "date", "month", "growth")
        table = self.open("grass_growth", *known, required=("growth", "unit"))
        if ("date" in table) == ("month" in table):
            raise InputError(f"{table.file}: needs a column 'date' or 'month', and not both.")
        by_day = "date" in table
        seen: dict[_Key, dict[tuple[int, int], float]] = {}
        first_rows: dict[_Key, int] = {}
        when = table.text("date" if by_day else "month")
        rows = zip(self._rows(table, "growth"), when, _units(table, dry=True), strict=True)
        for index, ((place, rate, year, amount), cell, (tonnes, _, daily)) in enumerate(rows):
            if by_day:
                year, month, day = _date(table, index, cell).timetuple()[:3]
            else:
                month, day = _month(table, "month", index, cell), 0
                amount *= _days(year, month) if daily else 1
            key = (place, "grass", self._values["grass.nitrogen"] if np.isnan(rate) else rate, year)
            first_rows.setdefault(key, index)
            if (month, day) in seen.setdefault(key, {}):
                raise table.error("date" if by_day else "month", index, "is given twice")
            seen[key][month, day] = amount * tonnes
        for key, growth in seen.items():
            # A gap would pass for no growth, and a weekly table for a seventh of it.
            for month in range(1, 13):
                for day in range(1, _days(key[3], month) + 1) if by_day else [0]:
                    if (month, day) not in growth:
                        lacks = f"{day or ''} {MONTHS[month - 1].title()}".strip()
                        cause = f"begins a year that lacks {lacks}, at '{named(key[0])}'"
                        raise table.error("growth", first_rows[key], cause)
            totals = np.bincount([month - 1 for month, _ in growth], list(growth.values()))
            self._add(table, first_rows[key], key, tuple(totals.tolist()))

    def _rotations(self) -> None:
        known = (*_PLACE, "rotation", "crop", "source", "note")
        table = self.open("rotations", *known, required=("rotation", "crop"))
        courses: dict[tuple[Place, str], list[str]] = {}
        rows = zip(places(table), table.text("rotation"), table.text("crop"), strict=True)
        for index, (place, rotation, label) in enumerate(rows):
            if plain_name(label) not in _NOT_A_CROP:
                courses.setdefault((place, rotation), []).append(_crop(table, "crop", index, label))
        for (place, _), crops in courses.items():
            self._at(place).rotations.append(crops)
        self.warnings += _split_rotations(table)


def _split_rotations(table: Columns) -> Iterator[Notice]:
    """Warnings of rotations with one row, since a slip in a rotation's name makes one."""
    keys = list(zip(places(table), table.text("rotation"), strict=True))
    for index, (place, name) in enumerate(keys):
        others = [other for at, other in dict.fromkeys(keys) if at == place and other != name]
        if others and keys.count((place, name)) == 1:
            yield Notice(
                "sites.rotation_of_one_row",
                f"{table.table.place(table.headers['rotation'], index)}: '{name}' has only "
                f"this row, so its crop may be grown every year.{suggest(name, others)}",
            )


def named(place: Place) -> str:
    """A site and its soil, as in 'lowland on peat'."""
    return " on ".join(filter(None, place))


def places(table: Columns) -> list[Place]:
    """The site and soil of each row of a table."""
    return [(plain_name(a), plain_name(b)) for a, b in zip(*map(table.text, _PLACE), strict=True)]


def _find_tables(folder: Path) -> dict[str, Path]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        raise InputError(f"spacsys.inputs: {folder}: cannot be read: {error.strerror}.") from error
    files: dict[str, Path] = {}
    for path in paths:
        name = plain_name(Path(path.name.removesuffix(".gz")).stem)
        if name in files:
            raise InputError(f"{folder}: has both {files[name].name} and {path.name}. Keep one.")
        if name in TABLES:
            files[name] = path
        elif not name.startswith((".", "~")) and (meant := misspelt(name, TABLES)):
            raise InputError(f"{path}: would be ignored. Should it be named {meant[0]}?")
    if not files.keys() - {"sites"}:
        raise InputError(f"{folder}: needs a table named one of {', '.join(TABLES[1:])}.")
    return files


def _other_tables(folder: Path, files: dict[str, Path]) -> list[str]:
    """The files in the folder that look like tables, but have none of the tables' names."""
    return sorted(
        path.name
        for path in folder.iterdir()
        if path.suffix.lower() in (*TABLE_SUFFIXES, ".gz")
        if path not in files.values() and not path.name.startswith((".", "~"))
    )


def _units(table: Columns, dry: bool = False) -> Iterator[tuple[float, bool, bool]]:
    """Tonnes a hectare in each row's unit, whether it is dry matter, and whether it is daily."""
    for index, cell in enumerate(table.text("unit")):
        found = re.fullmatch(r"(t|kg|g)(dm)?(/ha|/m2)(/day|/d)?", standard_unit(cell))
        if not found or found[1] + found[3] not in _TONNES_A_HECTARE:
            raise table.error(
                "unit", index, "is not t/ha, kg/ha or g/m2, with or without DM and /day"
            )
        if dry and not found[2]:
            raise table.error("unit", index, "must be dry matter, such as t DM/ha")
        yield _TONNES_A_HECTARE[found[1] + found[3]], bool(found[2]), bool(found[4])


def _crop(table: Columns, column: str, index: int, label: str) -> str:
    crops = data.standard_crops()
    if (crop := plain_name(label)) not in crops:
        cause = f"is not one of {', '.join(crops)}.{suggest(crop, crops)}"
        raise table.error(column, index, cause.rstrip(".?"))
    return crop


def _month(table: Columns, column: str, index: int, cell: str) -> int:
    for number, name in enumerate(MONTHS, 1):
        if cell.lower() in (name, name[:3], str(number), f"{number:02}"):
            return number
    raise table.error(column, index, "is not a month's name or number")


def _date(table: Columns, index: int, cell: str) -> date:
    try:
        return date.fromisoformat(re.sub(r"[ T]00:00:00.*", "", cell))
    except ValueError:
        raise table.error("date", index, "is not a date written as 2024-05-31") from None


def _days(year: int | None, month: int) -> int:
    return calendar.monthrange(year or 2001, month)[1]
