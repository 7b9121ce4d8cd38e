"""From a config to the runs that it asks for."""

from dataclasses import dataclass
from pathlib import Path

from pfsp_cli.errors import InputError, about, choose
from pfsp_cli.experiment import entries, instances
from pfsp_cli.experiment.config import Config, load_config
from pfsp_cli.experiment.identity import file_digest, method_digest
from pfsp_cli.experiment.layout import Column, Key, Layout, Subject
from pfsp_cli.library.published import TABLES, published
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.heuristics import Heuristic, is_stochastic
from pfsp_cli.problem.instance import digest
from pfsp_cli.solving.runs import DIRECTIONS, Run, check_fit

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
        listed, rule_files = entries.expand(config, folder)
        columns, heuristics = _columns(listed, config.directions)
        sources = instances.sources(config, folder)
        _check_count(len(sources), columns, config)
        compare = config.compare and choose("published table", config.compare, TABLES)
        bounds = instances.best_known_source(config.best_known, folder)
    loaded = instances.load_instances(sources, config)
    with about(path):
        _check_count(len(loaded), columns, config)
        for instance in loaded:
            with about(instance.name):
                for heuristic in heuristics.values():
                    check_fit(heuristic, instance.jobs, instance.machines)
        subjects = [
            Subject(each.name, digest(each.times), each.jobs, each.machines, each.decimals, best)
            for each, best in zip(loaded, instances.best_known_values(loaded, bounds), strict=True)
        ]
        if compare:
            _check_overlap(compare, subjects, columns)
    inputs = [file for file in (path, *rule_files, *sources, bounds) if isinstance(file, Path)]
    seeds = range(1, config.seeds + 1) if isinstance(config.seeds, int) else config.seeds
    layout = Layout(
        title=config.title or path.stem,
        subjects=subjects,
        columns=columns,
        seeds=list(dict.fromkeys(seeds)) if any(column.stochastic for column in columns) else [],
        best_known=bounds.name if isinstance(bounds, Path) else bounds,
        compare=compare,
        files={_from(folder, file): file_digest(file) for file in inputs},
    )
    times = {subject.digest: each.times for subject, each in zip(subjects, loaded, strict=True)}
    runs = {
        key: Run(times[key.instance], heuristics[key.method], key.direction, key.seed)
        for _, _, key in layout.runs()
    }
    return Plan(path.stem, layout, runs, inputs)


def _from(folder: Path, file: Path) -> str:
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def _columns(
    listed: list[tuple[Heuristic, bool]], directions: list[str]
) -> tuple[list[Column], dict[str, Heuristic]]:
    """The table's columns, and the heuristics by their digests."""
    directions = [choose("direction", direction, DIRECTIONS) for direction in directions]
    columns: dict[str, Column] = {}
    heuristics: dict[str, Heuristic] = {}
    methods: dict[str, str] = {}
    for heuristic, both in listed:
        name, method = heuristic.name, method_digest(heuristic)
        heuristics[method] = heuristic
        for direction in ["both"] if both else directions:
            column = Column(
                _label(name, direction), name, method, direction, is_stochastic(heuristic)
            )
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


def _check_overlap(table: str, subjects: list[Subject], columns: list[Column]) -> None:
    groups, labels = {subject.group for subject in subjects}, {column.label for column in columns}
    cells = published(table)
    if not any(group in groups and label in labels for group, label in cells):
        names = ", ".join(dict.fromkeys(label for _, label in cells))
        raise InputError(
            f"no cell is in {table}, which has Taillard's groups and the columns {names}"
        )
