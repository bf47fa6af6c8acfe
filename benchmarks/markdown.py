"""The tables that are copied into the docs."""

from collections.abc import Iterable, Mapping, Sequence


def markdown(header: Sequence[str], rows: Iterable[Iterable[object]], left: int = 1) -> str:
    """The first `left` columns are words, and the rest are figures."""
    lines = [header, ["---"] * left + ["---:"] * (len(header) - left), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def from_records(rows: Sequence[Mapping[str, object]]) -> str:
    return markdown(list(rows[0]), (row.values() for row in rows))
