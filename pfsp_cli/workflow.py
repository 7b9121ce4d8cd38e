"""An experiment from end to end: the one place where running meets reporting."""

from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path

from pfsp_cli.errors import InputError, RunError, note
from pfsp_cli.experiment import environment
from pfsp_cli.experiment.identity import file_digest
from pfsp_cli.experiment.plan import Plan
from pfsp_cli.experiment.runner import Resources, solve_missing
from pfsp_cli.experiment.store import open_store, store_path
from pfsp_cli.files import check_writable, make_folder, write_whole
from pfsp_cli.library.configs import find_config
from pfsp_cli.library.published import TOLERANCE
from pfsp_cli.report.deviations import compare_with_paper, table_markdown
from pfsp_cli.report.results import Results, collect_results, runs_csv, table_csv


def conduct(
    plan: Plan,
    out: Path,
    resources: Resources,
    fresh: bool,
    progress: Callable[..., None] = lambda completed, total: None,
) -> tuple[Results, int]:
    """Solve what the store lacks. Gives all results, and how many runs were new."""
    folder = out / plan.name
    make_folder(folder)
    for path in (*_table_paths(out, plan.name), folder / "runs.csv", folder / "environment.json"):
        check_writable(path, plan.inputs)
    with open_store(store_path(out, plan.name)) as store:
        stored, solved = solve_missing(plan, store, fresh, resources, progress)
    results = collect_results(plan.layout, stored)
    write_whole(folder / "runs.csv", runs_csv(results))
    if solved:
        write_whole(folder / "environment.json", environment.record(resources.scheduler))
    for run in results.new_records.to_dict("records"):
        note(
            f"{run['heuristic']} beats the best known on {run['instance']}: {run['value']} "
            f"against {run['best_known']} ({plan.layout.best_known}); see runs.csv for the sequence"
        )
    return results, solved


def _table_paths(out: Path, name: str) -> tuple[Path, Path]:
    return out / f"{name}.csv", out / f"{name}.md"


def _tables(results: Results, out: Path, name: str) -> Iterator[tuple[Path, str]]:
    return zip(_table_paths(out, name), (table_csv(results), table_markdown(results)), strict=True)


def write_tables(results: Results, out: Path, name: str) -> None:
    for path, content in _tables(results, out, name):
        write_whole(path, content)


def check_tables(results: Results, out: Path, name: str) -> None:
    """Fail if a cell misses the paper, or if the tables differ from those already in `out`."""
    if misses := [cell for cell in compare_with_paper(results) if cell.fails]:
        first = misses[0]
        raise RunError(
            f"{name}: {len(misses)} of the cells miss the paper by more than {TOLERANCE}, such as "
            f"{first.column} on {first.group}: {first.value:.3f} against {first.published:.2f}"
        )
    for path, content in _tables(results, out, name):
        old = path.read_text(encoding="utf-8", errors="replace") if path.exists() else content
        for number, (was, now) in enumerate(zip_longest(old.splitlines(), content.splitlines()), 1):
            if was != now:
                raise RunError(
                    f"{path}, line {number}, has {was!r} but the result is {now!r}; "
                    "run without --check to replace it"
                )


def recall(config: str, out: Path) -> tuple[Results, Path, list[str]]:
    """The stored results of a config's last run, their folder, and the files edited since."""
    path = store_path(out, Path(config).stem)
    if not path.is_file():
        find_config(config)
        raise InputError(f"{path.parent} holds no runs; run `pfsp run {config}` first")
    with open_store(path) as store:
        layout = store.layout()
        if not layout:
            raise InputError(f"{path} holds no runs; run `pfsp run {config}` first")
        results = collect_results(layout, store.results())
    edited = [
        name
        for name, digest in layout.files.items()
        if (file := Path(config).parent / name).is_file() and file_digest(file) != digest
    ]
    return results, path.parent, edited
