"""The run's settings, in words that can be shared."""

from scotfarm.report.run.study import Study
from scotfarm.report.wording.changes import changes_in_words, shareable
from scotfarm.schemes import SCHEMES
from scotfarm.words import plain


def changes(study: Study, scenario: str) -> list[str]:
    """A sentence for each way in which a scenario differs from the report's baseline."""
    info = shareable(study.source.info)
    if not study.old_plan_is_baseline:
        info["budgets"] = {}  # They were met against the run's own baseline.
    for budget in info.get("budgets", {}).values():
        budget["rate"] = _rate_in_words(budget["rate"])
    return changes_in_words(info, scenario, study.baseline)


def _rate_in_words(key: str) -> str:
    """The words that follow "The rate". The notes give the setting's own name."""
    match key.split("."):
        case ["support", "scale", scheme]:
            return f"of {SCHEMES[scheme]}"
        case ["levers", name, *_]:
            return f"of the '{plain(name)}' measure"
    return key
