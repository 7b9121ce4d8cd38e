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
    def on_broken_pipe(self) -> None:
        """Fall silent, and let the work go on: its files may be all that is wanted."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


out = _Console(markup=False, highlight=False, emoji=False)
err = _Console(markup=False, highlight=False, emoji=False, stderr=True)

STYLES = {"error": "bold red", "note": "yellow"}


def tell(kind: str, message: str) -> None:
    """One line on stderr, however narrow the terminal."""
    err.print(
        Text.assemble((f"{one_line(kind)}: ", STYLES.get(kind, "dim")), one_line(message)),
        soft_wrap=True,
    )


def progress(*columns: str | ProgressColumn) -> Progress:
    """A live line on stderr that leaves nothing behind, and is silent in a pipe."""
    return Progress(
        *columns, console=err, transient=True, disable=not err.is_terminal, redirect_stdout=False
    )


def show(grid: Grid) -> None:
    """A table too wide for the terminal is folded into several; no number is ever cut."""
    if grid.title:
        out.print(Text(one_line(grid.title), "bold"))
    for columns in _panels(grid):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for k in columns:
            heading = Text(one_line(grid.header[k]))
            if k < grid.labels:
                table.add_column(heading, overflow="fold")
            else:
                table.add_column(heading, justify="right", min_width=_width(grid, k))
        for row in grid.rows:
            table.add_row(
                *(
                    Text(one_line(row[k]), "bold green" if isinstance(row[k], Bold) else "")
                    for k in columns
                )
            )
        out.print(table)
        out.print()
    for note in grid.notes:
        out.print(one_line(note), style="dim", soft_wrap=not out.is_terminal)
    if grid.notes:
        out.print()


def _width(grid: Grid, column: int) -> int:
    return max(Text(row[column]).cell_len for row in [grid.header, *grid.rows])


def _panels(grid: Grid) -> Iterator[list[int]]:
    labels = list(range(grid.labels))
    room = out.width + 2 - min(sum(_width(grid, k) + 2 for k in labels), out.width // 2)
    panel: list[int] = []
    for k in range(grid.labels, len(grid.header)):
        if panel and sum(_width(grid, each) + 2 for each in [*panel, k]) > room:
            yield labels + panel
            panel = []
        panel.append(k)
    yield labels + panel
