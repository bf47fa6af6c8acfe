"""The market model alone, in each scenario, and the folder that holds its results."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scotfarm.batch import results
from scotfarm.batch.job import with_start_year
from scotfarm.batch.run import describe
from scotfarm.display import notebook_html, short_list
from scotfarm.errors import InputError
from scotfarm.farm.prepare import engine_warnings
from scotfarm.market.balances import BALANCES, CHANGES, DRIVERS, balance_rows, driver_rows
from scotfarm.market.drivers import default_drivers
from scotfarm.market.paths import PricePaths, PriceSources
from scotfarm.notices import Notice
from scotfarm.scenario.load import BASELINE
from scotfarm.scenario.market import UKAMM
from scotfarm.scenario.no_effect import no_effect_warnings
from scotfarm.scenario.settings import Settings
from scotfarm.store.folder import Kind
from scotfarm.store.tables import typed_frame

MARKET = Kind("market", ("indices.csv", "balances.csv", "drivers.csv", "changes.csv"))


@dataclass(frozen=True, repr=False, eq=False)
class Projection:
    """The market in each scenario, from `project`. Each table is also a file of its folder.

    Attributes:
        indices: The farms' price indices, by scenario, year and item.
        balances: The UK's prices, production, use and trade, by scenario, year and commodity.
        drivers: The paths that the market model takes as given, in each scenario.
        changes: The other engines' own results, beside their own baselines.
        info: The settings, versions and warnings, as market.json holds them.
        folder: The folder that holds the results, or None if nothing was written.
    """

    indices: pd.DataFrame
    balances: pd.DataFrame
    drivers: pd.DataFrame
    changes: pd.DataFrame
    info: dict[str, Any]
    folder: Path | None = None

    def __repr__(self) -> str:
        return f"<Projection of the market in {short_list(self.info['settings'])}>"

    def _repr_html_(self) -> str:
        year = self.indices.groupby("scenario")["year"].max().min()
        last = self.indices[self.indices["year"] == year]
        table = last.pivot_table("index", "item", "scenario", sort=False).rename_axis(columns=None)
        caption = f"Price indices in {year}, with the first year as 1"
        return notebook_html(self, caption, table.reset_index(allow_duplicates=True))


def _same_prices(one: PricePaths, other: PricePaths) -> bool:
    pairs = ((path, other.index[item]) for item, path in one.index.items())
    return one.years == other.years and all(np.allclose(*pair, 1e-9, 0) for pair in pairs)


def project_scenarios(loaded: dict[str, Settings], overridden: Sequence[Notice] = ()) -> Projection:
    """Solves the market in each scenario, and gathers its tables and warnings."""
    scenarios, sources = with_start_year(loaded), PriceSources()
    balances, drivers, changes = (list[tuple[object, ...]]() for _ in range(3))
    paths = {}
    for name, settings in scenarios.items():
        if settings.prices.source != "market":
            raise InputError(
                f"Scenario '{name}': the market model needs prices.source = \"market\"."
            )
        paths[name] = sources.paths(name, settings)
        solved, engine = sources.market(name, settings), settings.market.engine
        years = solved.years
        if engine == UKAMM:  # The others have balances of their own, among their changes.
            balances += balance_rows(name, years, settings.first_year)
        changes += [(name, engine, *change) for change in solved.changes]
        drivers += driver_rows(
            name, years, default_drivers(years[-1].given.year, years[0].parameters)
        )
    warnings = [*overridden, *no_effect_warnings(scenarios)]
    warnings += [warning for each in paths.values() for warning in each.warnings]
    warnings += [
        Notice(
            "projection.price_scale_ignored",
            "prices.scale acts on the farms alone, and is not in these results.",
        ).about(name)
        for name, settings in scenarios.items()
        if settings.prices.scale
    ]
    for name, settings in scenarios.items():
        own = list(engine_warnings(settings, scenarios[BASELINE]))
        if settings.market.feedback and name != BASELINE:
            own.append(
                Notice(
                    "projection.feedback_ignored",
                    "market.feedback needs farms, and is not in these results.",
                )
            )
        if name != BASELINE and _same_prices(paths[name], paths[BASELINE]):
            own.append(
                Notice("projection.same_as_baseline", "its farm prices equal the baseline's.")
            )
        warnings += [warning.about(name) for warning in own]
    hashes = {file: sha for each in paths.values() for file, sha in each.file_hashes.items()}
    return Projection(
        results.indices(paths).to_pandas(),
        typed_frame(balances, BALANCES),
        typed_frame(drivers, DRIVERS),
        typed_frame(changes, CHANGES),
        describe(scenarios, hashes, warnings),
    )
