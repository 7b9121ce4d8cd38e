"""From a config to the runs that it asks for."""

from dataclasses import dataclass
from pathlib import Path

from pfsp_cli.errors import InputError, about, choose, note
from pfsp_cli.experiment import entries
from pfsp_cli.experiment import instance_sets as instances
from pfsp_cli.experiment.best_known import best_known_source, best_known_values
from pfsp_cli.experiment.config import Config, load_config
from pfsp_cli.experiment.design import Column, Key, Layout, Subject
from pfsp_cli.experiment.identity import file_digest, method_digest, problem_digest
from pfsp_cli.library.published import TABLES, published
from pfsp_cli.methods import catalogue
from pfsp_cli.problem import Instance, Problem
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS
from pfsp_cli.solving.runs import DIRECTIONS, Run, check_fit
from pfsp_cli.toolkit.method import Method

MAX_RUNS = 5_000_000


@dataclass(frozen=True)
class Plan:
    name: str
    layout: Layout
    runs: dict[Key, Run]
    inputs: list[Path]


def make_plan(path: Path) -> Plan:
    folder = path.parent
    with about(path):
        config = load_config(path)
        shop = choose("shop", config.shop, SHOPS)
        objective = choose("objective", config.objective, OBJECTIVES)
        listed, rule_files = entries.expand(config, folder)
        columns, heuristics = _columns(listed, config.directions)
        flags = instances.reader_flags(config, folder)
        sources = instances.sources(config, folder)
        sources = [each for each in sources if each != flags.setups] or sources
        _check_count(len(sources), columns, config)
        compare = config.compare and choose("published table", config.compare, TABLES)
        bounds = best_known_source(config.best_known, folder)
    loaded = instances.load_instances(sources, flags)
    with about(path):
        _check_count(len(loaded), columns, config)
        problems = [_problem(each, shop, objective, columns, heuristics) for each in loaded]
        best = best_known_values(loaded, problems, bounds)
        subjects = list(map(_subject, loaded, problems, best))
        _note_twins(subjects)
        if compare:
            _check_comparable(compare, problems, subjects, columns)
    files = path, *rule_files, *sources, bounds, flags.setups
    inputs = [file for file in files if isinstance(file, Path)]
    seeds = range(1, config.seeds + 1) if isinstance(config.seeds, int) else config.seeds
    layout = Layout(
        title=config.title or path.stem,
        subjects=subjects,
        columns=columns,
        seeds=list(dict.fromkeys(seeds)) if any(column.stochastic for column in columns) else [],
        best_known=bounds.name if isinstance(bounds, Path) else bounds,
        compare=compare,
        files={_from(folder, file): file_digest(file) for file in inputs},
        shop=shop,
        objective=objective,
    )
    by_digest = {subject.digest: each for subject, each in zip(subjects, problems, strict=True)}
    runs = {
        key: Run(by_digest[key.instance], heuristics[key.method], key.direction, key.seed)
        for _, _, key in layout.runs()
    }
    return Plan(path.stem, layout, runs, inputs)


def _problem(
    instance: Instance,
    shop: str,
    objective: str,
    columns: list[Column],
    heuristics: dict[str, Method],
) -> Problem:
    with about(instance.name):
        problem = Problem.of(instance, shop, objective)
        for column in columns:
            check_fit(heuristics[column.method], problem, DIRECTIONS[column.direction])
    return problem


def _subject(instance: Instance, problem: Problem, best: int | None) -> Subject:
    more_decimals = problem.value_decimals - instance.decimals
    return Subject(
        instance.name,
        problem_digest(problem),
        instance.jobs,
        instance.machines,
        instance.decimals,
        best,
        more_decimals,
    )


def _note_twins(subjects: list[Subject]) -> None:
    seen: dict[tuple[str, int], str] = {}
    for each in subjects:
        if (twin := seen.setdefault((each.digest, each.decimals), each.name)) != each.name:
            note(f"{each.name} has the same times as {twin}; both count in the means")


def _from(folder: Path, file: Path) -> str:
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def _columns(
    listed: list[tuple[Method, bool]], directions: list[str]
) -> tuple[list[Column], dict[str, Method]]:
    """The table's columns, and the heuristics by their digests."""
    directions = [choose("direction", direction, DIRECTIONS) for direction in directions]
    columns: dict[str, Column] = {}
    heuristics: dict[str, Method] = {}
    methods: dict[str, str] = {}
    for heuristic, both in listed:
        name, method = heuristic.name, method_digest(heuristic)
        heuristics[method] = heuristic
        for direction in ["both"] if both else directions:
            column = Column(_label(name, direction), name, method, direction, heuristic.stochastic)
            clash = methods.setdefault(name, method) != method or column.label == "group"
            if clash or columns.setdefault(column.label, column) != column:
                raise InputError(f"the name {column.label!r} is taken; give each heuristic its own")
    return list(columns.values()), heuristics


def _label(name: str, direction: str) -> str:
    if direction == "both" and name in catalogue.TWO_WAY:
        return f"{name}2"
    return name if direction == "direct" else f"{name} ({direction})"


def _check_count(instance_count: int, columns: list[Column], config: Config) -> None:
    seeds = config.seeds if isinstance(config.seeds, int) else len(config.seeds)
    each = {
        (column.heuristic, direction): seeds if column.stochastic else 1
        for column in columns
        for direction in DIRECTIONS[column.direction]
    }
    if (count := instance_count * sum(each.values())) > MAX_RUNS:
        raise InputError(f"{count:,} runs is over the limit of {MAX_RUNS:,}; split the experiment")


def _check_comparable(
    table: str, problems: list[Problem], subjects: list[Subject], columns: list[Column]
) -> None:
    if other := next((each for each in problems if not each.data.is_plain), None):
        raise InputError(
            f"{table} is of the plain problem, not of {other.description}; remove compare"
        )
    groups, labels = {subject.group for subject in subjects}, {column.label for column in columns}
    cells = published(table)
    if not any(group in groups and label in labels for group, label in cells):
        names = ", ".join(dict.fromkeys(label for _, label in cells))
        raise InputError(
            f"no cell is in {table}, which has Taillard's groups and the columns {names}"
        )
