"""The table of mean deviations, alone and against a published one."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from pfsp_cli.display.grids import Grid, bold_if, to_markdown
from pfsp_cli.library.published import COLUMN_NOTES, TOLERANCE, Remark, published, published_means
from pfsp_cli.report.published_columns import published_by_size, published_note
from pfsp_cli.report.results import AVERAGE, FAILED, Results

ROUNDING_ERROR = 1e-9
"""Two means that differ by no more than this count as equal."""


def deviation_grid(results: Results) -> Grid:
    """Return the table of mean deviations by size group, with each row's best in bold."""
    table = results.table
    theirs = published_by_size(results)
    rows = []
    for (group, means), their_means in zip(table.iterrows(), theirs.to_numpy(), strict=True):
        best = means.min()
        cells = [bold_if(mean <= best + ROUNDING_ERROR, _mean_text(mean, FAILED)) for mean in means]
        rows.append([str(group), *cells, *map(_mean_text, their_means)])
    notes = [results.caption]
    if results.design.compare:
        notes += [COLUMN_NOTES[column] for column in table.columns if column in COLUMN_NOTES]
    if results.design.published:
        notes.append(published_note(results))
    return Grid(results.design.title, ["group", *table.columns, *theirs.columns], rows, notes)


def _mean_text(mean: float, instead_of_nan: str = "") -> str:
    return instead_of_nan if math.isnan(mean) else f"{mean:.2f}"


def ranking_grid(results: Results, count: int) -> Grid:
    """Return a table of the `count` best methods, each with its mean over all instances."""
    means = results.ranking
    rows = [[str(label), f"{mean:.3f}"] for label, mean in means[:count].items()]
    title = f"{results.design.title}: the best {count} of {len(means)}"
    return Grid(title, ["method", AVERAGE], rows, [results.caption])


@dataclass(frozen=True)
class Comparison:
    """One cell of a table of mean deviations, as computed and as published.

    Attributes:
        group: The row's size group, such as "20x5".
        column: The column's label.
        value: The computed mean deviation.
        published: The mean deviation that the paper prints.
        remark: Why the two are not expected to match, or None if they are.
    """

    group: str
    column: str
    value: float
    published: float
    remark: Remark | None

    @property
    def fails(self) -> bool:
        """Whether the cell should match the paper, and does not."""
        return not self.remark and abs(self.value - self.published) > TOLERANCE

    @property
    def mark(self) -> str:
        """The cell's footnote sign: that of its remark, "!" if it fails, or "" if it matches."""
        if self.remark:
            return self.remark.mark
        return "!" if self.fails else ""


def compare_with_paper(results: Results) -> list[Comparison]:
    """Return the cells that the results share with the published table that the config names.

    The list is empty if the config has no key `compare`.
    """
    cells = published(results.design.compare) if results.design.compare else {}
    return [
        Comparison(str(group), str(column), value, cell.value, cell.remark)
        for group, row in results.table.iterrows()
        for column, value in row.items()
        if (cell := cells.get((str(group), str(column))))
    ]


def comparison_grids(results: Results) -> list[Grid]:
    """Return a table of the paper's values and one of the differences, if the config compares."""
    cells = compare_with_paper(results)
    if not results.design.compare or not cells:
        return []
    header = ["group", *dict.fromkeys(cell.column for cell in cells)]
    values = {cell.group: [cell.group] for cell in cells}
    differences = {cell.group: [cell.group] for cell in cells}
    for cell in cells:
        difference = _format_difference(cell.value - cell.published)
        values[cell.group].append(f"{cell.mark} {cell.published:.2f}".strip())
        differences[cell.group].append(f"{cell.mark} {difference}".strip())
    if values.keys() == {group for group, _ in published(results.design.compare)}:
        means = published_means(results.design.compare)
        values[AVERAGE] = [AVERAGE, *(f"{means[column]:.2f}" for column in header[1:])]
    return [
        Grid("As published", header, list(values.values())),
        Grid("Computed minus published", header, list(differences.values()), _footnotes(cells)),
    ]


def _format_difference(difference: float) -> str:
    """Return a difference with two decimals, and with a sign unless it rounds to 0."""
    rounded = round(difference, 2)
    return f"{rounded:+.2f}" if rounded else "0.00"


def _footnotes(cells: list[Comparison]) -> list[str]:
    """Return a line that says how many cells match the paper, and a line for each remark."""
    remarks = Counter(cell.remark for cell in cells if cell.remark)
    expected = len(cells) - remarks.total()
    if misses := sum(cell.fails for cell in cells):
        verdict = f"! {misses} of the {expected} cells that should match are over {TOLERANCE} off."
    else:
        verdict = (
            f"{expected} of the {expected} unmarked cells are within {TOLERANCE} of the paper."
        )
    lines = [verdict]
    for remark, count in remarks.items():
        lines.append(f"{remark.mark} {remark.status.capitalize()} ({count}): {remark.reason}.")
    return lines


def table_markdown(results: Results) -> str:
    """Return the table of mean deviations as Markdown, and any comparison with the paper."""
    table = to_markdown(deviation_grid(results), level=1)
    comparisons = map(to_markdown, comparison_grids(results))
    return "\n".join([table, *comparisons])


def without_published_means(markdown: str) -> str:
    """Return a text of `table_markdown` without the paper's own row of means."""
    ours, heading, theirs = markdown.partition("\n## As published\n")
    return ours + heading + re.sub(rf"(?m)^\| {AVERAGE} .*\n", "", theirs)
