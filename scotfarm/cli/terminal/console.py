"""Lines, tables and a progress bar in the terminal. Users' text is never read as markup."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table
from rich.text import Text

from scotfarm.errors import printable

_GAP = 3  # Between columns
_UNLIMITED = 10_000
_MOST_LINES = 10  # Of problems or warnings after a run; the folder has them all.


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Show a bar while farms are solved, and give the function that moves it."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    hidden = not console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=hidden) as bar:
        task = bar.add_task("Solving farms", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def say(message: str, style: str = "", stderr: bool = False) -> None:
    """Print a line of plain text."""
    Console(stderr=stderr).print(Text(printable(message), style), soft_wrap=True)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """Print a table whose first `left` columns are text. Columns that do not fit go in another."""
    console = Console()
    if not console.is_terminal:
        console.width = _UNLIMITED  # A file or pipe has no edge to wrap at.
    lines = [[Text(printable(cell)) for cell in line] for line in (header, *rows)]
    widths = [max(cell.cell_len for cell in column) + _GAP for column in zip(*lines, strict=True)]
    pages = [list(range(min(left + 1, len(header))))]
    for column in range(left + 1, len(header)):
        if sum(widths[shown] for shown in (*pages[-1], column)) - _GAP > console.width:
            pages.append([0])
        pages[-1].append(column)
    say(f"\n{title}", "bold")
    for page in pages:
        drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for column in page:
            if column < left:
                drawn.add_column(lines[0][column], overflow="fold")
            else:
                drawn.add_column(lines[0][column], justify="right", overflow="fold", no_wrap=True)
        for line in lines[1:]:
            drawn.add_row(*(line[column] for column in page))
        console.print(drawn)
        if page is not pages[-1]:
            console.print()


def number(value: float, decimals: int = 0, sign: str = "-") -> str:
    """A number with thousands separators, or a blank if it is missing."""
    if pd.isna(value):
        return ""
    return f"{value:{sign},.{decimals}f}" if round(value, decimals) else "0"


def show_list(label: str, lines: list[str], rest_in: str = "") -> None:
    """Print warnings or problems. If a file `rest_in` has them all, print only the first few."""
    shown = lines[:_MOST_LINES] if rest_in else lines
    for line in shown:
        say(f"{label}: {line}", "yellow", stderr=True)
    if more := len(lines) - len(shown):
        say(f"... and {more:,} more in {rest_in}", "yellow", stderr=True)
