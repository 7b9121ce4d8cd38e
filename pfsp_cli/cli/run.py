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
    from pfsp_cli.experiment.preparation import Experiment
    from pfsp_cli.experiment.runner import Resources
    from pfsp_cli.report.results import Results

MOST_COLUMNS = 20
"""A wider table is hard to read in a terminal, which then shows only this many best methods."""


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
    again: Annotated[
        list[str] | None,
        option("--again", "NAME", "Solve the stored runs of this entry again. May be repeated."),
    ] = None,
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

    A config that names a .py file runs that file's code, and one with a command runs that program.
    """
    from pfsp_cli.experiment.preparation import prepare_experiment
    from pfsp_cli.experiment.runner import Resources

    resources = Resources(choose("engine", engine, ENGINES), workers, scheduler)
    paths = dict.fromkeys(map(find_config, configs))
    experiments = [prepare_experiment(path) for path in paths]
    if len({experiment.name.casefold() for experiment in experiments}) < len(experiments):
        raise InputError("two configs share a name, and so would share their results; rename one")
    known = [name for experiment in experiments for name in experiment.names]
    names = [choose("entry", name, known) for name in again or []]
    experiments = [experiment.with_again(names) for experiment in experiments]
    if dry_run:
        for experiment in experiments:
            _show_counts(experiment, out, fresh)
    elif check:
        _check_all(experiments, out, resources, fresh)
    else:
        for experiment in experiments:
            _run_one(experiment, out, resources, fresh)


def _run_one(experiment: "Experiment", out: Path, resources: "Resources", fresh: bool) -> None:
    """Run an experiment, and then write and show its tables."""
    from pfsp_cli.workflow import run_experiment, write_tables

    with _progress_bar(
        experiment, "the finished runs are kept, and the next run resumes"
    ) as update:
        results, solved = run_experiment(experiment, out, resources, fresh, update)
    try:
        write_tables(results, out, experiment.name)
    finally:
        _show_results(results)
    _tell_saved(experiment, out, solved)


def _check_all(
    experiments: list["Experiment"], out: Path, resources: "Resources", fresh: bool
) -> None:
    """Run the experiments, and show and check their tables. Save them only if all of them pass."""
    from pfsp_cli.workflow import check_tables, save_trial, try_experiment, write_tables

    trials = []
    for experiment in experiments:
        with _progress_bar(experiment, "nothing is saved") as update:
            trial = try_experiment(experiment, out, resources, fresh, update)
        _show_results(trial.results)
        check_tables(trial.results, out, experiment.name)
        trials.append(trial)
    for trial in trials:
        save_trial(trial, out, resources)
        write_tables(trial.results, out, trial.experiment.name)
        _tell_saved(trial.experiment, out, len(trial.new_rows))


@contextmanager
def _progress_bar(experiment: "Experiment", aftermath: str) -> Iterator[Callable[..., None]]:
    """Show a bar during a `with` block, and yield the function that moves it.

    On Ctrl-C a note gives `aftermath`, which says what becomes of the finished runs.
    """
    name_column = wrapping_text("{task.description}")
    count_column = MofNCompleteColumn(table_column=Column(no_wrap=True))
    with progress(name_column, BarColumn(), count_column, TimeElapsedColumn()) as bar:
        try:
            yield partial(bar.update, bar.add_task(experiment.name, total=None))
        except KeyboardInterrupt:
            tell("note", f"interrupted; {aftermath}")
            raise


def _tell_saved(experiment: "Experiment", out: Path, solved: int) -> None:
    counts = f"solved {solved:,} runs, reused {len(experiment.runs) - solved:,}"
    tell(experiment.name, f"{counts}; wrote {out / experiment.name}.csv and .md")


def _show_counts(experiment: "Experiment", out: Path, fresh: bool) -> None:
    """Print the numbers of instances, methods and runs, and how many runs are left to solve."""
    design = experiment.design
    stored = 0 if fresh else _count_stored_runs(experiment, out)
    counts = {
        "instances": len(design.instances),
        "heuristics": len({column.heuristic for column in design.columns}),
        "columns": len(design.columns),
        "runs": len(experiment.runs),
        "stored": stored,
        "to solve": len(experiment.runs) - stored,
    }
    row = [str(count) for count in counts.values()]
    show(Grid(design.title, list(counts), [row], labels=0))


def _count_stored_runs(experiment: "Experiment", out: Path) -> int:
    from pfsp_cli.experiment.store import open_store, store_path

    path = store_path(out, experiment.name)
    if not path.is_file():
        return 0
    with open_store(path) as store:
        return len(store.keys() & experiment.runs.keys() - experiment.again)


def _show_results(results: "Results") -> None:
    """Print the table of mean deviations, or a ranking if it is too wide, and any comparison."""
    from pfsp_cli.report import deviations
    from pfsp_cli.report.remarks import remarks_on

    if len(results.design.columns) > MOST_COLUMNS:
        show(deviations.ranking_grid(results, MOST_COLUMNS))
    else:
        show(deviations.deviation_grid(results))
    for grid in deviations.comparison_grids(results):
        show(grid)
    for remark in remarks_on(results):
        tell("note", remark)
