"""pfsp report"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pfsp_cli.cli import options
from pfsp_cli.cli.terminal import show, tell
from pfsp_cli.display.matplotlib_loader import load_matplotlib
from pfsp_cli.files import write_whole
from pfsp_cli.methods.catalogue import ALIASES

MOST_ROWS = 30


def command(
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="As given to `pfsp run`.", show_default=False)
    ],
    out: options.OutFolder = Path("results"),
    baseline: Annotated[
        str | None,
        options.option("--baseline", "NAME", "Test this method against each other, not all pairs."),
    ] = None,
) -> None:
    """Write statistics, plots and LaTeX tables from a config's stored runs."""
    load_matplotlib()
    from pfsp_cli import workflow as lab
    from pfsp_cli.report import page

    results, folder, edited = lab.recall(config, out)
    caveats = [f"{name} has changed since the last run, which this report shows" for name in edited]
    for caveat in caveats:
        tell("note", f"{caveat}; run it again")
    if baseline and baseline not in results.ranking:
        baseline = ALIASES.get(baseline.upper(), baseline)
    files, grids = page.build(results, caveats, baseline)
    for name, content in files.items():
        write_whole(folder / name, content)
    for grid in grids:
        cut = f"The first {MOST_ROWS} of {len(grid.rows)} rows; report.md has them all."
        notes = [cut, *grid.notes] if len(grid.rows) > MOST_ROWS else grid.notes
        show(replace(grid, rows=grid.rows[:MOST_ROWS], notes=notes))
    tell("wrote", f"{folder / 'report.md'}, with its plots, CSV and LaTeX beside it")
