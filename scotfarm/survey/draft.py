"""A record in the course of being completed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from scotfarm.survey.farm import Note


@dataclass
class Draft:
    """A record's own figures, with the parameters and notes that completing it gathers."""

    given: Mapping[str, float]
    farm_type: str  # A published type, or all_types
    type_means: Mapping[str, float]
    values: dict[str, float]
    uprating: Mapping[str | None, float]
    own_values: set[str] = field(default_factory=set)
    notes: list[Note] = field(default_factory=list)

    def remainder(self, total: str, parts: Iterable[str], also: float = 0.0) -> float:
        """What is left of an aggregate column after its given parts and `also`."""
        used = also + sum(self.given.get(part, 0.0) for part in parts)
        return max(self.given[total] - used, 0.0)

    def split(
        self, total: str, weights: Mapping[str, float], rule: str = "", also: float = 0.0
    ) -> dict[str, float]:
        """Every part of an aggregate: as given, or else its share of what is left.

        With no `rule` to say where they come from, the weights are those of the farm's type.
        """
        parts = {part: self.given.get(part, 0.0) for part in weights}
        if total not in self.given:
            return parts
        left = self.remainder(total, weights, also)
        free = {part: weight for part, weight in weights.items() if part not in self.given}
        if not any(free.values()):
            free = dict.fromkeys(free, 1.0)
        words = f"from {total}, {rule or f'as on {self.farm_type} farms'}"
        shared = "" if rule else f"from {total}, as on farms of its type"
        for part, weight in free.items():
            parts[part] = left * weight / sum(free.values())
            if parts[part]:
                self.notes.append(Note("split", part, parts[part], words, shared))
        return parts

    def default(self, item: str, value: float, rule: str) -> float:
        """Notes that a figure is filled in, and returns it."""
        self.notes.append(Note("default", item, value, rule))
        return value

    def warn(self, item: str, message: str, measure: str, value: float) -> None:
        """Notes a warning about an item, with the words that say what `value` measures."""
        self.notes.append(Note("warning", item, value, f"{message}; {measure}", message))
