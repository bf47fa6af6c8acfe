"""Finds changes too large for a price, which suggest a new unit or a column of percentages."""

from itertools import pairwise

from scotfarm.data import Values
from scotfarm.errors import InputError
from scotfarm.market.files.series import FileSeries
from scotfarm.notices import Notice


def check_changes(name: str, rows: FileSeries, years: range, parameters: Values) -> list[Notice]:
    """Refuse a series with an implausible change in these years, and warn of the largest left."""
    warnings = []
    for before, year in pairwise(sorted(rows.values)):
        if year <= years[0] or before >= years[-1]:
            continue
        was, now = rows.values[before], rows.values[year]
        change = f"{rows.places[year]}: '{name}' goes from {was:g} in {before} to {now:g} in {year}"
        if name.endswith("deflator") and 1 - now / was > parameters["files.deflator_fall"]:
            raise InputError(
                f"{change}, so it looks like a rate of inflation. Give a price level or, if it is "
                "one, raise market.parameters.files.deflator_fall."
            )
        times = max(now / was, was / now)
        if times > parameters["files.refused_move"]:
            raise InputError(
                f"{change}, so it looks like a change of unit, or a percentage. If it is meant, "
                "raise market.parameters.files.refused_move."
            )
        if (yearly := times ** (1 / (year - before))) > parameters["files.doubtful_move"]:
            warnings.append(
                (
                    yearly,
                    Notice(
                        "series.large_change", f"{change}. Check that it is a level, in one unit."
                    ),
                )
            )
    return [max(warnings)[1]] if warnings else []
