"""Printing. Results go to stdout and all else to stderr; a user's text is never markup."""

import os
from collections.abc import Iterator

from rich import box
from rich.console import Console
from rich.progress import Progress, ProgressColumn
from rich.table import Table
from rich.text import Text

from pfsp_cli.display.escape import one_line
from pfsp_cli.display.grids import Bold, Grid


class _Console(Console):
    """A console that survives the closing of its pipe, as by `head`."""

    def on_broken_pipe(self) -> None:
        """Fall silent, and let the work go on: its files may be all that is wanted."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


out = _Console(markup=False, highlight=False, emoji=False)
err = _Console(markup=False, highlight=False, emoji=False, stderr=True)

STYLES = {"error": "bold red", "note": "yellow"}
COLUMN_GAP = 2
"""Rich puts this many spaces between two columns of a table."""


def tell(kind: str, message: str) -> None:
    """Print "kind: message" on stderr as one line, however narrow the terminal is."""
    prefix = f"{one_line(kind)}: "
    line = Text.assemble((prefix, STYLES.get(kind, "dim")), one_line(message))
    err.print(line, soft_wrap=True)


def progress(*columns: str | ProgressColumn) -> Progress:
    """Return a progress display for stderr that vanishes at its end, and is silent in a pipe."""
    return Progress(
        *columns, console=err, transient=True, disable=not err.is_terminal, redirect_stdout=False
    )


def show(grid: Grid) -> None:
    """Print a table with its title and notes on stdout.

    A table that is too wide for the terminal is split into several, so that no number is cut. A
    grid without a header is only its notes.
    """
    if grid.title:
        out.print(Text(one_line(grid.title), "bold"))
    for columns in _split_columns(grid) if grid.header else []:
        out.print(_rich_table(grid, columns))
        out.print()
    for note in grid.notes:
        out.print(one_line(note), style="dim", soft_wrap=not out.is_terminal)
    if grid.notes:
        out.print()


def _rich_table(grid: Grid, columns: list[int]) -> Table:
    """Return the given columns of a grid as a table that Rich can print."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in columns:
        heading = Text(one_line(grid.header[column]))
        if column < grid.labels:
            table.add_column(heading, overflow="fold")
        else:
            table.add_column(heading, justify="right", min_width=_column_width(grid, column))
    for row in grid.rows:
        table.add_row(*(_rich_cell(row[column]) for column in columns))
    return table


def _rich_cell(text: str) -> Text:
    return Text(one_line(text), "bold green" if isinstance(text, Bold) else "")


def _split_columns(grid: Grid) -> Iterator[list[int]]:
    """Yield groups of column indices that each fit the terminal. Each repeats the label columns."""
    labels = list(range(grid.labels))
    label_width = min(_width_with_gaps(grid, labels), out.width // 2)  # Longer labels are folded.
    available = out.width + COLUMN_GAP - label_width  # No gap follows the last column.
    group: list[int] = []
    for column in range(grid.labels, len(grid.header)):
        if group and _width_with_gaps(grid, [*group, column]) > available:
            yield labels + group
            group = []
        group.append(column)
    yield labels + group


def _width_with_gaps(grid: Grid, columns: list[int]) -> int:
    return sum(_column_width(grid, column) + COLUMN_GAP for column in columns)


def _column_width(grid: Grid, column: int) -> int:
    return max(Text(row[column]).cell_len for row in [grid.header, *grid.rows])
