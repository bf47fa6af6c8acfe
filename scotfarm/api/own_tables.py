"""Finds the user's own tables that a call of the public API works with."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scotfarm.data.in_use import OwnTables
from scotfarm.scenario.data_folder import read_data_folder
from scotfarm.scenario.load import data_folder
from scotfarm.store.folder import read_info
from scotfarm.store.run import RUN, RunTables


def own_tables_for(arguments: Mapping[str, Any]) -> OwnTables:
    """Those that a call's run was made with, or else those that its settings name."""
    if (run := arguments.get("run")) is not None:
        return OwnTables.of_run(
            run.info if isinstance(run, RunTables) else read_info(Path(run), RUN)
        )
    scenarios = arguments.get("scenarios", arguments.get("scenario", ()))
    return read_data_folder(data_folder(scenarios, arguments.get("settings")))
