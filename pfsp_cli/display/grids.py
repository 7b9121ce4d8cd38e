"""A table of text cells, and how Markdown and LaTeX show it."""

from dataclasses import dataclass, field

from pfsp_cli.display import escape


class Bold(str):
    """A cell to stress."""


@dataclass(frozen=True)
class Grid:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    labels: int = 1
    """How many columns at the left hold names. The others are aligned as numbers."""


def markdown(grid: Grid, level: int = 2) -> str:
    from tabulate import tabulate  # slow to import, and the terminal needs only Grid

    def cell(text: str) -> str:
        return f"**{escape.markdown(text)}**" if isinstance(text, Bold) else escape.markdown(text)

    table = tabulate(
        [[cell(text) for text in row] for row in grid.rows],
        [cell(text) for text in grid.header],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["left" if k < grid.labels else "right" for k in range(len(grid.header))],
    )
    heading = f"{'#' * level} {escape.markdown(grid.title)}"
    return "\n\n".join([heading, table, *map(escape.markdown, grid.notes)]) + "\n"


def latex(grid: Grid) -> str:
    """A bare `tabular` with booktabs rules, to be `\\input` under the author's own caption."""

    def line(row: list[str]) -> str:
        cells = [escape.latex(text) for text in row]
        cells[grid.labels :] = [
            text.replace("-", "$-$") if text[:1] == "-" else text for text in cells[grid.labels :]
        ]
        marked = (
            rf"\textbf{{{text}}}" if isinstance(raw, Bold) else text
            for raw, text in zip(row, cells, strict=True)
        )
        return " & ".join(marked) + r" \\"

    columns = "l" * grid.labels + "r" * (len(grid.header) - grid.labels)
    lines = [
        *(f"% {escape.one_line(text)}" for text in (grid.title, *grid.notes)),
        rf"\begin{{tabular}}{{{columns}}}",
        *(r"\toprule", line(grid.header), r"\midrule", *map(line, grid.rows), r"\bottomrule"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
