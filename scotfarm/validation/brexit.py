"""The published ScotFarm Brexit scenarios, run with their stated price changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from scotfarm.arrays import Array, Mask
from scotfarm.schemes import DIRECT
from scotfarm.validation import evidence
from scotfarm.validation.evidence import METHODS, table
from scotfarm.validation.sample import Sample

Case = tuple[str, float]  # The terms of trade, and the share of direct support that is kept

TRADES = ("free_trade", "wto", "liberalisation")
BASE: Case = (TRADES[0], 1.0)
_FIGURES = ("net_margin_gbp", "suckler_cows", "ewes")


def year() -> int:
    """The year for which the published results are given."""
    return int(table("brexit_prices")[0]["year"])


def cases_of(result: Mapping[str, str]) -> list[Case]:
    """All the cases that a published result could be from."""
    return list(product(result["trade"].split(), map(float, result["support_kept"].split())))


@dataclass(frozen=True)
class Brexit:
    """Each farm's income and herds in each Brexit case."""

    sample: Sample
    means: dict[str, dict[Case, dict[str, Array]]]  # By method, case and figure; for each record

    def income(self, method: str, case: Case) -> Array:
        """Each farm's net margin in one case."""
        return self.means[method][case]["net_margin_gbp"]

    def counted(self, result: Mapping[str, str], method: str, case: Case) -> Mask:
        """The farms that a share of losses counts."""
        losing = self.income(method, case) < 0
        if result["measure"] == "new_loss":
            losing &= self.income(method, BASE) >= 0
        return losing

    def ours(self, result: Mapping[str, str], method: str) -> float:
        """Our figure for a published result. Like that, it is the worst of the cases."""
        sample, means, cases = self.sample, self.means[method], cases_of(result)
        if result["measure"] == "change":
            base, *herds = (float(sample.mean(means[c][result["of"]])) for c in (BASE, *cases))
            return min(herds) / base - 1 if base else np.nan
        among = sample.types == result["of"]
        losing = (self.counted(result, method, case).astype(float) for case in cases)
        return max(float(sample.mean(each, among)) for each in losing)


def brexit(sample: Sample) -> Brexit:
    """Solves every farm in each Brexit case, with and without calibration."""
    published = (case for result in table("brexit_results") for case in cases_of(result))
    cases = list(dict.fromkeys([BASE, *product(TRADES, (1.0, 0.0)), *published]))
    model_year = evidence.years().index(year()) + 1
    scenarios = {str(case): _changes(case) for case in cases[1:]}
    means = {}
    for method in METHODS:
        baseline = {"calibration.method": method, "window": [model_year] * 2, **_changes(BASE)}
        found = sample.means(baseline, scenarios, _FIGURES)
        sample.require(found, "the Brexit scenarios")
        means[method] = {
            case: dict(zip(_FIGURES, found[:, at].T, strict=True)) for at, case in enumerate(cases)
        }
    return Brexit(sample, means)


def _changes(case: Case) -> dict[str, float]:
    trade, kept = case
    changes = {f"support.scale.{scheme}": kept for scheme in DIRECT}
    for row in table("brexit_prices"):
        if row["trade"] in ("all", trade):
            key = f"prices.scale.{row['item']}"
            changes[key] = changes.get(key, 1.0) * (1 + float(row["change"]))
    return changes
