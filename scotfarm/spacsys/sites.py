"""Matches farms to sites, and says where the two models' assumptions disagree."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from scotfarm.data import Values, published_type
from scotfarm.errors import InputError, RecordError, misspelt, suggest
from scotfarm.notices import Notice
from scotfarm.scenario.settings import Settings
from scotfarm.spacsys.growing import CUT, Site
from scotfarm.spacsys.tables import Folder, Place, named, places
from scotfarm.spacsys.unmatched import nearest, unmatched
from scotfarm.survey.complete import model_values
from scotfarm.survey.farm import Farm, Note
from scotfarm.survey.reading.headers import model_columns
from scotfarm.survey.records import Record, Survey
from scotfarm.survey.targets import targeted
from scotfarm.tables.columns import Columns
from scotfarm.tables.table import Reading
from scotfarm.tables.text import plain_name

_OWN_COLUMNS = ("site", "soil", "stocking_lu_ha", "source", "note")


@dataclass(frozen=True)
class Sites:
    """The site that each farm is matched to, by its row in the farm file."""

    folder: str
    by_row: Mapping[int, tuple[Site, float]]  # With the stocking that was simulated, or NaN
    hashes: dict[str, str]
    warnings: tuple[Notice, ...]

    def of(self, record: Record) -> Site:
        """A farm's site. A farm with none is rejected, since default yields would mislead."""
        if record.row not in self.by_row:
            raise RecordError("", f"matches no site in {self.folder}")
        return self.by_row[record.row][0]

    def notes(self, record: Record, farm: Farm) -> Iterator[Note]:
        """Notes that name a farm's site, and warn if its stocking is far from the site's."""
        site, simulated = self.by_row[record.row]
        yield Note("default", "site", None, f"{site.name}, in {self.folder}")
        own = farm.stocking_rates[0] if farm.stocking_rates else 0.0
        if own and abs(own - simulated) > farm.values["spacsys.tolerance"] * simulated:
            rule = f"is far from its site's {simulated:g} LU/ha; the farm's is"
            yield Note("warning", "stocking", own, rule, "is far from its site's rate")


class SiteFolders:
    """The source of one job's sites, which reads each folder only once."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._read: dict[str, Sites] = {}

    def sites(self, settings: Settings) -> Sites | None:
        """The farms' sites under these settings, or None if they name no folder."""
        if not settings.spacsys.inputs:
            return None
        key = repr((settings.spacsys, settings.assumptions, settings.feed, settings.years))
        if key not in self._read:
            self._read[key] = _sites(Path(settings.spacsys.inputs), settings, self._survey)
        return self._read[key]


def _sites(path: Path, settings: Settings, survey: Survey) -> Sites:
    usual = model_values(settings)
    folder = Folder(path, usual)
    sites = {
        place: Site(named(place), observed, usual) for place, observed in folder.observed.items()
    }
    match = _by_table if "sites" in folder.files else _by_name
    by_row = dict(match(folder, sites, survey))
    used = {site.name: site for site, _ in by_row.values()}
    warnings = list(unmatched(folder, {place for place in sites if named(place) in used}))
    warnings += [
        warning.in_file(str(path))
        for name in sorted(used)
        for warning in _disagreements(used[name], settings, usual)
    ]
    return Sites(str(path), by_row, folder.hashes, (*folder.warnings, *warnings))


Matches = Iterator[tuple[int, tuple[Site, float]]]


def _by_table(folder: Folder, sites: Mapping[Place, Site], survey: Survey) -> Matches:
    """Match farms to sites by the sites table.

    The first row whose other cells are all the farm's. An empty cell matches any farm.
    """
    table = folder.open("sites", *_OWN_COLUMNS, required=(), others=True)
    columns = {plain_name(name): cells for name, cells in (survey.passed | survey.text).items()}
    wanted = _conditions(table, list(columns), survey.name, folder.warnings)
    (stocking,) = table.numbers("stocking_lu_ha", gaps=True)
    free = np.ones(len(survey.rows), dtype=bool)
    for index, place in enumerate(places(table)):
        if place not in sites:
            cause = f"with its soil is in no other table.{nearest(place, sites)}"
            raise table.error("site", index, cause.rstrip("."))
        target = {name: (cells[index],) for name, cells in wanted.items() if cells[index]}
        meets, _ = targeted(survey, target, Reading())
        for name, (value,) in target.items() if not meets.any() else ():
            # A sample may well lack a type of farm.
            known = name == "farm_type" and published_type(value)
            if not known and targeted(survey, {name: (value,)}, Reading())[1]:
                folder.warnings.append(
                    Notice(
                        "sites.row_picks_no_farm",
                        f"{table.table.place(table.headers[name], index)}: no farm has '{value}', "
                        "so the row is not "
                        f"used.{suggest(value, columns[name].unique().to_pylist())}",
                    )
                )
        for row in survey.rows[meets & free].tolist():
            yield row, (sites[place], float(stocking[index]))
        free &= ~meets


def _conditions(
    table: Columns, columns: list[str], farm_file: str, warnings: list[Notice]
) -> dict[str, list[str]]:
    """The columns that pick farms. One that the farm file lacks is ignored, if that is safe."""
    given = {name: table.text(name) for name in table.headers if name not in _OWN_COLUMNS}
    wanted = {name: cells for name, cells in given.items() if name in columns}
    rows = [{(n, c[i]) for n, c in wanted.items() if c[i]} for i in range(table.size)]
    for name in (name for name in given if name not in wanted):
        header, cells = table.headers[name], given[name]
        # Without the column, a row may take the farms that were meant for a later one.
        needed = any(cells[a] and rows[a] <= rows[b] for a, b in combinations(range(table.size), 2))
        is_selector = (
            name in model_columns() or misspelt(name, columns) or re.search("stock|soil", name)
        )
        if any(cells) and (needed or is_selector):
            raise InputError(
                f"{table.file}: {farm_file} has no column '{header}'."
                f"{suggest(name, [*columns, *_OWN_COLUMNS])} If it is not meant to pick farms, "
                "head it 'note'."
            )
        warnings.append(
            Notice(
                "sites.selector_ignored",
                f"{table.file}: column '{header}' is ignored, as the farm file lacks it.",
            )
        )
    return wanted


def _by_name(folder: Folder, sites: Mapping[Place, Site], survey: Survey) -> Matches:
    columns = {plain_name(header): cells for header, cells in survey.passed.items()}
    if "site" not in columns:
        raise InputError(
            f"spacsys.inputs has no sites table, so {survey.name} needs a column 'site'."
        )
    soils = columns["soil"].to_pylist() if "soil" in columns else [""] * len(survey.rows)
    warned = set()
    for row, site, soil in zip(
        survey.rows.tolist(), columns["site"].to_pylist(), soils, strict=True
    ):
        place = (plain_name(site), plain_name(soil))
        if found := sites.get(place) or sites.get((place[0], "")):
            yield row, (found, np.nan)
        # A site that has no soils of its own is meant for any soil.
        others = [each for each in sites if not found or (each[0] == place[0] and each[1])]
        if site and others and place not in sites and place not in warned:
            warned.add(place)
            instead = f", so '{found.name}' stands for it" if found else ""
            folder.warnings.append(
                Notice(
                    "sites.unknown_site",
                    f"{survey.name}, row {row}: '{named(place)}' is in none of the site tables"
                    f"{instead}.{nearest(place, others)}",
                )
            )


def _disagreements(site: Site, settings: Settings, usual: Values) -> Iterator[Notice]:
    responses = site.observed.responses
    for owner in responses:
        rate, default = site.usual_rate(owner), usual[f"{owner}.nitrogen"]
        if abs(rate - default) > usual["spacsys.tolerance"] * default:
            yield Notice(
                "sites.nitrogen_rate_differs",
                f"at {site.name}, the nearest rate for {owner} is {rate:g} kg N/ha, "
                f"and the default {default:g}",
            )
    offered = [*(f"silage_{n}_cut" for n in settings.feed.silage_cuts), "hay"]
    if responses.keys() & {"grass", *CUT}:
        if lacking := [name for name in ("grass", *offered) if name not in responses]:
            yield Notice(
                "sites.yields_absent",
                f"at {site.name}, the tables lack {', '.join(lacking)}, so the default "
                "yields stand",
            )
        if unused := [name for name in CUT if name in responses and name not in offered]:
            yield Notice(
                "sites.cuts_ruled_out",
                f"at {site.name}, feed.silage_cuts rules out {', '.join(unused)}",
            )
    years = [y for response in responses.values() for by_year in response.values() for y in by_year]
    dated = set(filter(None, years))
    if len(dated) > 1 and max(dated) < settings.calendar[settings.window[1] - 1]:
        yield Notice(
            "sites.years_held",
            f"at {site.name}, the tables end in {max(dated)}, and that year's yields are then held",
        )
