"""Cropping plans, with no farms."""

import json
from dataclasses import replace
from pathlib import Path

from scotfarm.api import PathLike
from scotfarm.api.arguments import checked
from scotfarm.batch.job import with_start_year
from scotfarm.batch.run import describe
from scotfarm.errors import InputError
from scotfarm.report.files import rendered
from scotfarm.report.plans.contents import plans_page
from scotfarm.risk.history import history, read_records
from scotfarm.risk.plans import read_plans
from scotfarm.risk.ranking import PlanRanking, frontier, ranking
from scotfarm.risk.returns import hectare_returns, price_risk_warnings
from scotfarm.scenario.load import BASELINE, Changes, load_scenarios
from scotfarm.scenario.settings import Settings, flatten
from scotfarm.store.folder import REPORTS, Kind, whole, write_folder
from scotfarm.store.lock import locked_for_job
from scotfarm.survey.complete import model_values
from scotfarm.tables.read import TableSource

RISK = Kind("risk", ("ranking.csv", "frontier.csv", *REPORTS))

_USED = (
    *("risk.history", "risk.detrend", "start_year"),
    *("prices.scale", "assumptions", "crops.define", "data.folder"),
)


@checked()
def rank_plans(
    plans: TableSource | None = None,
    *,
    settings: Changes | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> PlanRanking:
    """Rank cropping plans by the mean and spread of their production and gross margin.

    Args:
        plans: A file or DataFrame with columns `plan` and `<crop>_ha`; by default, the seven
            plans of the ScotFarm report.
        settings: Any of `risk.history`, `risk.detrend`, `start_year`, `prices.scale`,
            `assumptions`, `crops.define` and `data.folder`.
        out: A folder for the tables and a page. With none, nothing is written.
        overwrite: Whether to replace a ranking that is already in `out`.

    Returns:
        The plans in order of steadiness, and the efficient frontier.

    Raises:
        InputError: The plans or the history cannot be used, or a setting has no effect here.
        Interrupted: The folder could not be written.
    """
    folder = None if out is None else Path(out)
    with locked_for_job(folder, RISK, overwrite):
        result = _ranked(plans, with_start_year(load_scenarios((), settings))[BASELINE])
        if folder:
            stored = result.ranking.astype({"efficient": int})
            tables = {"ranking.csv": whole(stored), "frontier.csv": whole(result.frontier)}
            write_folder(folder, RISK, tables | rendered(plans_page(result)), result.info)
    return replace(result, folder=folder)


def _ranked(source: TableSource | None, settings: Settings) -> PlanRanking:
    own, usual = (flatten(json.loads(each.model_dump_json())) for each in (settings, Settings()))
    for key, value in own.items():
        if value != usual.get(key) and not key.startswith(_USED):
            raise InputError(
                f"{key} has no effect on cropping plans. These do: {', '.join(_USED)}."
            )
    records = read_records(settings.risk.history, settings.crops.define)
    plans = read_plans(source, records, settings.crops.define)
    past = history(records, settings.risk.detrend)
    returns = hectare_returns(plans.crops, records, past, settings, model_values(settings))
    warnings = price_risk_warnings(plans.crops, past, settings)
    info = describe({BASELINE: settings}, {**records.hashes, **plans.hashes}, warnings)
    info |= {"years": list(past.years), "prices_that_vary": list(past.prices)}
    return PlanRanking(ranking(plans, returns), frontier(plans.crops, returns), info)
