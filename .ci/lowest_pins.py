"""Prints each dependency that a user may install, pinned to the lowest version that we allow."""

import tomllib
from pathlib import Path

OUR_TOOLS = ("test", "lint")  # Extras that no user needs

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [own for name, own in project["optional-dependencies"].items() if name not in OUR_TOOLS]
for requirement in (each for group in (project["dependencies"], *extras) for each in group):
    if ">=" not in requirement:
        raise SystemExit(f"pyproject.toml: {requirement} needs a lowest version.")
    print(requirement.replace(">=", "=="))
