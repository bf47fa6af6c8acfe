"""The type of every warning about a call's inputs or results."""

from collections.abc import Iterable
from typing import Any, Self

DETAILS = "warning_details"  # The key of a folder's JSON file that holds the typed warnings
GROUP_AVERAGES = "farms.group_averages"  # The code that tells a report that rows are not farms


class Notice(str):
    """A warning. As a string it is the full text, which may quote an input.

    Args:
        code: The kind of warning, as `<subject>.<kind>`. A released code never changes.
        words: The text, without the name of its scenario.
        shared: What a report may say in their place. It must quote no cell, farm or path, and is
            empty if nothing can be said without them.
        scenario: The scenario that it is about, or empty if it is about the whole call.
    """

    code: str
    words: str
    shared: str
    scenario: str

    def __new__(cls, code: str, words: str, shared: str = "", scenario: str = "") -> Self:
        notice = super().__new__(cls, _opening(scenario) + words)
        notice.code, notice.words, notice.shared, notice.scenario = code, words, shared, scenario
        return notice

    def arguments(self) -> tuple[str, str, str, str]:
        """The arguments that would make this warning again."""
        return self.code, self.words, self.shared, self.scenario

    def __reduce__(self) -> tuple[type[Self], tuple[str, ...]]:
        return type(self), self.arguments()

    @classmethod
    def public(cls, code: str, words: str, advice: str = "") -> Self:
        """A warning whose words quote no input, so that a report shows them, without the advice."""
        return cls(code, f"{words}{advice}.", f"{words}.")

    def about(self, scenario: str) -> "Notice":
        """The same warning, about this scenario."""
        return Notice(self.code, self.words, self.shared, scenario)

    def in_file(self, file: str) -> "Notice":
        """The same warning as a sentence that opens with a file's name, which is never shared."""
        words = f"{file}: {self.words.removesuffix('.')}."
        return Notice(self.code, words, self.shared, self.scenario)


def texts(warnings: Iterable[Notice]) -> list[str]:
    """The warnings as the plain strings that a user's program gets."""
    return [str(warning) for warning in warnings]


def stored_warnings(warnings: Iterable[Notice]) -> dict[str, Any]:
    """The entries of a folder's JSON file: each distinct warning as text, and then in full."""
    distinct = list(dict.fromkeys(warnings))
    details = [
        {
            "code": each.code,
            "text": str(each),
            "scenario": each.scenario or None,
            "shareable": each.shared and _opening(each.scenario) + each.shared,
        }
        for each in distinct
    ]
    return {"warnings": texts(distinct), DETAILS: details}


def _opening(scenario: str) -> str:
    return f"Scenario '{scenario}': " if scenario else ""
