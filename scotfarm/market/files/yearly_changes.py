"""Finds moves too large for a price, as come of a change of unit or a column of percentages."""

from itertools import pairwise

from scotfarm.data import Values
from scotfarm.errors import InputError
from scotfarm.market.files.series import FileSeries


def check_changes(name: str, rows: FileSeries, years: range, parameters: Values) -> list[str]:
    """Of the moves that bear on these years. Refuses the worst, and warns of the largest left."""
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
            warnings.append((yearly, f"{change}. Check that it is a level, in one unit."))
    return [max(warnings)[1]] if warnings else []
