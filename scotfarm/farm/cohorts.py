"""The farms that one record stands for, split by their attitude to risk."""

from typing import NamedTuple

from scotfarm.scenario.risk import Risk
from scotfarm.survey.records import Record

_TRACE = 1e-12


class Cohort(NamedTuple):
    """A share of the farms that a record stands for, which have one attitude to risk."""

    was: str  # Its group in the baseline, which is the one that it is calibrated with
    group: str
    share: float


def cohorts(record: Record, baseline: Risk, scenario: Risk) -> list[Cohort]:
    """A record's cohorts. As few farmers as possible change group from the baseline."""
    labels = record.text.get("risk_group", ""), record.text.get("farm_type", "")
    before, after = (risk.shares_for(*labels) for risk in (baseline, scenario))
    staying = {group: min(share, before.get(group, 0.0)) for group, share in after.items()}
    found = [Cohort(group, group, share) for group, share in staying.items() if share]
    if (moving := 1 - sum(staying.values())) > _TRACE:
        found += [
            Cohort(was, group, (old - staying.get(was, 0.0)) * (new - staying[group]) / moving)
            for was, old in before.items()
            for group, new in after.items()
        ]
    return [cohort for cohort in found if cohort.share > _TRACE]
