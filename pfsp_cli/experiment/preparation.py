"""The way from a config file to the runs that it asks for. All checks happen before any solving."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from pfsp_cli.errors import InputError, about, choose, note
from pfsp_cli.experiment.best_known import best_known_source, best_known_values
from pfsp_cli.experiment.config import Config, load_config
from pfsp_cli.experiment.design import Column, Design, InstanceRecord, RunKey
from pfsp_cli.experiment.entries import list_methods
from pfsp_cli.experiment.identity import file_digest, method_digest, problem_digest
from pfsp_cli.experiment.instance_sets import instance_sources, load_instances, reader_flags
from pfsp_cli.experiment.published_results import read_published
from pfsp_cli.library.published import TABLES, published
from pfsp_cli.methods import catalogue
from pfsp_cli.problem import Instance, Problem
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS
from pfsp_cli.solving.choosing import ChosenMethod
from pfsp_cli.solving.runs import DIRECTIONS, Run, check_fit
from pfsp_cli.toolkit.method import Method

MAX_RUNS = 5_000_000


@dataclass(frozen=True)
class Experiment:
    """An experiment that has been checked, and is ready to run.

    Attributes:
        name: The config's file name without its suffix. The results are named after it.
        design: What the experiment compares.
        runs: Every run that it needs, whether stored or not, by its key in the store.
        inputs: The files that it was read from, which no output may overwrite.
        again: The runs that are solved again even if they are stored.
    """

    name: str
    design: Design
    runs: dict[RunKey, Run]
    inputs: list[Path]
    again: frozenset[RunKey] = frozenset()

    @property
    def names(self) -> list[str]:
        """The names of its entries and of its heuristics."""
        entries = self.design.entries
        return list(dict.fromkeys([*(each.entry for each in entries.values()), *entries]))

    def with_again(self, names: Collection[str]) -> "Experiment":
        """Return the experiment with the runs of these entries or heuristics marked as `again`."""
        entries = self.design.entries
        heuristics = {
            name for name, each in entries.items() if name in names or each.entry in names
        }
        keys = (key for _, column, key in self.design.runs() if column.heuristic in heuristics)
        return replace(self, again=frozenset(keys))


def prepare_experiment(path: Path) -> Experiment:
    """Read a config and its instances, and return the experiment. Its .py files are run.

    Raises:
        InputError: The config or an instance is wrong, or a method does not suit a problem.
    """
    folder = path.parent
    with about(path):
        config = load_config(path)
        shop = choose("shop", config.shop, SHOPS)
        objective = choose("objective", config.objective, OBJECTIVES)
        listed_methods, python_files = list_methods(config, folder)
        columns, methods = _make_columns(
            [each.chosen for each in listed_methods], config.directions
        )
        flags = reader_flags(config, folder)
        sources = instance_sources(config, folder)
        _check_run_count(len(sources), columns, config)
        table = config.compare and choose("published table", config.compare, TABLES)
        best_known = best_known_source(config.best_known, folder)
    instances = load_instances(sources, flags)  # Its errors name the instance's own file.
    with about(path):
        _check_run_count(len(instances), columns, config)  # One file may hold many instances.
        problems = [_make_problem(each, shop, objective, columns, methods) for each in instances]
        records = list(map(_make_record, problems, best_known_values(problems, best_known)))
        _note_duplicates(records)
        if table:
            _check_comparable(table, problems, records, columns)
    published_path = folder / config.published if config.published else None
    files_and_names = path, *python_files, *sources, best_known, flags.setups, published_path
    inputs = [each for each in files_and_names if isinstance(each, Path)]
    design = Design(
        title=config.title or path.stem,
        instances=records,
        columns=columns,
        seeds=_list_seeds(config) if any(column.stochastic for column in columns) else [],
        best_known=best_known.name if isinstance(best_known, Path) else best_known,
        compare=table,
        files={_relative_name(file, folder): file_digest(file) for file in inputs},
        shop=shop,
        objective=objective,
        entries={each.chosen.method.name: each.record for each in listed_methods},
        published=read_published(published_path, problems) if published_path else [],
    )
    return Experiment(path.stem, design, _make_runs(design, problems, methods), inputs)


def _make_columns(
    listed_methods: list[ChosenMethod], directions: list[str]
) -> tuple[list[Column], dict[str, Method]]:
    """Return the table's columns, and the methods by their digests.

    Raises:
        InputError: A direction is unknown, or two different methods or columns share a name.
    """
    directions = [choose("direction", direction, DIRECTIONS) for direction in directions]
    columns: dict[str, Column] = {}
    methods: dict[str, Method] = {}
    digests_by_name: dict[str, str] = {}
    for method, means_both_directions in listed_methods:
        digest = method_digest(method)
        methods[digest] = method
        is_name_taken = digests_by_name.setdefault(method.name, digest) != digest
        for direction in ["both"] if means_both_directions else directions:
            label = _column_label(method.name, direction)
            column = Column(
                label, method.name, digest, direction, method.stochastic, method.has_trace
            )
            # The table's first column is headed "group".
            is_label_taken = label == "group" or columns.setdefault(label, column) != column
            if is_name_taken or is_label_taken:
                raise InputError(f"the name {label!r} is taken; give each heuristic its own")
    return list(columns.values()), methods


def _column_label(name: str, direction: str) -> str:
    """Return the heading for a heuristic in a direction, such as NEHR, NEHR2 or "CDS (both)"."""
    if direction == "both" and name in catalogue.TWO_WAY:
        return f"{name}2"
    return name if direction == "direct" else f"{name} ({direction})"


def _check_run_count(instance_count: int, columns: list[Column], config: Config) -> None:
    """Refuse an experiment that would have more than `MAX_RUNS` runs."""
    seed_count = config.seeds if isinstance(config.seeds, int) else len(config.seeds)
    repetitions = {
        (column.heuristic, direction): seed_count if column.stochastic else 1
        for column in columns
        for direction in DIRECTIONS[column.direction]
    }
    count = instance_count * sum(repetitions.values())
    if count > MAX_RUNS:
        raise InputError(f"{count:,} runs is over the limit of {MAX_RUNS:,}; split the experiment")


def _list_seeds(config: Config) -> list[int]:
    """Return a config's seeds, each once. A count N stands for the seeds 1 to N."""
    if isinstance(config.seeds, int):
        return list(range(1, config.seeds + 1))
    return list(dict.fromkeys(config.seeds))


def _make_problem(
    instance: Instance, shop: str, objective: str, columns: list[Column], methods: dict[str, Method]
) -> Problem:
    """Return the problem on an instance, and refuse it if some column's method cannot take it."""
    with about(instance.name):
        problem = Problem.of(instance, shop, objective)
        for column in columns:
            check_fit(methods[column.method], problem, DIRECTIONS[column.direction])
    return problem


def _make_record(problem: Problem, best_known: int | None) -> InstanceRecord:
    instance = problem.instance
    return InstanceRecord(
        name=instance.name,
        digest=problem_digest(problem),
        jobs=instance.jobs,
        machines=instance.machines,
        decimals=instance.decimals,
        best_known=best_known,
        weight_decimals=problem.value_decimals - instance.decimals,
    )


def _note_duplicates(records: list[InstanceRecord]) -> None:
    """Tell the user of each instance that has the same data as an earlier one."""
    first_names: dict[tuple[str, int], str] = {}
    for record in records:
        first = first_names.setdefault((record.digest, record.decimals), record.name)
        if first != record.name:
            note(f"{record.name} has the same times as {first}; both count in the means")


def _check_comparable(
    table: str, problems: list[Problem], records: list[InstanceRecord], columns: list[Column]
) -> None:
    """Refuse to compare with a published table that is of another problem, or shares no cell."""
    for problem in problems:
        if not problem.data.is_plain:
            raise InputError(
                f"{table} is of the plain problem, not of {problem.description}; remove compare"
            )
    groups = {record.group for record in records}
    labels = {column.label for column in columns}
    cells = published(table)
    if not any(group in groups and label in labels for group, label in cells):
        names = ", ".join(dict.fromkeys(label for _, label in cells))
        raise InputError(
            f"no cell is in {table}, which has Taillard's groups and the columns {names}"
        )


def _relative_name(file: Path, folder: Path) -> str:
    """Return a file's path with forward slashes, and from the folder if the file is inside it."""
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def _make_runs(
    design: Design, problems: list[Problem], methods: dict[str, Method]
) -> dict[RunKey, Run]:
    """Return the design's runs by their keys. The problems are in the order of its instances."""
    problems_by_digest = {
        record.digest: problem for record, problem in zip(design.instances, problems, strict=True)
    }
    return {
        key: Run(problems_by_digest[key.instance], methods[key.method], key.direction, key.seed)
        for _, _, key in design.runs()
    }
