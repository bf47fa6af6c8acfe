"""A cache for feed needs, keyed on only those parameters that their equations read."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from scotfarm.data import Values

Other = TypeVar("Other")
Result = TypeVar("Result")

_KEPT = 8


class _Watched(Mapping[str, float]):
    """Notes each parameter that is asked for, even one that is missing."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self.read: dict[str, float | None] = {}

    def __getitem__(self, name: str) -> float:
        self.read[name] = self._values.get(name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        raise TypeError("A cached rule must ask for its parameters by name.")

    def __len__(self) -> int:
        raise TypeError("A cached rule must ask for its parameters by name.")


class CachedNeeds(Generic[Other, Result]):
    """A result is used again only if every parameter that the rule read for it is the same.

    Farms differ in many parameters, so a cache on all of them would seldom hit, and a list of those
    that matter could fall behind the rule. Results are shared, and must not be changed.
    """

    def __init__(self, rule: Callable[[Values, Other], Result]) -> None:
        self._rule = rule
        self._kept: deque[tuple[Other, list[str], list[float | None], Result]] = deque(maxlen=_KEPT)

    def __call__(self, values: Values, other: Other) -> Result:
        for given, names, read, result in self._kept.copy():  # Another thread may add to it.
            if list(map(values.get, names)) == read and (given is other or given == other):
                return result
        watched = _Watched(values)
        result = self._rule(watched, other)
        self._kept.appendleft((other, list(watched.read), list(watched.read.values()), result))
        return result
