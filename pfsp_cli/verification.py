"""Checking that an experiment's stored values and written tables are true. Nothing is solved.

Only the config's instances are read. None of its .py files or programs is run.
"""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from pfsp_cli.display import escape
from pfsp_cli.errors import InputError, about, excerpt
from pfsp_cli.experiment.best_known import best_known_source, best_known_values
from pfsp_cli.experiment.config import load_config
from pfsp_cli.experiment.design import Design
from pfsp_cli.experiment.environment import read_environment
from pfsp_cli.experiment.identity import problem_digest
from pfsp_cli.experiment.instance_sets import instance_sources, load_instances, reader_flags
from pfsp_cli.experiment.store import StoredRun
from pfsp_cli.kernels import evaluation
from pfsp_cli.library.configs import find_config
from pfsp_cli.problem import Problem
from pfsp_cli.report.collecting import collect_results
from pfsp_cli.report.page import build_report
from pfsp_cli.report.results import Results, runs_csv, traces_csv
from pfsp_cli.workflow import read_store, table_files


@dataclass(frozen=True)
class Verdict:
    """What a verification has looked at, and a sentence for each difference that it has found."""

    runs: int
    files: int
    differences: list[str]


def verify(config: str, out: Path) -> Verdict:
    """Evaluate every stored sequence again, and compare the tables with those of the true values.

    Raises:
        InputError: The config, an instance or the store is unusable, or nothing is stored.
    """
    design, stored = read_store(config, out)
    problems, best_known = _problems_of(find_config(config), design)
    differences = list(_instance_differences(design, problems, best_known))
    names = {
        key: f"{column.heuristic} on {instance.name}" for instance, column, key in design.runs()
    }
    true_runs = dict(stored)
    checked = [key for key, run in stored.items() if key.instance in problems and run.sequence]
    for key in checked:
        name = names.get(key, f"an earlier method on {problems[key.instance].instance.name}")
        run_name = f"the store: {name}, {key.direction}" + (
            f", seed {key.seed}" if key.seed else ""
        )
        true_runs[key], faults = _evaluated(stored[key], problems[key.instance])
        differences += [f"{run_name}: {fault}" for fault in faults]
    if missing := [name for key, name in names.items() if key not in stored]:
        differences.append(f"the store lacks {len(missing):,} of the runs, such as {missing[0]}")

    expected = _expected_files(collect_results(design, true_runs), out, Path(config).stem)
    present = [path for path in expected if path.is_file()]
    for path in present:
        compare = _csv_differences if path.suffix == ".csv" else _table_differences
        found = path.read_text(encoding="utf-8-sig", errors="replace")
        differences += [f"{path}, {each}" for each in compare(found, expected[path])]
    return Verdict(len(checked), len(present), differences)


def _problems_of(path: Path, design: Design) -> tuple[dict[str, Problem], dict[str, int | None]]:
    """Return the problems of the config's instances, and their best-known values, by digest."""
    with about(path):
        config = load_config(path)
        sources = instance_sources(config, path.parent)
        source = best_known_source(config.best_known, path.parent)
    instances = load_instances(sources, reader_flags(config, path.parent))
    with about(path):
        problems = [Problem.of(each, design.shop, design.objective) for each in instances]
        values = best_known_values(problems, source)
    digests = list(map(problem_digest, problems))
    return dict(zip(digests, problems, strict=True)), dict(zip(digests, values, strict=True))


def _instance_differences(
    design: Design, problems: Mapping[str, Problem], best_known: Mapping[str, int | None]
) -> Iterator[str]:
    for each in design.instances:
        if each.digest not in problems:
            yield f"{each.name}: the config no longer has the instance that was solved"
        elif each.best_known != best_known[each.digest]:
            yield f"the store: the best-known value of {each.name} is not the config's"


def _evaluated(run: StoredRun, problem: Problem) -> tuple[StoredRun, list[str]]:
    """Return the run with its sequence's true values, and what was wrong with the stored ones."""
    words = str(run.sequence).split()
    if sorted(words) != sorted(str(job + 1) for job in range(problem.jobs)):
        return run, [f"{excerpt(run.sequence)} is no sequence of its {problem.jobs} jobs"]
    sequence = np.array(words, int) - 1
    ends = evaluation.job_ends(problem.data, sequence)
    true = run._replace(makespan=int(ends[-1]), value=evaluation.cost(problem.data, sequence, ends))
    pairs = {"value": (run.value, true.value), "makespan": (run.makespan, true.makespan)}
    if run.trace and run.trace[-1][1] != run.value:
        pairs["trace's last value"] = run.trace[-1][1], true.value
    faults = [
        f"its {name} is {old}, but its sequence has {new}"
        for name, (old, new) in pairs.items()
        if old != new
    ]
    return true, faults


def _expected_files(results: Results, out: Path, name: str) -> dict[Path, str]:
    """Return what `pfsp run` and `pfsp report` write for these results, apart from the plots."""
    folder = out / name
    files = {folder / "runs.csv": runs_csv(results), folder / "traces.csv": traces_csv(results)}
    try:
        files |= table_files(results, out, name)
        report = build_report(
            name, results, [], _baseline_in(folder, results), read_environment(folder)
        )
    except InputError:  # Too few runs have finished for any table.
        return files
    return files | {folder / each: str(content) for each, content in report.files.items()}


def _baseline_in(folder: Path, results: Results) -> str | None:
    """Return the baseline of the report in the folder, or None if it has tested all pairs."""
    page, tests = folder / "report.md", folder / "tests.csv"
    if not (page.is_file() and tests.is_file() and b"against the baseline" in page.read_bytes()):
        return None
    rows = csv.DictReader(tests.read_text(encoding="utf-8", errors="replace").splitlines())
    first = next((row.get("first") for row in rows), None)
    return next(
        (label for label in results.ranking.index if escape.spreadsheet(label) == first), None
    )


def _csv_differences(found: str, expected: str) -> Iterator[str]:
    """Compare the cells under each heading. An earlier version has written fewer columns."""
    (headings, *rows), (true_headings, *true_rows) = (
        list(csv.reader(each.splitlines())) or [[]] for each in (found, expected)
    )
    if headings != true_headings[: len(headings)] or not headings:
        yield f"line 1: its headings should be {excerpt(','.join(true_headings), 200)}"
        return
    if len(rows) != len(true_rows):
        yield f"at its end: it has {len(rows):,} rows, where there should be {len(true_rows):,}"
        return
    for number, (row, true_row) in enumerate(zip(rows, true_rows, strict=True), 2):
        yield from _cell_differences(number, headings, row, true_row[: len(headings)])


def _table_differences(found: str, expected: str) -> Iterator[str]:
    """Compare each table in Markdown or LaTeX with the next true one that has its headings."""
    true_tables = defaultdict(list)
    for (_, header), *rows in _tables_in(expected):
        true_tables[tuple(header)].append(rows)
    for (number, header), *rows in _tables_in(found):
        alike = true_tables[tuple(header)]
        true_rows = alike.pop(0) if alike else None
        if true_rows is None or len(true_rows) != len(rows):
            yield f"line {number}: the table has other headings or rows than it should"
            continue
        for (line, row), (_, true_row) in zip(rows, true_rows, strict=True):
            yield from _cell_differences(line, header, row, true_row)


def _tables_in(text: str) -> list[list[tuple[int, list[str]]]]:
    """Return each table as its rows, of which each is a line's number and its cells."""
    tables: list[list[tuple[int, list[str]]]] = [[]]
    for number, line in enumerate(text.splitlines(), 1):
        if re.fullmatch(r"[-:| ]+|\\\w+rule", line):
            continue
        if line.startswith("|") or line.endswith("\\\\"):
            cells = (
                re.split(r"(?<!\\)\|", line.strip()[1:-1])
                if line[0] == "|"
                else line[:-2].split(" & ")
            )
            tables[-1].append((number, [cell.strip() for cell in cells]))
        elif tables[-1]:
            tables.append([])
    return [table for table in tables if table]


def _cell_differences(
    line: int, headings: list[str], row: list[str], true_row: list[str]
) -> Iterator[str]:
    for heading, cell, true_cell in zip_longest(headings, row, true_row, fillvalue=""):
        if cell != true_cell and not _are_close(cell, true_cell):
            place = f"line {line}, under {excerpt(heading)}"
            yield f"{place}: {excerpt(cell)} should be {excerpt(true_cell)}"


def _are_close(cell: str, true_cell: str) -> bool:
    """Return whether two long decimals differ only as they may from one computer to another."""
    try:
        return "." in true_cell and math.isclose(float(cell), float(true_cell), rel_tol=1e-12)
    except ValueError:
        return False
