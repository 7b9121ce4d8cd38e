"""The command `pfsp run`, which runs the experiments that configs describe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn
from rich.table import Column

from pfsp_cli.cli import options
from pfsp_cli.cli.options import option, switch
from pfsp_cli.cli.terminal import progress, show, tell, wrapping_text
from pfsp_cli.display.grids import Grid
from pfsp_cli.errors import InputError, choose
from pfsp_cli.library.configs import NAMES, find_config
from pfsp_cli.toolkit.engines import ENGINES

if TYPE_CHECKING:
    from pfsp_cli.experiment.plan import Plan
    from pfsp_cli.experiment.runner import Resources
    from pfsp_cli.report.results import Results

MOST_COLUMNS = 20
"""A wider table is hard to read in a terminal, which then shows only so many best methods."""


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
        option("--workers", "N", "The number of processes. The default suits the work.", min=1),
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on this Dask cluster.")
    ] = None,
    fresh: Annotated[bool, switch("--fresh", "Solve the stored runs again too.")] = False,
    check: Annotated[
        bool,
        switch(
            "--check",
            "Fail and save nothing if a table misses the paper, or differs from that in DIR.",
        ),
    ] = False,
    dry_run: Annotated[bool, switch("--dry-run", "Count the runs, and solve nothing.")] = False,
    engine: options.Engine = "auto",
) -> None:
    """Run experiments, solving only what is not stored yet, and write their tables.

    A config that names a .py file runs that file's code.
    """
    from pfsp_cli.experiment.plan import make_plan
    from pfsp_cli.experiment.runner import Resources

    resources = Resources(choose("engine", engine, ENGINES), workers, scheduler)
    paths = dict.fromkeys(map(find_config, configs))
    plans = [make_plan(path) for path in paths]
    if len({plan.name.casefold() for plan in plans}) < len(plans):
        raise InputError("two configs share a name, and so would share their results; rename one")
    if dry_run:
        for plan in plans:
            _show_plan(plan, out, fresh)
    elif check:
        _check_plans(plans, out, resources, fresh)
    else:
        for plan in plans:
            _run_plan(plan, out, resources, fresh)


def _run_plan(plan: "Plan", out: Path, resources: "Resources", fresh: bool) -> None:
    """Run an experiment, and then write and show its tables."""
    from pfsp_cli.workflow import run_experiment, write_tables

    with _progress_bar(plan, "the finished runs are kept, and the next run resumes") as update:
        results, solved = run_experiment(plan, out, resources, fresh, update)
    try:
        write_tables(results, out, plan.name)
    finally:
        _show_results(results)
    _tell_saved(plan, out, solved)


def _check_plans(plans: list["Plan"], out: Path, resources: "Resources", fresh: bool) -> None:
    """Run the experiments, and show and check their tables. Save them only if all of them pass."""
    from pfsp_cli.workflow import check_tables, save_trial, try_experiment, write_tables

    trials = []
    for plan in plans:
        with _progress_bar(plan, "nothing is saved") as update:
            trial = try_experiment(plan, out, resources, fresh, update)
        _show_results(trial.results)
        check_tables(trial.results, out, plan.name)
        trials.append(trial)
    for trial in trials:
        save_trial(trial, out, resources)
        write_tables(trial.results, out, trial.plan.name)
        _tell_saved(trial.plan, out, len(trial.new_rows))


@contextmanager
def _progress_bar(plan: "Plan", aftermath: str) -> Iterator[Callable[..., None]]:
    """Show a bar during a `with` block, and yield the function that moves it.

    On Ctrl-C a note gives `aftermath`, which says what becomes of the finished runs.
    """
    name_column = wrapping_text("{task.description}")
    count_column = MofNCompleteColumn(table_column=Column(no_wrap=True))
    with progress(name_column, BarColumn(), count_column, TimeElapsedColumn()) as bar:
        try:
            yield partial(bar.update, bar.add_task(plan.name, total=None))
        except KeyboardInterrupt:
            tell("note", f"interrupted; {aftermath}")
            raise


def _tell_saved(plan: "Plan", out: Path, solved: int) -> None:
    counts = f"solved {solved:,} runs, reused {len(plan.runs) - solved:,}"
    tell(plan.name, f"{counts}; wrote {out / plan.name}.csv and .md")


def _show_plan(plan: "Plan", out: Path, fresh: bool) -> None:
    """Print how many instances, methods and runs a plan has, and how many are left to solve."""
    design = plan.design
    stored = 0 if fresh else _count_stored_runs(plan, out)
    counts = {
        "instances": len(design.instances),
        "heuristics": len({column.heuristic for column in design.columns}),
        "columns": len(design.columns),
        "runs": len(plan.runs),
        "stored": stored,
        "to solve": len(plan.runs) - stored,
    }
    row = [str(count) for count in counts.values()]
    show(Grid(design.title, list(counts), [row], labels=0))


def _count_stored_runs(plan: "Plan", out: Path) -> int:
    from pfsp_cli.experiment.store import open_store, store_path

    path = store_path(out, plan.name)
    if not path.is_file():
        return 0
    with open_store(path) as store:
        return len(store.keys() & plan.runs.keys())


def _show_results(results: "Results") -> None:
    """Print the table of mean deviations, or a ranking if it is too wide, and any comparison."""
    from pfsp_cli.report import deviations

    if len(results.design.columns) > MOST_COLUMNS:
        show(deviations.ranking_grid(results, MOST_COLUMNS))
    else:
        show(deviations.deviation_grid(results))
    for grid in deviations.comparison_grids(deviations.compare_with_paper(results)):
        show(grid)
