"""Printing. Results go to stdout and all else to stderr; a user's text is never markup."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import Progress, ProgressColumn, TextColumn
from rich.table import Column, Table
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


@dataclass(frozen=True)
class _ColumnSize:
    """The widths at which a column of a grid can be printed.

    Attributes:
        full: At this width nothing wraps.
        of_cells: At this width only the heading wraps.
        of_words: At this width the cells wrap too. Any less would break a word or a number.
    """

    full: int
    of_cells: int
    of_words: int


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


def wrapping_text(template: str) -> TextColumn:
    """Return a progress display's text, which wraps where Rich's own would cut off a number."""
    return TextColumn(template, markup=False, table_column=Column(overflow="fold"))


def show(grid: Grid) -> None:
    """Print a table with its title and notes on stdout. A title alone is printed as a heading.

    No number is ever cut or folded. A table that is too wide for the terminal is split into
    several, whose text wraps at spaces. If they are still too wide, each row is printed as a list.
    """
    if grid.title and not grid.header and not grid.notes:
        out.print(Text(one_line(grid.title), "bold underline"), end="\n\n")
    elif grid.title:
        out.print(Text(one_line(grid.title), "bold"))
    if grid.header:
        _show_rows(grid)
    for note in grid.notes:
        out.print(one_line(note), style="dim", soft_wrap=not out.is_terminal)
    if grid.notes:
        out.print()


def longest_word(text: str) -> int:
    """Return the width of the text's longest word, which is the least that it can be wrapped to."""
    return max(map(cell_len, text.split()), default=0)


def _show_rows(grid: Grid) -> None:
    sizes = [_measure(grid, column) for column in range(len(grid.header))]
    parts = [_fit_widths(columns, sizes) for columns in _split_columns(sizes, grid.labels)]
    if any(_table_width(widths) > out.width for widths in parts):
        _show_as_lists(grid)
        return
    for widths in parts:
        out.print(_rich_table(grid, widths))
        out.print()


def _measure(grid: Grid, column: int) -> _ColumnSize:
    heading = one_line(grid.header[column])
    cells = [one_line(row[column]) for row in grid.rows]
    # Rich gives even an empty column a width of 1.
    of_words = max(1, *map(longest_word, [heading, *cells]))
    of_cells = max([of_words, *map(cell_len, cells)])
    full = max(of_cells, cell_len(heading))
    return _ColumnSize(full, of_cells, of_words)


def _split_columns(sizes: list[_ColumnSize], labels: int) -> Iterator[list[int]]:
    """Yield the columns of each part of a table, by index. Every part repeats the label columns."""
    label_columns = list(range(labels))
    unwrapped_labels = sum(size.full + COLUMN_GAP for size in sizes[:labels])
    wrapped_labels = sum(size.of_words + COLUMN_GAP for size in sizes[:labels])
    # Long labels wrap, so that they leave half of the terminal to the numbers if they can.
    label_width = max(wrapped_labels, min(unwrapped_labels, out.width // 2))
    group: dict[int, int] = {}
    for column in range(labels, len(sizes)):
        width = sizes[column].full
        if group and label_width + _table_width(group | {column: width}) > out.width:
            yield [*label_columns, *group]
            group = {}
        group[column] = width
    yield [*label_columns, *group]


def _fit_widths(columns: list[int], sizes: list[_ColumnSize]) -> dict[int, int]:
    """Return a width for each of these columns, so that they fit the terminal if they can.

    The headings wrap first, and then the cells. The widest column always gives way first.
    """
    widths = {column: sizes[column].full for column in columns}
    for least in [size.of_cells for size in sizes], [size.of_words for size in sizes]:
        while _table_width(widths) > out.width:
            can_shrink = [column for column in columns if widths[column] > least[column]]
            if not can_shrink:
                break
            widest = max(can_shrink, key=lambda column: widths[column])
            widths[widest] -= 1
    return widths


def _table_width(widths: dict[int, int]) -> int:
    return sum(widths.values()) + COLUMN_GAP * (len(widths) - 1)


def _rich_table(grid: Grid, widths: dict[int, int]) -> Table:
    """Return the columns of a grid that `widths` names, as a table that Rich can print."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, width in widths.items():
        heading = Text(one_line(grid.header[column]))
        table.add_column(heading, justify="left" if column < grid.labels else "right", width=width)
    for row in grid.rows:
        table.add_row(*(_rich_cell(row[column]) for column in widths))
    return table


def _show_as_lists(grid: Grid) -> None:
    """Print each row as a paragraph, with a line "heading: cell" for each of its cells."""
    for row in grid.rows:
        for heading, cell in zip(grid.header, row, strict=True):
            prefix = f"{one_line(heading)}: " if heading else ""
            if heading or cell:
                line = Text.assemble((prefix, "dim"), _rich_cell(cell))
                out.print(line, soft_wrap=not out.is_terminal)
        out.print()


def _rich_cell(text: str) -> Text:
    return Text(one_line(text), "bold green" if isinstance(text, Bold) else "")
