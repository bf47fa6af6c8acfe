"""The assumed parameters, by how far they move the headline results."""

from collections.abc import Iterator

from scotfarm import data
from scotfarm.report.document.model import Block, ReportTable, Row, TableColumn, Text
from scotfarm.report.validation.shown import METHOD_NAMES, ShownSample
from scotfarm.validation.evidence import rule
from scotfarm.validation.sensitivity import SCENARIOS, Sensitivity, assumed
from scotfarm.words import listed

LEADING = 5
_RESULTS = ("Baseline income", "Baseline emissions", *(f"Effect of {name}" for name in SCENARIOS))


def sensitivity(found: Sensitivity, shown: ShownSample) -> Iterator[Block]:
    """The section that ranks the assumed parameters."""
    free, calibrated = (
        listed(each.parameter for each in effects[:LEADING]) for effects in found.effects.values()
    )
    tried = len({each.parameter for effects in found.effects.values() for each in effects})
    yield Text(
        f"Of {tried} assumed parameters tried, the headline results rest most on {free}. With "
        f"calibration they rest most on {calibrated}.",
        "lead",
    )
    yield shown.whose()
    yield Text(
        f"Each parameter is raised by {rule('sensitivity.step'):.0%}, or a month for a "
        "date, and the records are fitted again. Prices are the market model's. A shift is the "
        "farms' mean absolute change in a result, over its mean absolute value. An effect is that "
        "on income. The step is the same for all, so this shows what matters, and not how doubtful "
        f"it is. With calibration, only the first {rule('sensitivity.leaders'):g} are tried, and "
        "those that calibration alone uses."
    )
    if tried + len(found.untried) < len(assumed()):
        yield Text(
            f"These are the ones that lead on the shipped records, of {len(assumed())} in all. "
            "--all-assumptions tries the rest too."
        )
    elif found.untried:
        yield Text(f"{len(found.untried)} more are zero or unlimited, so a share cannot move them.")
    columns = [TableColumn(name) for name in ("Parameter", "Value", "Tried")]
    columns += [TableColumn(name, "%", 1) for name in _RESULTS]
    for method, effects in found.effects.items():
        rows = [
            Row(
                [
                    each.parameter + " *" * (not each.whole),
                    f"{each.value:,.4g} {data.parameters()[each.parameter].unit}",
                    f"{each.tried:,.4g}",
                    *each.shifts.tolist(),
                ]
            )
            for each in effects
        ]
        notes = ["* At the value tried, some farms had no plan, and are left out."]
        yield ReportTable(
            f"{METHOD_NAMES[method]}: the shift in each result",
            columns,
            rows,
            notes=notes * any(not each.whole for each in effects),
            folded=len(rows) > 3 * LEADING,
        )
