"""An experiment from end to end. This is the one place where running meets reporting."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from pfsp_cli.errors import InputError, RunError, note
from pfsp_cli.experiment.design import Design, RunKey
from pfsp_cli.experiment.environment import environment_json, read_environment
from pfsp_cli.experiment.identity import file_digest
from pfsp_cli.experiment.preparation import Experiment
from pfsp_cli.experiment.runner import Resources, solve_missing
from pfsp_cli.experiment.store import Row, StoredRun, open_copy, open_store, store_path
from pfsp_cli.files import (
    check_creatable,
    check_writable,
    make_folder,
    remove_outdated,
    write_whole,
)
from pfsp_cli.library.configs import find_config
from pfsp_cli.library.published import TOLERANCE
from pfsp_cli.report.collecting import collect_results
from pfsp_cli.report.deviations import compare_with_paper, table_markdown, without_published_means
from pfsp_cli.report.results import Results, runs_csv, table_csv, traces_csv


class StoredExperiment(NamedTuple):
    """An experiment as its last run has left it.

    Attributes:
        results: The results of its finished runs.
        folder: The folder of its store.
        edited_files: The names of its input files that have changed since that run.
        environment: The content of its environment.json, or nothing if that is missing.
    """

    results: Results
    folder: Path
    edited_files: list[str]
    environment: dict[str, Any]


@dataclass(frozen=True)
class Trial:
    """An experiment that is solved, but of which nothing is saved yet.

    Attributes:
        experiment: The experiment.
        results: The results of all its runs.
        new_rows: The store's rows for the runs that were solved just now.
    """

    experiment: Experiment
    results: Results
    new_rows: list[Row]


def run_experiment(
    experiment: Experiment,
    out: Path,
    resources: Resources,
    fresh: bool,
    progress: Callable[..., None] = lambda completed, total: None,
) -> tuple[Results, int]:
    """Solve the runs that are not stored yet, and write runs.csv and any traces.csv.

    `write_tables` writes the tables.

    Args:
        experiment: The experiment.
        out: The results folder, in which the experiment has a folder of its own.
        resources: The engine and the workers.
        fresh: Whether to solve the stored runs again too.
        progress: This is called with the counts `completed` and `total` of the runs to solve.

    Returns:
        The results of all the experiment's runs, and how many of them were solved just now.

    Raises:
        InputError: An output cannot be written, or the store is unusable.
        RunError: A run failed. The finished runs are kept.
    """
    make_folder(out / experiment.name)
    for path in _output_paths(out, experiment.name):
        check_writable(path, experiment.inputs)
    with open_store(store_path(out, experiment.name)) as store:
        stored, solved = solve_missing(experiment, store, fresh, resources, progress)
    results = collect_results(experiment.design, stored)
    _write_runs(results, out, experiment.name, resources, has_solved=bool(solved))
    return results, len(solved)


def try_experiment(
    experiment: Experiment,
    out: Path,
    resources: Resources,
    fresh: bool,
    progress: Callable[..., None],
) -> Trial:
    """Solve what `run_experiment` would, but on a copy of the store, so that no file changes.

    Raises:
        InputError: An output could not be written later, or the store is unusable.
        RunError: A run failed.
    """
    for path in (*_output_paths(out, experiment.name), store_path(out, experiment.name)):
        check_creatable(path, experiment.inputs)
    with open_copy(store_path(out, experiment.name)) as copy:
        stored, solved = solve_missing(experiment, copy, fresh, resources, progress)
        new_rows = copy.rows(solved)
    return Trial(experiment, collect_results(experiment.design, stored), new_rows)


def save_trial(trial: Trial, out: Path, resources: Resources) -> None:
    """Save all that `run_experiment` would have saved. `write_tables` writes the tables.

    The store is added to and not replaced, as another process may have stored runs meanwhile.
    """
    name = trial.experiment.name
    make_folder(out / name)
    with open_store(store_path(out, name)) as store:
        store.start_experiment(trial.experiment.design)
        store.add_rows(trial.new_rows)
    _write_runs(trial.results, out, name, resources, has_solved=bool(trial.new_rows))


def _write_runs(
    results: Results, out: Path, name: str, resources: Resources, *, has_solved: bool
) -> None:
    """Write the files beside the store, and tell the user of each run that sets a record."""
    runs_path, traces_path, environment_path = _paths_beside_store(out, name)
    write_whole(runs_path, runs_csv(results))
    if results.traces.empty:
        remove_outdated(traces_path)  # It would be of searches that the config has dropped.
    else:
        write_whole(traces_path, traces_csv(results))
    if has_solved:
        write_whole(environment_path, environment_json(resources.scheduler))
    best_known = results.design.best_known
    for run in results.new_records.to_dict("records"):
        note(
            f"{run['heuristic']} beats the best known on {run['instance']}: {run['value']} "
            f"against {run['best_known']} ({best_known}); see runs.csv for the sequence"
        )


def write_tables(results: Results, out: Path, name: str) -> None:
    """Write the table of mean deviations as NAME.csv and NAME.md into the folder `out`."""
    for path, content in table_files(results, out, name).items():
        write_whole(path, content)


def check_tables(results: Results, out: Path, name: str) -> None:
    """Raise RunError if a cell misses the paper, or if NAME.csv or NAME.md in `out` would change.

    A file that does not exist yet passes.
    """
    if misses := [cell for cell in compare_with_paper(results) if cell.fails]:
        first = misses[0]
        raise RunError(
            f"{name}: {len(misses)} of the cells miss the paper by more than {TOLERANCE}, such as "
            f"{first.column} on {first.group}: {first.value:.3f} against {first.published:.2f}"
        )
    for path, content in table_files(results, out, name).items():
        if path.exists():
            _check_unchanged(path, content)


def _check_unchanged(path: Path, content: str) -> None:
    """Raise RunError at the first line in which the file differs from the content."""
    old_text = path.read_text(encoding="utf-8", errors="replace")
    if old_text == without_published_means(content):  # Versions up to 1.2 left that row out.
        return
    lines = zip_longest(old_text.splitlines(), content.splitlines())
    for number, (old, new) in enumerate(lines, start=1):
        if old != new:
            raise RunError(
                f"{path}, line {number}, has {old!r} but the result is {new!r}; "
                "run without --check to replace it"
            )


def _output_paths(out: Path, name: str) -> tuple[Path, ...]:
    return *_table_paths(out, name), *_paths_beside_store(out, name)


def _paths_beside_store(out: Path, name: str) -> tuple[Path, Path, Path]:
    folder = out / name
    return folder / "runs.csv", folder / "traces.csv", folder / "environment.json"


def _table_paths(out: Path, name: str) -> tuple[Path, Path]:
    return out / f"{name}.csv", out / f"{name}.md"


def table_files(results: Results, out: Path, name: str) -> dict[Path, str]:
    """Return the table of mean deviations as CSV and as Markdown, by the path of each file."""
    csv_path, markdown_path = _table_paths(out, name)
    return {csv_path: table_csv(results), markdown_path: table_markdown(results)}


def read_store(config: str, out: Path) -> tuple[Design, dict[RunKey, StoredRun]]:
    """Return the design and the runs that a config's last run has stored under `out`.

    Raises:
        InputError: Nothing is stored for the config, or the store is unusable.
    """
    path = store_path(out, Path(config).stem)
    if not path.is_file():
        find_config(config)  # A misspelt name gets its own error, with a suggestion.
        raise InputError(f"{path.parent} holds no runs; run `pfsp run {config}` first")
    with open_store(path) as store:
        if not (design := store.design()):
            raise InputError(f"{path} holds no runs; run `pfsp run {config}` first")
        return design, store.runs()


def load_experiment(config: str, out: Path) -> StoredExperiment:
    """Return the results that `read_store` gives. The config need no longer exist."""
    design, runs = read_store(config, out)
    edited_files = []
    for name, digest in design.files.items():
        file = Path(config).parent / name
        if file.is_file() and file_digest(file) != digest:
            edited_files.append(name)
    folder = out / Path(config).stem
    return StoredExperiment(
        collect_results(design, runs), folder, edited_files, read_environment(folder)
    )
