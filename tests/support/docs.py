"""The files that the docs tell a reader to save."""

import re

from tests.support.farms import ROOT

# Each fenced block, with the name under which the text before it says to save it.
BLOCK = re.compile(r"(?:Save this as `([^`]+)`[^`]*)?```(\w+)\n(.*?)```", re.DOTALL)


def save_files(page, folder):
    for name, _, text in BLOCK.findall((ROOT / "docs" / page).read_text(encoding="utf-8")):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
