"""What an experiment compares, in plain values: all that its tables need beside the runs."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import NamedTuple

from pfsp_cli.solving.runs import DIRECTIONS


class Key(NamedTuple):
    """What a run is, whatever its instance and heuristic are called."""

    instance: str
    method: str
    direction: str
    seed: int


@dataclass(frozen=True)
class Subject:
    """An instance."""

    name: str
    digest: str
    jobs: int
    machines: int
    decimals: int
    best_known: int | None
    """In ticks; None where the experiment's own best is the measure."""
    weight_decimals: int = 0
    """What a value's ticks have beyond `decimals`."""

    @property
    def group(self) -> str:
        return f"{self.jobs}x{self.machines}"

    @property
    def value_decimals(self) -> int:
        """How many decimal places a tick of the objective's value has."""
        return self.decimals + self.weight_decimals


@dataclass(frozen=True)
class Column:
    """A heuristic in a direction: `direct`, `inverse` or `both`."""

    label: str
    heuristic: str
    method: str
    direction: str
    stochastic: bool


class PlannedRun(NamedTuple):
    """One run of an experiment: its instance, a column that it counts in, and its key."""

    instance: Subject
    column: Column
    key: Key


@dataclass(frozen=True)
class Layout:
    title: str
    subjects: list[Subject]
    columns: list[Column]
    seeds: list[int]
    best_known: str
    compare: str | None
    files: dict[str, str]
    """The digest of each file that the experiment was read from, by its path from the config."""
    shop: str = "buffered"
    objective: str = "makespan"

    def runs_per_instance(self) -> list[tuple[Column, str, int]]:
        """The runs on each instance, once each: a column of the heuristic, a direction, a seed."""
        runs = {
            (column.heuristic, direction, seed): (column, direction, seed)
            for column in self.columns
            for direction in DIRECTIONS[column.direction]
            for seed in (self.seeds if column.stochastic else [0])
        }
        return list(runs.values())

    def runs(self) -> Iterator[PlannedRun]:
        variants = self.runs_per_instance()
        for subject in self.subjects:
            for column, direction, seed in variants:
                key = Key(subject.digest, column.method, direction, seed)
                yield PlannedRun(subject, column, key)

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "Layout":
        fields = json.loads(text)
        fields["subjects"] = [Subject(**subject) for subject in fields["subjects"]]
        fields["columns"] = [Column(**column) for column in fields["columns"]]
        return Layout(**fields)
