"""The errors that a user may meet, and help in wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A call, file or setting cannot be used. The message says where and why."""


class RecordError(InputError):
    """One farm's record cannot be used. The other farms still can."""

    def __init__(self, column: str, cause: str) -> None:
        super().__init__(f"{column}: {cause}" if column else cause)
        self.column = column
        self.cause = cause


class ScenarioError(InputError):
    """One scenario cannot be run, for a `cause` that does not name it."""

    def __init__(self, scenario: str, cause: str) -> None:
        super().__init__(scenario, cause)
        self.scenario = scenario
        self.cause = cause

    def __str__(self) -> str:
        return f"Scenario '{self.scenario}': {self.cause}"


class Interrupted(RuntimeError):
    """The work stopped for want of a worker or of disk. Run it again and it goes on."""


def printable(text: str) -> str:
    """A text with its control characters spelt out, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence naming the nearest choice, or nothing if none is near."""
    nearest = get_close_matches(word, list(choices), n=1)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""


def misspelt(word: str, choices: Iterable[str]) -> list[str]:
    """The choices that a word is more likely a slip for than a word of its own, nearest first."""
    choices = [choice for choice in choices if choice[:1] == word[:1] or len(word) > 6]
    swapped = [
        choice
        for choice in choices
        if len(choice) == len(word) > 3
        and (sorted(choice) == sorted(word) or sum(map(str.__ne__, choice, word)) == 1)
    ]
    return get_close_matches(word, choices, cutoff=0.85) + swapped
