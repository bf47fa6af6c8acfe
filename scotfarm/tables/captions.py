"""The words around a table, which may say what its figures are: titles, headings and notes."""

from collections.abc import Iterator, Mapping, Sequence

from scotfarm.tables.table import Caption, Table

Spans = Mapping[tuple[int, int], int]  # By row and column from 0, the width of a merged cell

_HEADING_ROWS = 3  # How far above the header a heading may be


def find_headings(
    rows: Sequence[Sequence[str]], headers: Mapping[int, str], spans: Spans
) -> Iterator[Caption]:
    """The cells in the `rows` above the header that stand over some columns, and are no title.

    `headers` are by column, from 0.
    """
    first = min(headers, default=0)
    for row, cells in enumerate(rows):
        filled = [column for column, cell in enumerate(cells) if cell]
        # Merged cells show where each heading in their row ends.
        bounded = any(column > first and (row, column) in spans for column in filled)
        # A comma in a title splits it into cells that lie side by side from the first column.
        title = not bounded and filled == list(range(first, first + len(filled)))
        title = title and 2 * len(filled) <= len(headers)
        for column in filled:
            under = range(column, column + spans.get((row, column), 1))
            over = tuple(headers[each] for each in under if each in headers)
            if over and not title and column > first and len(rows) - row <= _HEADING_ROWS:
                yield Caption(f"row {row + 1}", cells[column], over, bounded)


def captions_of(table: Table) -> list[Caption]:
    """A table's headings, its other titles, its footnotes and the name of its sheet."""
    headings = {(heading.place, heading.text) for heading in table.headings}
    cells = ((f"row {row}", text) for row, text in (*table.titles, *table.footnotes))
    others = [Caption(*cell) for cell in cells if cell not in headings]
    return [
        *table.headings,
        *others,
        *[Caption("the sheet's name", table.sheet)] * bool(table.sheet),
    ]
