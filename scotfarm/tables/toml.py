"""Reads TOML settings, refusing those that would take the parser minutes or gigabytes."""

import re
import tomllib
from typing import Any

from scotfarm.errors import InputError

MOST_LEVELS = 16  # Of a dotted key, or of brackets. The deepest setting has five.
_MOST_CHARACTERS = 200  # In a number or a bare word

# A string that is never closed runs to the end of its line or file, so no text is searched twice.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.?|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.?)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_PART = re.compile(r"[\[\]{}\n]|[^\[\]{}\n=,]+")


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """The tables in a text. `name` says where the text came from, for error messages."""
    check_size(text, name)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name}: not valid TOML: {error}.") from error


def check_size(text: str, name: str) -> None:
    """Refuses a key, a number or a nest of brackets that is far larger than any setting needs."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    line, depth = 1, 0
    for part in _PART.findall(bare):
        line += part == "\n"
        depth += (part in "[{") - (part in "]}")
        cause = ""
        if depth > MOST_LEVELS:
            cause = f"its brackets are nested too deeply. The limit is {MOST_LEVELS} levels"
        elif part.count(".") >= MOST_LEVELS:
            cause = f"a key has too many parts. The limit is {MOST_LEVELS}"
        elif any(len(word) > _MOST_CHARACTERS for word in re.split(r"[.\s]", part)):
            cause = f"a number or name is too long. The limit is {_MOST_CHARACTERS} characters"
        if cause:
            raise InputError(f"{name}, line {line}: {cause}.")
