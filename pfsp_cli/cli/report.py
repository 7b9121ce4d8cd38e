"""The command `pfsp report`, which writes statistics and plots from stored runs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pfsp_cli.cli import options, terminal
from pfsp_cli.cli.terminal import show, tell
from pfsp_cli.display.grids import Grid
from pfsp_cli.display.matplotlib_loader import load_matplotlib
from pfsp_cli.files import remove_outdated, write_whole
from pfsp_cli.methods.catalogue import ALIASES

MOST_ROWS = 30
"""The terminal shows at most this many rows of a table. The files have them all."""


def command(
    config: options.StoredConfig,
    out: options.OutFolder = Path("results"),
    baseline: Annotated[
        str | None,
        options.option("--baseline", "NAME", "Test only this method against each of the others."),
    ] = None,
    hide: Annotated[
        list[str] | None,
        options.option("--hide", "NAME", "Leave this method out of the plots. May be repeated."),
    ] = None,
) -> None:
    """Write statistics, plots and LaTeX tables from a config's stored runs."""
    load_matplotlib()
    from pfsp_cli.report.page import OPTIONAL_FILES, build_report, plot_files
    from pfsp_cli.workflow import load_experiment

    results, folder, edited, environment = load_experiment(config, out)
    caveats = [f"{name} has changed since the last run, which this report shows" for name in edited]
    for caveat in caveats:
        tell("note", f"{caveat}; run it again")
    if baseline and baseline not in results.ranking:
        baseline = ALIASES.get(baseline.upper(), baseline)
    plotted = results.without([ALIASES.get(name.upper(), name) for name in hide or []])
    report = build_report(folder.name, results, caveats, baseline, environment)
    files = report.files | plot_files(results, plotted)
    for name, content in files.items():
        write_whole(folder / name, content)
    for name in set(OPTIONAL_FILES) - set(files):
        remove_outdated(folder / name)
    for grid in report.statistics:
        show(_first_rows(grid))
    for remark in report.remarks:
        terminal.out.out(remark)
    tell("wrote", f"{folder / 'report.md'}, with its plots, CSV and LaTeX beside it")


def _first_rows(grid: Grid) -> Grid:
    """Return a table cut to the rows that the terminal shows, with a note if any are left out."""
    if len(grid.rows) <= MOST_ROWS:
        return grid
    note = f"The first {MOST_ROWS} of {len(grid.rows)} rows; report.md has them all."
    return replace(grid, rows=grid.rows[:MOST_ROWS], notes=[note, *grid.notes])
