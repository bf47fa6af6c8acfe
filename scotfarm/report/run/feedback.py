"""How feedback from farms to prices settled, and how much of the market the farms stood for."""

from collections.abc import Iterator

import numpy as np

from scotfarm.market.supply import output_figures
from scotfarm.report.disclosure.threshold import NOISE
from scotfarm.report.document.model import Block, Cell, ReportTable, Row, Symbol, TableColumn
from scotfarm.report.run.comparison import Comparison, baseline_of
from scotfarm.report.run.study import Study
from scotfarm.report.wording.names import label


def feedback(study: Study) -> Iterator[Block]:
    """The tables of the rounds of feedback, and of the farms' share of each market."""
    settled = study.source.info.get("feedback", {})
    settled = {name: own for name, own in settled.items() if name in study.disclosure.groups}
    if not settled or (base := baseline_of(study)) is None:
        return
    yield ReportTable(
        "Feedback from farms to prices",
        [
            TableColumn("Scenario"),
            TableColumn("Rounds", ""),
            TableColumn("Widest gap left", "%", 3),
        ],
        [Row([name, own["rounds"], own["gap"]]) for name, own in settled.items()],
        notes=["The gap is between a price that the farms planned on and the market's."],
    )
    shares = next(iter(settled.values()))["shares"]  # They are the baseline's, so all the same.
    yield ReportTable(
        "The farms' share of UK output, for which they replace the market model's supply",
        [TableColumn("Product"), TableColumn("Share", "%")],
        [Row([label(name), _share(base, name, share)]) for name, share in shares.items()],
    )


def _share(base: Comparison, commodity: str, share: float) -> Cell:
    makers = np.any(
        [abs(base.before(name)) > NOISE for name in output_figures()[commodity]], axis=0
    )
    return round(share, 2) if base.allowed(np.asarray(makers))[0] else Symbol.CONFIDENTIAL
