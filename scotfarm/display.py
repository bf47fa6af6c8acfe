"""How a result looks at a Python prompt and in a Jupyter notebook."""

from collections.abc import Iterable
from html import escape

import pandas as pd

from scotfarm.errors import printable

_MOST_NAMES, _MOST_ROWS, _MOST_COLUMNS = 5, 20, 12
_LONGEST_NAME, _LONGEST_CELL = 30, 400  # Characters


def short_list(names: Iterable[str]) -> str:
    """The first few names, with a count of the rest."""
    every = [_shortened(name, _LONGEST_NAME) for name in names]
    rest = every[_MOST_NAMES:]
    return ", ".join(every[:_MOST_NAMES]) + f" and {len(rest)} more" * bool(rest)


def notebook_html(result: object, caption: str, table: pd.DataFrame) -> str:
    """A result's repr above the start of a table. No text in either is read as markup."""
    start = table.iloc[:_MOST_ROWS, :_MOST_COLUMNS]
    if start.shape != table.shape:
        caption += f" (the start of {len(table):,} rows and {len(table.columns):,} columns)"
    cells = start.map(_cell).rename(columns=_cell).to_html(index=False, border=0, escape=True)
    # Without these classes, Jupyter would typeset the text between two dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(repr(result).strip("<>"))}</b>'
        f"</p><p>{escape(caption)}</p>{cells}</div>"
    )


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return _shortened(str(value), _LONGEST_CELL)
    if pd.isna(value):
        return ""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 3) + 0.0:.3g}"


def _shortened(text: str, most: int) -> str:
    text = printable(text.replace("\n", " "))
    return text if len(text) <= most else f"{text[: most - 3]}..."
