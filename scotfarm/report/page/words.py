"""The run's settings, in words that can be shared."""

import json
from pathlib import PureWindowsPath
from typing import Any

from scotfarm.report.page.study import Study
from scotfarm.report.words import changes_in_words
from scotfarm.scenario.settings import Settings
from scotfarm.schemes import SCHEMES
from scotfarm.words import plain

_DEFAULTS = "\0defaults"  # No scenario has this name.


def changes(study: Study, scenario: str) -> list[str]:
    info = shareable(study.source.info)
    if not study.old_plan_is_baseline:
        info["budgets"] = {}  # They were met against the run's own baseline.
    for budget in info.get("budgets", {}).values():
        budget["rate"] = _rate_in_words(budget["rate"])
    return changes_in_words(info, scenario, study.baseline)


def _rate_in_words(key: str) -> str:
    """To follow "The rate". The notes give the setting's own name."""
    match key.split("."):
        case ["support", "scale", scheme]:
            return f"of {SCHEMES[scheme]}"
        case ["levers", name, *_]:
            return f"of the '{plain(name)}' measure"
    return key


def settings_in_words(stored: dict[str, Any], scenario: str) -> list[str]:
    """How a scenario differs from the model's defaults."""
    info: dict[str, Any] = shareable(stored) | {"budgets": {}}
    info["settings"][_DEFAULTS] = json.loads(Settings().model_dump_json())
    sentences = changes_in_words(info, scenario, _DEFAULTS)
    return [] if sentences == changes_in_words(info, _DEFAULTS, _DEFAULTS) else sentences


def shareable(info: dict[str, Any]) -> dict[str, Any]:
    """With no folder in a file's name, and no farm in a lever's target."""
    copy: dict[str, Any] = json.loads(json.dumps(info))
    for settings in copy["settings"].values():
        for name, section in settings.items():
            if isinstance(section, dict) and name != "levers":
                _drop_folders(section)
        for lever in settings.get("levers", {}).values():
            if isinstance(wanted := lever["target"].get("farm_id"), dict):
                lever["target"]["farm_id"] = [json.dumps(wanted)]  # A list is never spelt out.
    return copy


def _drop_folders(table: dict[str, Any]) -> None:
    """Any text may be a path, and this kind of path splits at either slash."""
    for key, value in table.items():
        if isinstance(value, str):
            table[key] = PureWindowsPath(value).name
        elif isinstance(value, dict):
            _drop_folders(value)
