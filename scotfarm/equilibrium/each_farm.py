"""What a search for an equilibrium needs from whatever shares out the farms."""

from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

from scotfarm.survey.records import Record, Survey

Result = TypeVar("Result")


class EachFarm(Protocol):
    """Something that does the same work on every record, in this process or in others."""

    def each(self, work: Callable[[Record], Result], survey: Survey) -> Iterator[Result]:
        """Each record's result, in the order of the survey."""
