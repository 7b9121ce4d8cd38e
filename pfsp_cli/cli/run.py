"""pfsp run"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn

from pfsp_cli.cli import options
from pfsp_cli.cli.options import option, switch
from pfsp_cli.cli.terminal import progress, show, tell
from pfsp_cli.display.grids import Grid
from pfsp_cli.errors import InputError, choose
from pfsp_cli.library.configs import NAMES, find_config
from pfsp_cli.toolkit.engines import ENGINES

if TYPE_CHECKING:
    from pfsp_cli.experiment.plan import Plan
    from pfsp_cli.report.results import Results

MOST_COLUMNS = 20


def command(
    configs: Annotated[
        list[str],
        typer.Argument(
            metavar="CONFIG...", help=f"YAML files, or {', '.join(NAMES)}.", show_default=False
        ),
    ],
    out: options.OutFolder = Path("results"),
    workers: Annotated[
        int | None,
        option("--workers", "N", "Processes. The default is as many as repay it.", min=1),
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on this Dask cluster.")
    ] = None,
    fresh: Annotated[bool, switch("--fresh", "Recompute the stored runs too.")] = False,
    check: Annotated[
        bool,
        switch("--check", "Fail if a table misses the paper, or differs from the one in DIR."),
    ] = False,
    dry_run: Annotated[bool, switch("--dry-run", "Show the plan's size; solve nothing.")] = False,
    engine: options.Engine = "auto",
) -> None:
    """Run experiments, solving only what is not stored yet, and write their tables.

    A config that names a .py file runs that file's code.
    """
    from pfsp_cli import workflow as lab
    from pfsp_cli.experiment.plan import make_plan
    from pfsp_cli.experiment.runner import Resources

    resources = Resources(choose("engine", engine, ENGINES), workers, scheduler)
    plans = [make_plan(path) for path in dict.fromkeys(map(find_config, configs))]
    if len({plan.name.casefold() for plan in plans}) < len(plans):
        raise InputError("two configs share a name, and so would share their results; rename one")
    for plan in plans:
        if dry_run:
            _show_plan(plan, out, fresh)
            continue
        with progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
        ) as bar:
            update = partial(bar.update, bar.add_task(plan.name, total=None))
            try:
                results, solved = lab.conduct(plan, out, resources, fresh, update)
            except KeyboardInterrupt:
                tell("note", "interrupted; the finished runs are kept, and the next run resumes")
                raise
        try:
            if check:
                lab.check_tables(results, out, plan.name)
            lab.write_tables(results, out, plan.name)
        finally:
            _show_results(results)
        counts = f"solved {solved:,} runs, reused {len(plan.runs) - solved:,}"
        tell(plan.name, f"{counts}; wrote {out / plan.name}.csv and .md")


def _show_plan(plan: "Plan", out: Path, fresh: bool) -> None:
    from pfsp_cli.experiment.store import open_store, store_path

    stored = 0
    if not fresh and (path := store_path(out, plan.name)).is_file():
        with open_store(path) as store:
            stored = len(store.keys() & plan.runs.keys())
    layout, runs = plan.layout, len(plan.runs)
    heuristics = len({column.heuristic for column in layout.columns})
    counts = len(layout.subjects), heuristics, len(layout.columns), runs, stored, runs - stored
    header = ["instances", "heuristics", "columns", "runs", "stored", "to solve"]
    show(Grid(layout.title, header, [[str(count) for count in counts]], labels=0))


def _show_results(results: "Results") -> None:
    from pfsp_cli.report.deviations import (
        compare_with_paper,
        comparison_grids,
        deviation_grid,
        ranking_grid,
    )

    wide = len(results.layout.columns) > MOST_COLUMNS
    for grid in (
        ranking_grid(results, MOST_COLUMNS) if wide else deviation_grid(results),
        *comparison_grids(compare_with_paper(results)),
    ):
        show(grid)
