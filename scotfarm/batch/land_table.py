"""Each region's rents, and the hectares that change hands."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from scotfarm.arrays import Array
from scotfarm.batch.results import Results
from scotfarm.data import LEASED
from scotfarm.farm.job import Job
from scotfarm.store.tables import LAND_MARKET, Arrow, typed_table
from scotfarm.survey.records import Survey
from scotfarm.tables.text import plain_name

_TRACE = 1e-6  # Of a region's area


def land_totals(job: Job, part: Survey, results: Results) -> Arrow:
    """A row for each farm and class of land, grossed up."""
    at, rows = job.figures.position, []
    for scenario in (each for each in job.scenarios if each.settings.land.market != "off"):
        for record, result in zip(part.records, results, strict=True):
            if (annual := result.outcomes[scenario.name].annual) is not None:
                for land in LEASED:
                    area, gained = annual[0, at[f"{land}_ha"]], annual[1, at[f"rented_{land}_ha"]]
                    area += annual[0, at["temporary_grass_ha"]] * (land == "arable")
                    hectares = record.weight * np.array([area, max(gained, 0), max(-gained, 0)])
                    rows.append(
                        (scenario.name, record.text.get("region", ""), land, 0.0, *hectares)
                    )
    return typed_table(rows, LAND_MARKET)


def land_market(job: Job, totals: Iterable[Arrow]) -> Arrow:
    """Where no land changes hands, a market has no one rent."""
    sums: dict[tuple[str, str, str], Array] = {}
    labels: dict[str, str] = {}
    for name, label, land, _, *hectares in pa.concat_tables(totals).to_pandas().to_numpy():
        region = plain_name(label)
        labels[region] = min(labels.get(region, label), label)
        sums[name, region, land] = sums.get((name, region, land), 0.0) + np.array(hectares)
    rows = []
    for scenario in job.scenarios:
        for region in sorted(labels):
            for land, rent in zip(LEASED, scenario.rents_in(region), strict=True):
                area, *moved = sums.get((scenario.name, region, land), np.zeros(3)).round(6)
                quiet = scenario.settings.land.market == "regional" and moved[0] < _TRACE * area
                if area:
                    shown = np.nan if quiet else round(rent, 4) + 0.0
                    rows.append((scenario.name, labels[region], land, shown, area, *moved))
    return typed_table(rows, LAND_MARKET)
