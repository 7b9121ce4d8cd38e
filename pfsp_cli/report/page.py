"""All that `pfsp report` writes: one Markdown page, with its CSV, LaTeX and plots beside it."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from pfsp_cli.display import escape
from pfsp_cli.display.figures import render
from pfsp_cli.display.grids import Bold, Grid, to_latex, to_markdown
from pfsp_cli.report import plots, statistics
from pfsp_cli.report.deviations import compare, comparison_grids, deviation_grid
from pfsp_cli.report.results import Results

LEVEL = 0.05
PLOTS = {"by_size": plots.by_size, "quality_time": plots.quality_against_time}


def build(
    results: Results, caveats: list[str], baseline: str | None
) -> tuple[dict[str, str | bytes], list[Grid]]:
    """The files by name, and the tables worth showing at once."""
    frames = {
        "summary": statistics.summary(results),
        "tests": statistics.pairwise(results.deviations, baseline),
        "reversal": statistics.reversal(results),
    }
    grids = {
        "summary": _summary_grid(frames["summary"], results),
        "tests": _tests_grid(frames["tests"], len(results.ranking), baseline),
        "reversal": _reversal_grid(frames["reversal"]),
        "table": replace(deviation_grid(results), title="By size"),
    }
    files: dict[str, str | bytes] = {f"{name}.csv": _csv(frame) for name, frame in frames.items()}
    files |= {f"{name}.tex": to_latex(grid) for name, grid in grids.items()}
    labels = [column.label for column in results.layout.columns]
    for name, plot in PLOTS.items():
        for kind in ("png", "pdf"):
            files[f"{name}.{kind}"] = render(partial(plot, results=results), (9, 4.5), kind, labels)
    shown = [grid for grid in grids.values() if grid.rows]
    parts = [
        f"# {escape.markdown(results.layout.title)}\n",
        *(f"**{escape.markdown(caveat)}.**\n" for caveat in caveats),
        *map(to_markdown, shown + comparison_grids(compare(results))),
        "## Plots\n",
        "![Deviation by size](by_size.png)\n",
        "![Quality against time](quality_time.png)\n",
    ]
    return files | {"report.md": "\n".join(parts)}, shown[:-1]


def _summary_grid(summary: pd.DataFrame, results: Results) -> Grid:
    rows = [
        [
            row["method"],
            f"{row['mean']:.3f}",
            "" if pd.isna(row["low"]) else f"{row['low']:.2f} to {row['high']:.2f}",
            _record(row),
            f"{row['seconds']:.3g}",
        ]
        for row in summary.to_dict("records")
    ]
    notes = [
        results.coverage,
        "The interval is Student's 95% for the mean, and is left out where the instances do not "
        f"differ. Wins, ties and losses are against {rows[0][0]}. Seconds are the mean per "
        "instance. Built-in NEH runs are solved in batches, so their times do not compare with "
        "those of a rule from a file.",
    ]
    header = ["method", f"mean {results.index_name}", "interval", "win/tie/loss", "seconds"]
    return Grid("Methods", header, rows, notes)


def _tests_grid(tests: pd.DataFrame, methods: int, baseline: str | None) -> Grid:
    rows = [
        [
            row["first"],
            row["second"],
            f"{row['difference']:.3f}",
            (Bold if row["p_holm"] < LEVEL else str)(f"{row['p_holm']:.2g}"),
            f"{row['p']:.2g}",
            _record(row),
        ]
        for row in tests.to_dict("records")
    ]
    family = "against the baseline" if baseline else "of all pairs"
    count = len(rows) if baseline else methods * (methods - 1) // 2
    note = (
        "Two-sided Wilcoxon signed-rank tests on the instances' deviations, with Holm's correction "
        f"for the {count:,} test{'s' * (count > 1)} {family}. Bold is under {LEVEL}."
    )
    header = ["method", "against", "difference", "Holm p", "p", "win/tie/loss"]
    return Grid("Paired tests", header, rows, [note], labels=2)


def _reversal_grid(reversal: pd.DataFrame) -> Grid:
    means = ["direct", "inverse", "both", "gain"]
    rows = [
        [row["heuristic"], *(f"{row[name]:.3f}" for name in means), _record(row)]
        for row in reversal.to_dict("records")
    ]
    note = (
        "The gain is direct minus both. Wins, ties and losses are the inverse's against the direct."
    )
    return Grid("The inverse direction", ["heuristic", *means, "win/tie/loss"], rows, [note])


def _record(row: dict[Any, Any]) -> str:
    return f"{row['wins']}/{row['ties']}/{row['losses']}"


def _csv(frame: pd.DataFrame) -> str:
    safe = frame.map(lambda value: escape.spreadsheet(value) if isinstance(value, str) else value)
    return safe.to_csv(index=False, lineterminator="\n")
