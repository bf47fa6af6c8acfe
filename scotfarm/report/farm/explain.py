"""Everything that a run holds about one farm."""

from dataclasses import dataclass

import pandas as pd

from scotfarm.errors import InputError, suggest
from scotfarm.report.farm.story import account_changes, farm_story, steering_story
from scotfarm.report.wording.changes import changes_in_words
from scotfarm.scenario.load import BASELINE
from scotfarm.store.run import Run


@dataclass(frozen=True, eq=False)
class Explanation:
    """One farm. `figures` has a row a figure: year 1, and then each scenario's window mean."""

    figures: pd.DataFrame
    annual: pd.DataFrame
    shadow_prices: pd.DataFrame
    completion: pd.DataFrame
    problems: pd.DataFrame
    changes: pd.DataFrame  # By scenario and account line: at the old plan, and from adapting
    story: dict[str, list[str]]  # By scenario


def explain_farm(run: Run, farm_id: str) -> Explanation:
    def own(table: str) -> pd.DataFrame:
        return run.select(table, farm_id=farm_id)

    annual = own("annual")
    if annual.empty:
        nearest = suggest(farm_id, run.select("summary", ["farm_id"])["farm_id"].unique())
        raise InputError(f"The run has no farm '{farm_id}'.{nearest}")
    names = list(annual.columns[list(annual.columns).index("gross_margin_gbp") :])
    first = annual[(annual["model_year"] == 1) & (annual["scenario"] == BASELINE)].head(1)
    means = own("summary").drop_duplicates("scenario")
    figures = pd.concat([first[names], means[names]]).T
    figures.columns = pd.Index(["year 1", *means["scenario"]])
    figures = figures[figures.fillna(0).ne(0).any(axis=1)]
    by_scenario, shadow_prices = means.set_index("scenario"), own("shadow_prices")
    changes = account_changes(
        by_scenario, own("old_plan").drop_duplicates("scenario").set_index("scenario")
    )
    groups = own("risk_groups")
    story = {
        name: [
            *(changes_in_words(run.info, name, BASELINE) if name != BASELINE else ()),
            *farm_story(name, by_scenario, changes, shadow_prices),
            *steering_story(name, by_scenario, groups, run.land_market, run.info["settings"][name]),
        ]
        for name in by_scenario.index
    }
    return Explanation(
        figures, annual, shadow_prices, own("completion"), own("problems"), changes, story
    )
