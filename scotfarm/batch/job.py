"""Everything that is settled before the first farm is solved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter

from scotfarm import data
from scotfarm.batch.figures import Figures
from scotfarm.batch.lever_checks import aim_levers
from scotfarm.errors import InputError
from scotfarm.market.paths import PricePaths, PriceSources, is_todays_market
from scotfarm.model.accounts import price_multipliers
from scotfarm.model.rates import ByLand, Rates, Stance
from scotfarm.risk.history import history, read_records
from scotfarm.scenario.load import BASELINE, Changes, Scenarios, numeric_setting, read_scenarios
from scotfarm.scenario.names import LEASED
from scotfarm.scenario.no_effect import no_effect_warnings
from scotfarm.scenario.risk import Risk, type_key
from scotfarm.scenario.settings import Settings
from scotfarm.spacsys.sites import SiteFolders, Sites
from scotfarm.survey.complete import model_values
from scotfarm.survey.reading.read import read_survey
from scotfarm.survey.records import Record, Survey
from scotfarm.tables.read import TableSource
from scotfarm.tables.table import by_value
from scotfarm.tables.text import plain_name

# For each of a record's cohorts: shares of it, and the hectares that each of their farms gains
Leases = tuple[tuple[tuple[float, ByLand], ...], ...]


@dataclass(frozen=True)
class Scenario:
    name: str
    settings: Settings
    paths: PricePaths
    rates: Rates  # Before any lever
    record_settings: Settings
    fit: str  # The first scenario with the same year 1
    matrix: str  # The first scenario with the same matrix, levers aside
    targets: dict[str, frozenset[int]]  # For each lever that has a target, the rows that meet it
    sites: Sites | None
    rents: Mapping[str, ByLand] = field(default_factory=dict)  # By region, once cleared
    leases: Mapping[int, Leases] = field(default_factory=dict)  # By row, once cleared

    @property
    def steered(self) -> bool:
        """Whether more than risk can set a farmer's stance."""
        return self.settings.land.market != "off" or self.settings.calibration.method != "none"

    def rents_in(self, region: str) -> ByLand:
        land = self.settings.land
        if land.market == "off":
            return Stance().rents
        if region in self.rents:
            return self.rents[region]
        usual = model_values(self.settings) | self.settings.parameters
        return tuple(land.rent_gbp_ha.get(each, usual[f"land.{each}_rent"]) for each in LEASED)


def region_of(record: Record) -> str:
    return plain_name(record.text.get("region", ""))


@dataclass
class Trace:
    """Of one scenario's feedback."""

    shares: dict[str, float]  # Of UK supply, by commodity
    gaps: list[float] = field(default_factory=list)  # The widest in each round
    rows: list[tuple[object, ...]] = field(default_factory=list)


@dataclass(frozen=True)
class Job:
    scenarios: tuple[Scenario, ...]  # Those to solve
    baseline: Scenario  # It says what each farm was like in year 1, even if it is not solved.
    own_crops: tuple[str, ...]
    figures: Figures
    warnings: tuple[str, ...]
    hashes: dict[str, str]  # Of every input file
    minds_risk: bool  # Whether any farm may
    budgets: dict[str, dict[str, object]] = field(default_factory=dict)  # By scenario, once found
    feedback: dict[str, Trace] = field(default_factory=dict)  # By scenario, once settled
    # When engines are compared: by scenario and engine, its `name` here, or why it was `refused`
    engines: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)
    # If many inputs move at once, a new matrix is solved sooner from its own steady state.
    near_baseline: bool = True
    overridden: tuple[str, ...] = ()  # The warnings of scenarios' keys that --set replaces

    def require_same_files(self, hashes: Mapping[str, str]) -> None:
        """For files that a long job reads again."""
        for file, digest in hashes.items():
            if self.hashes.get(file, digest) != digest:
                raise InputError(f"{file} was changed during the run. Run the command again.")

    def stem(self, name: str) -> str:
        """The name by which a file of prices or drivers knows one of its scenarios."""
        stems = {e.get("name"): stem for stem, own in self.engines.items() for e in own.values()}
        return stems.get(name, name)


_SHARED = {
    "farms settings": attrgetter("farms"),
    "risk.history and risk.detrend": attrgetter("risk.history", "risk.detrend"),
}


def with_start_year(loaded: dict[str, Settings]) -> dict[str, Settings]:
    """Every scenario with the baseline's start_year."""
    start = loaded[BASELINE].first_year
    for name, given in loaded.items():
        if given.start_year not in (None, start):
            raise InputError(f"Scenario '{name}': start_year must be the baseline's, {start}.")
    return {name: given.model_copy(update={"start_year": start}) for name, given in loaded.items()}


def plan_job(
    farms: TableSource, scenarios: Scenarios, overrides: Changes | None
) -> tuple[Job, Survey]:
    given, overridden = read_scenarios(scenarios, overrides)
    loaded = with_start_year(given)
    survey = survey_for(farms, loaded)
    return with_setting_warnings(job_for(loaded, survey), overridden), survey


def with_setting_warnings(job: Job, overridden: list[str]) -> Job:
    """With the warnings that are about the call as a whole, and not about one scenario alone."""
    idle = no_effect_warnings({each.name: each.settings for each in job.scenarios})
    warnings = (*overridden, *idle, *job.warnings)
    return replace(job, warnings=warnings, overridden=tuple(overridden))


def survey_for(farms: TableSource, loaded: dict[str, Settings]) -> Survey:
    for name, settings in loaded.items():
        for shared, part in _SHARED.items():
            if part(settings) != part(loaded[BASELINE]):
                raise InputError(f"Scenario '{name}': {shared} must be the baseline's. Use --set.")
    survey = read_survey(farms, loaded)
    if loaded[BASELINE].budget.rate:
        raise InputError(
            "The baseline cannot have a budget. Put it in a scenario, and not in --set."
        )
    return survey


def with_scenario(job: Job, survey: Survey, name: str, settings: Settings) -> Job:
    """With other settings for one of its scenarios. Under feedback, only that moves its prices."""
    loaded = {each.name: each.settings for each in job.scenarios} | {name: settings}
    paths = {each.name: each.paths for each in job.scenarios}
    if not (settings.market.feedback and name in paths):
        paths[name] = PriceSources().paths(job.stem(name), settings)
    again = job_for(loaded, survey, paths)
    job.require_same_files(again.hashes)
    return replace(job, scenarios=again.scenarios)


def with_paths(job: Job, paths: Mapping[str, PricePaths]) -> Job:
    """With other prices for some of its scenarios."""

    def moved(each: Scenario) -> Scenario:
        own = paths[each.name]
        return replace(each, paths=own, rates=Rates(price_multipliers(each.settings, own)))

    return replace(job, scenarios=tuple(moved(s) if s.name in paths else s for s in job.scenarios))


def job_for(
    loaded: dict[str, Settings], survey: Survey, known: dict[str, PricePaths] | None = None
) -> Job:
    risk = loaded[BASELINE].risk
    past = read_records(risk.history, survey.own_crops)
    sources, figures = PriceSources(), Figures(survey.own_crops, history(past, risk.detrend))
    hashes, site_folders = {**survey.hashes, **past.hashes}, SiteFolders(survey)
    warnings = [*survey.warnings, *_uprating_warnings(survey.years, loaded[BASELINE].first_year)]
    planned: list[Scenario] = []
    fits, matrices = dict[str, str](), dict[str, str]()
    for name, settings in loaded.items():
        paths = known[name] if known and name in known else sources.paths(name, settings)
        try:
            if settings.budget.rate:
                numeric_setting(settings, settings.budget.rate)
            targets, doubts = aim_levers(settings, survey, figures)
            sites = site_folders.sites(settings)
        except InputError as error:
            raise InputError(f"Scenario '{name}': {error}") from error
        doubts += _other_doubts(settings, loaded[BASELINE], survey)
        hashes |= paths.file_hashes | (sites.hashes if sites else {})
        warnings += sites.warnings if sites else ()
        warnings += _window_warnings(settings)
        warnings += [*paths.warnings, *(f"Scenario '{name}': {doubt}." for doubt in doubts)]
        record = settings.for_record_year()
        planned.append(
            Scenario(
                name,
                settings,
                paths,
                Rates(price_multipliers(settings, paths)),
                record,
                fit=fits.setdefault(record.model_dump_json(), name),
                matrix=matrices.setdefault(settings.for_matrix().model_dump_json(), name),
                targets=targets,
                sites=sites,
            )
        )
    minds_risk = (
        any(by_value(survey.text["risk_group"])[0]) if "risk_group" in survey.text else False
    )
    minds_risk |= any(each.risk != Risk() for each in loaded.values())
    distinct = tuple(dict.fromkeys(warnings))
    return Job(tuple(planned), planned[0], survey.own_crops, figures, distinct, hashes, minds_risk)


def _other_doubts(settings: Settings, baseline: Settings, survey: Survey) -> Iterator[str]:
    if settings.risk.shares_by_type:
        types = by_value(survey.text["farm_type"])[0] if "farm_type" in survey.text else []
        for name in settings.risk.shares_by_type:
            if type_key(name) not in map(type_key, types):
                yield f"risk.shares_by_type finds no farm of type '{name}'"
    if settings.spacsys.inputs and not baseline.spacsys.inputs:
        yield (
            "the baseline has no spacsys.inputs, so the whole gap between the tables and the "
            "default yields counts as a change"
        )
    if settings.calibration != baseline.calibration:
        yield "its calibration is not the baseline's, so its change is not a policy's effect"
    yield from engine_doubts(settings, baseline)
    if settings.market.feedback and settings is not baseline:
        if settings.calibration.method == "none":
            yield (
                "feedback without calibration lets the farms' jumps move prices. "
                "Use --set calibration.method=pmp"
            )
        if settings.market.shocks != baseline.market.shocks:
            yield "with feedback, market.shocks does not reach the farms' share of supply"


def engine_doubts(settings: Settings, baseline: Settings) -> Iterator[str]:
    if settings.market.engine != baseline.market.engine and not is_todays_market(baseline):
        yield (
            "the baseline moves the market under another engine, so the gap between the engines "
            "counts as a change"
        )


def _window_warnings(settings: Settings) -> Iterator[str]:
    if settings.window[1] == settings.years:
        yield (
            f"The window includes the last year, {settings.calendar[-1]}, when farms sell all "
            "their young cattle and may keep extra ewe lambs. That can distort income greatly. "
            "Raise years, or end the window sooner."
        )


def _uprating_warnings(record_years: set[int], start: int) -> Iterator[str]:
    for known, how in (
        (
            data.observed_years(),
            "Farm prices are observed from {} to {}. Money moves only with general inflation",
        ),
        (data.deflator_years(), "The deflator runs from {} to {}. Money does not move at all"),
    ):
        if outside := sorted({*record_years, start}.difference(known)):
            years = ", ".join(map(str, outside))
            yield f"{how.format(known[0], known[-1])} between there and {years}."
