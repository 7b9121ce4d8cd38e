"""A table of text cells, and how Markdown and LaTeX show it."""

import re
from dataclasses import dataclass, field

from pfsp_cli.display import escape


class Bold(str):
    """The text of a cell that every output shows in bold."""


def bold_if(condition: bool, text: str) -> str:
    """Return the text as a cell that is bold if the condition holds."""
    return Bold(text) if condition else text


@dataclass(frozen=True)
class Grid:
    """A table of text that the terminal, Markdown and LaTeX can all show.

    Attributes:
        title: The line above the table.
        header: The heading of each column.
        rows: The cells, as unescaped text. A cell may be `Bold`.
        notes: The paragraphs below the table.
        labels: How many columns at the left hold names. The others are aligned as numbers.
    """

    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    labels: int = 1


def to_markdown(grid: Grid, level: int = 2) -> str:
    """Return a grid as Markdown: its title as a heading of that level, the table and the notes."""
    from tabulate import tabulate  # It is slow to import, and the terminal needs only Grid.

    table = tabulate(
        [[_markdown_cell(text) for text in row] for row in grid.rows],
        [_markdown_cell(text) for text in grid.header],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["left" if k < grid.labels else "right" for k in range(len(grid.header))],
    )
    heading = f"{'#' * level} {escape.markdown(grid.title)}"
    return "\n\n".join([heading, table, *map(escape.markdown, grid.notes)]) + "\n"


def _markdown_cell(text: str) -> str:
    escaped = escape.markdown(text)
    return f"**{escaped}**" if isinstance(text, Bold) else escaped


IS_FREE_STANDING = r"\edef\pfspfloat{\ifinner0\else\ifcsname @captype\endcsname0\else1\fi\fi}%"
"""This LaTeX sets a flag to 1 unless it is read within a box or a float."""
SHRINK_TO_THE_LINE = (
    r"\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi%"
)
"""This LaTeX shrinks box 0 if it is wider than the line, in a document that loads graphicx."""


MOST_LATEX_ROWS = 36
"""A longer table might not fit on a page, and goes on in another."""


def to_latex(grid: Grid, label: str) -> str:
    """Return a grid as a LaTeX table with booktabs rules, a caption and the label `tab:LABEL`.

    Within the author's own table or box, only the `tabular` is left, so that the author can give
    it another caption. The title and the notes are therefore comments too.
    """
    lines = [f"% {escape.one_line(text)}" for text in (grid.title, *grid.notes)]
    lines.append(IS_FREE_STANDING)
    text = escape.latex(" ".join([f"{grid.title}.", *grid.notes]))
    caption = rf"\caption{{{text}}}\label{{tab:{re.sub(r'[^A-Za-z0-9_:-]', '-', label)}}}"
    for first in range(0, max(1, len(grid.rows)), MOST_LATEX_ROWS):
        lines += _latex_table(grid, grid.rows[first : first + MOST_LATEX_ROWS], caption)
        caption = rf"\caption{{{escape.latex(grid.title)}, continued.}}"
    return "\n".join(lines) + "\n"


def _latex_table(grid: Grid, rows: list[list[str]], caption: str) -> list[str]:
    alignments = "l" * grid.labels + "r" * (len(grid.header) - grid.labels)
    return [
        r"\if\pfspfloat1\begin{table}[htbp]\centering",
        rf"{caption}\fi%",
        r"\sbox0{%",
        rf"\begin{{tabular}}{{{alignments}}}",
        r"\toprule",
        _latex_row(grid.header, grid.labels),
        r"\midrule",
        *(_latex_row(row, grid.labels) for row in rows),
        r"\bottomrule",
        r"\end{tabular}}%",
        SHRINK_TO_THE_LINE,
        r"\usebox0\relax%",
        r"\if\pfspfloat1\end{table}\fi",
    ]


def _latex_row(row: list[str], labels: int) -> str:
    """Return a line of a `tabular`, in which all cells but the first `labels` are numbers."""
    cells = [_latex_cell(text, is_number=k >= labels) for k, text in enumerate(row)]
    return " & ".join(cells) + r" \\"


def _latex_cell(text: str, is_number: bool) -> str:
    escaped = escape.latex(text)
    if is_number and escaped.startswith("-"):
        escaped = escaped.replace("-", "$-$")  # A minus sign is longer than a hyphen.
    return rf"\textbf{{{escaped}}}" if isinstance(text, Bold) else escaped
