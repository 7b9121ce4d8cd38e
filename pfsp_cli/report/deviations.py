"""The table of mean deviations, alone and against a published one."""

from collections import Counter
from dataclasses import dataclass

from pfsp_cli.display.grids import Bold, Grid, to_markdown
from pfsp_cli.library.published import TOLERANCE, Remark, published
from pfsp_cli.report.results import AVERAGE, Results


def deviation_grid(results: Results) -> Grid:
    """With each row's best in bold."""
    table = results.table
    rows = [
        [
            str(group),
            *((Bold if value <= row.min() + 1e-9 else str)(f"{value:.2f}") for value in row),
        ]
        for group, row in table.iterrows()
    ]
    return Grid(results.layout.title, ["group", *table.columns], rows, [results.coverage])


def ranking_grid(results: Results, count: int) -> Grid:
    """The best columns of a table too wide to read."""
    means = results.ranking
    rows = [[str(label), f"{mean:.3f}"] for label, mean in means[:count].items()]
    title = f"{results.layout.title}: the best {count} of {len(means)}"
    return Grid(title, ["method", AVERAGE], rows, [results.coverage])


@dataclass(frozen=True)
class Comparison:
    """One cell, ours and the paper's."""

    group: str
    column: str
    value: float
    published: float
    remark: Remark | None

    @property
    def fails(self) -> bool:
        """Whether it should match the paper, and does not."""
        return not self.remark and abs(self.value - self.published) > TOLERANCE

    @property
    def mark(self) -> str:
        return self.remark.mark if self.remark else "!" if self.fails else ""


def compare(results: Results) -> list[Comparison]:
    """The cells that the experiment shares with the published table that its config names."""
    cells = published(results.layout.compare) if results.layout.compare else {}
    return [
        Comparison(str(group), str(column), value, cell.value, cell.remark)
        for group, row in results.table.iterrows()
        for column, value in row.items()
        if (cell := cells.get((str(group), str(column))))
    ]


def comparison_grids(cells: list[Comparison]) -> list[Grid]:
    """The published values, and the differences with a line on each mark."""
    if not cells:
        return []
    columns = list(dict.fromkeys(cell.column for cell in cells))
    values: dict[str, list[str]] = {cell.group: [cell.group] for cell in cells}
    differences = {group: [group] for group in values}
    for cell in cells:
        difference = round(cell.value - cell.published, 2) + 0.0  # adding 0.0 turns -0.0 into 0.0
        values[cell.group].append(f"{cell.mark} {cell.published:.2f}".strip())
        differences[cell.group].append(
            f"{cell.mark} {difference:+.2f}".strip().replace("+0.00", "0.00")
        )
    return [
        Grid("As published", ["group", *columns], list(values.values())),
        Grid(
            "Computed minus published",
            ["group", *columns],
            list(differences.values()),
            _verdict(cells),
        ),
    ]


def _verdict(cells: list[Comparison]) -> list[str]:
    remarks = Counter(cell.remark for cell in cells if cell.remark)
    expected, misses = len(cells) - remarks.total(), sum(cell.fails for cell in cells)
    lines = [
        f"{expected - misses} of the {expected} unmarked cells are within {TOLERANCE} of the paper."
    ]
    if misses:
        lines = [f"! {misses} of the {expected} cells that should match are over {TOLERANCE} off."]
    for remark, count in remarks.items():
        lines.append(f"{remark.mark} {remark.status.capitalize()} ({count}): {remark.reason}.")
    return lines


def table_markdown(results: Results) -> str:
    parts = [
        to_markdown(deviation_grid(results), level=1),
        *map(to_markdown, comparison_grids(compare(results))),
    ]
    return "\n".join(parts)
