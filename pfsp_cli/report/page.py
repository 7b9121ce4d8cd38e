"""All that `pfsp report` writes: one Markdown page, with its CSV, LaTeX and plots beside it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from pfsp_cli.display import escape
from pfsp_cli.display.figures import render
from pfsp_cli.display.grids import Grid, bold_if, to_latex, to_markdown
from pfsp_cli.display.wording import pluralise
from pfsp_cli.errors import InputError
from pfsp_cli.report import plots, statistics
from pfsp_cli.report.by_instance import instance_grid, values_by_instance
from pfsp_cli.report.convergence import draw_convergence
from pfsp_cli.report.deviations import comparison_grids, deviation_grid
from pfsp_cli.report.remarks import remarks_on
from pfsp_cli.report.results import Results, traces_csv
from pfsp_cli.report.setup import setup_grid
from pfsp_cli.report.tuning import effects_of

SIGNIFICANCE_LEVEL = 0.05
ARPD = "The mean I is the average relative percentage deviation, ARPD."
PLOT_INCHES = 9, 4.5
OPTIONAL_FILES = (
    *("tests.tex", "ranks.tex", "reversal.tex", "traces.csv"),
    *("convergence.png", "convergence.pdf", "effects.png", "effects.pdf"),
)
"""A report has these files only if its experiment gives them something to show."""


class Plot(NamedTuple):
    """A plot of the report: its file's name without a suffix, its title, and how it is drawn."""

    name: str
    title: str
    draw: Callable[..., None]


@dataclass(frozen=True)
class Report:
    """An experiment's report, ready to be written and shown.

    Attributes:
        files: The content of each file, by its name.
        statistics: The tables of statistics that have rows, for the terminal.
        remarks: Sentences on what the reader must know about the tables.
    """

    files: dict[str, str | bytes]
    statistics: list[Grid]
    remarks: list[str]


def build_report(
    name: str,
    results: Results,
    caveats: list[str],
    baseline: str | None,
    environment: Mapping[str, Any],
) -> Report:
    """Return the report on an experiment's results, without its plots. Nothing is written.

    Args:
        name: The experiment's name, which keeps its LaTeX labels apart from another's.
        results: The finished runs.
        caveats: Warnings for the top of the page, each a sentence without its full stop.
        baseline: The method to test against each other one. With None, all pairs are tested.
        environment: The content of environment.json, or nothing if that is missing.

    Raises:
        InputError: Every method has a failed run, or the baseline is unknown.
    """
    if results.ranking.empty:
        raise InputError("every method has a failed run, so none has a mean; give them more time")
    frames = {
        "summary": statistics.summarise_methods(results),
        "tests": statistics.paired_tests(results.deviations, baseline),
        "ranks": statistics.friedman_test(results.deviations),
        "reversal": statistics.compare_directions(results),
    }
    grids = {
        "summary": _summary_grid(frames["summary"], results),
        "tests": _tests_grid(frames["tests"], len(results.ranking), baseline),
        "ranks": _ranks_grid(frames["ranks"]),
        "reversal": _reversal_grid(frames["reversal"]),
    }
    filled_grids = {stem: grid for stem, grid in grids.items() if grid.rows}
    remarks = [f"{each[0].upper()}{each[1:]}." for each in remarks_on(results)]
    if len(results.deviations) < statistics.FEWEST_TESTED_INSTANCES:
        remarks.append("There are no paired tests, as tests need at least two instances.")
    by_instance = values_by_instance(results)
    all_grids = {
        "setup": setup_grid(results.design, environment),
        **filled_grids,
        "table": replace(deviation_grid(results), title="By size"),
        "by_instance": instance_grid(by_instance, results),
    }
    files: dict[str, str | bytes] = {
        # A script may read these whatever the experiment, so even one with no rows is written.
        **{f"{stem}.csv": _frame_csv(frame) for stem, frame in frames.items()},
        "by_instance.csv": _frame_csv(by_instance),
        **{
            f"{stem}.tex": to_latex(_for_a_paper(grid, results), f"{name}:{stem}")
            for stem, grid in all_grids.items()
        },
        "report.md": _page_markdown(results, caveats, list(all_grids.values()), remarks),
    }
    if not results.traces.empty:
        files["traces.csv"] = traces_csv(results)
    return Report(files, list(filled_grids.values()), remarks)


def _for_a_paper(grid: Grid, results: Results) -> Grid:
    """Return the grid with the experiment's title, and the field's own name for the mean I."""
    shows_mean_i = any(note.startswith("Mean deviation I ") for note in grid.notes)
    return replace(
        grid,
        title=f"{results.design.title}: {grid.title}",
        notes=grid.notes + [ARPD] * shows_mean_i,
    )


def _plots_of(results: Results) -> list[Plot]:
    """Return the plots that the experiment gives something to show."""
    found = [
        Plot("means", "Means", plots.draw_means),
        Plot("by_size", "Deviation by size", plots.draw_by_size),
        Plot("quality_time", "Quality against time", plots.draw_quality_against_time),
    ]
    if not results.traces.empty:
        found.append(Plot("convergence", "Convergence", draw_convergence))
    if effects_of(results):
        found.append(Plot("effects", "Effects of the parameters", plots.draw_effects))
    return found


def plot_files(results: Results, plotted: Results) -> dict[str, bytes]:
    """Return each plot of the results as PNG and as PDF, with only the methods of `plotted`."""
    labels = [column.label for column in results.design.columns]
    files = {}
    remaining = [plot.name for plot in _plots_of(plotted)]
    for name, _, draw_plot in _plots_of(results):
        # The page links to a plot even if all its methods are hidden, so it then shows them.
        draw = partial(draw_plot, results=plotted if name in remaining else results)
        for file_type in ("png", "pdf"):
            files[f"{name}.{file_type}"] = render(draw, PLOT_INCHES, file_type, labels)
    return files


def _page_markdown(
    results: Results, caveats: list[str], grids: list[Grid], remarks: list[str]
) -> str:
    """Return the text of report.md: the caveats, remarks, tables, any comparison, and plots."""
    parts = [
        f"# {escape.markdown(results.design.title)}\n",
        *(f"**{escape.markdown(caveat)}.**\n" for caveat in caveats),
        *(f"{escape.markdown(remark)}\n" for remark in remarks),
        *map(to_markdown, grids),
        *map(to_markdown, comparison_grids(results)),
        "## Plots\n",
        *(f"![{plot.title}]({plot.name}.png)\n" for plot in _plots_of(results)),
    ]
    return "\n".join(parts)


def _summary_grid(summary: pd.DataFrame, results: Results) -> Grid:
    """Return the frame of `statistics.summarise_methods` as a table for people."""
    rows = [
        [
            row["method"],
            f"{row['mean']:.3f}",
            "" if pd.isna(row["low"]) else f"{row['low']:z.2f} to {row['high']:z.2f}",
            _format_tally(row),
            f"{row['seconds']:.3g}",
        ]
        for row in summary.to_dict("records")
    ]
    best_method = results.ranking.index[0]
    notes = [
        results.caption,
        f"The interval is Student's {statistics.CONFIDENCE:.0%} for the mean, and is left out "
        f"where the instances do not differ. Wins, ties and losses are against {best_method}. "
        "Seconds are the mean per instance.",
    ]
    if any(entry.counts_cpu for entry in results.design.entries.values()):
        notes[-1] += " They are processor time where the limit is."
    if results.traces.empty:
        notes[-1] += (
            " Built-in NEH runs are solved in batches, so their times do not compare with those "
            "of a rule from a file."
        )
    header = ["method", f"mean {results.index_name}", "interval", "win/tie/loss", "seconds"]
    return Grid("Methods", header, rows, notes)


def _tests_grid(tests: pd.DataFrame, methods: int, baseline: str | None) -> Grid:
    """Return the frame of `statistics.paired_tests` as a table for people."""
    rows = [
        [
            row["first"],
            row["second"],
            f"{row['difference']:.3f}",
            bold_if(row["p_holm"] < SIGNIFICANCE_LEVEL, f"{row['p_holm']:.2g}"),
            f"{row['p']:.2g}",
            _format_tally(row),
        ]
        for row in tests.to_dict("records")
    ]
    family = "against the baseline" if baseline else "of all pairs"
    count = len(rows) if baseline else methods * (methods - 1) // 2
    note = (
        "Two-sided Wilcoxon signed-rank tests on the instances' deviations, with Holm's correction "
        f"for the {count:,} {pluralise('test', count)} {family}. "
        f"Bold is under {SIGNIFICANCE_LEVEL}."
    )
    header = ["method", "against", "difference", "Holm p", "p", "win/tie/loss"]
    return Grid("Paired tests", header, rows, [note], labels=2)


def _ranks_grid(ranks: pd.DataFrame) -> Grid:
    """Return the frame of `statistics.friedman_test` as a table for people."""
    records = ranks.to_dict("records")
    rows = [[row["method"], f"{row['mean_rank']:.2f}"] for row in records]
    notes = [
        f"On each instance the best method has rank 1. Friedman's test gives a chi-square of "
        f"{row['statistic']:.2f} with {len(rows) - 1} degrees of freedom, and p = {row['p']:.2g}."
        for row in records[:1]
    ]
    return Grid("Friedman's test", ["method", "mean rank"], rows, notes)


def _reversal_grid(reversal: pd.DataFrame) -> Grid:
    """Return the frame of `statistics.compare_directions` as a table for people."""
    means = ["direct", "inverse", "both", "gain"]
    rows = [
        [row["heuristic"], *(f"{row[name]:.3f}" for name in means), _format_tally(row)]
        for row in reversal.to_dict("records")
    ]
    note = (
        "The gain is direct minus both. Wins, ties and losses are the inverse's against the direct."
    )
    return Grid("The inverse direction", ["heuristic", *means, "win/tie/loss"], rows, [note])


def _format_tally(row: dict[Any, Any]) -> str:
    """Return a row's wins, ties and losses as in "12/3/5"."""
    return f"{row['wins']}/{row['ties']}/{row['losses']}"


def _frame_csv(frame: pd.DataFrame) -> str:
    """Return a frame as CSV in which no text can run as a formula."""
    safe = frame.map(lambda value: escape.spreadsheet(value) if isinstance(value, str) else value)
    return safe.to_csv(index=False, lineterminator="\n")
