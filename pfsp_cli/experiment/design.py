"""An experiment's design: what it compares, in plain values.

The store keeps the design as JSON, so that a report needs neither the config nor the instances.
The names of the fields below are the keys of that JSON, and a released store must stay readable.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from pfsp_cli.methods.catalogue import HEURISTICS
from pfsp_cli.solving.runs import DIRECTIONS

STORED_INSTANCES_KEY = "subjects"
"""The JSON has the field `Design.instances` under this key."""


class RunKey(NamedTuple):
    """What identifies a run in the store, whatever its instance and its heuristic are called.

    Attributes:
        instance: The digest of the problem.
        method: The digest of the heuristic with its parameters.
        direction: "direct" or "inverse".
        seed: The seed, which is 0 for a heuristic that draws no random numbers.
    """

    instance: str
    method: str
    direction: str
    seed: int


@dataclass(frozen=True)
class InstanceRecord:
    """What an experiment's tables need to know about one of its instances.

    Attributes:
        name: The instance's name, which is unique in the experiment.
        digest: The digest of the problem on this instance, as in a `RunKey`.
        jobs: The number of jobs.
        machines: The number of machines.
        decimals: How many decimal places a tick of its times has.
        best_known: Its best-known value in ticks, or None if the experiment's own best counts.
        weight_decimals: How many more decimal places a tick of the objective's value has.
    """

    name: str
    digest: str
    jobs: int
    machines: int
    decimals: int
    best_known: int | None
    weight_decimals: int = 0

    @property
    def group(self) -> str:
        """The size group that the instance counts in, such as "20x5"."""
        return f"{self.jobs}x{self.machines}"

    @property
    def value_decimals(self) -> int:
        """How many decimal places a tick of the objective's value has."""
        return self.decimals + self.weight_decimals


@dataclass(frozen=True)
class Column:
    """A column of an experiment's table, which is one heuristic in one direction or in both.

    Attributes:
        label: The column's heading, such as NEHR2.
        heuristic: The heuristic's name, such as NEHR.
        method: The digest of the heuristic with its parameters, as in a `RunKey`.
        direction: "direct", "inverse", or "both" for the better of the two.
        stochastic: Whether the heuristic draws random numbers, and so runs once for each seed.
        is_search: Whether the heuristic is a search, whose runs have traces.
    """

    label: str
    heuristic: str
    method: str
    direction: str
    stochastic: bool
    is_search: bool = False


@dataclass(frozen=True)
class EntryRecord:
    """How one heuristic of an experiment was run.

    Attributes:
        entry: The name that it shares with the other combinations of its entry's values.
        method: The built-in method's name, the user's functions, or the command.
        params: The value of each parameter as text, with the defaults and the limits.
        crossed: The parameters for which its entry lists several values.
    """

    entry: str
    method: str
    params: dict[str, str]
    crossed: list[str]

    @property
    def is_timed(self) -> bool:
        """Whether it has a time limit of either kind."""
        return "time_limit" in self.params or "time_factor" in self.params

    @property
    def counts_cpu(self) -> bool:
        """Whether its limit and its trace are in processor time."""
        return self.params.get("clock", "").lower() == "cpu"


@dataclass(frozen=True)
class PublishedColumn:
    """A column of results that somebody else has published.

    Attributes:
        label: Its heading.
        rows: "size" or "instance", for what its cells are of.
        holds_values: Whether its cells are the objective's values, and not deviations in percent.
        cells: The number for each size group or instance that it has.
    """

    label: str
    rows: str
    holds_values: bool
    cells: dict[str, float]


class PlannedRun(NamedTuple):
    """One run of an experiment: its instance, a column that it counts in, and its key."""

    instance: InstanceRecord
    column: Column
    key: RunKey


@dataclass(frozen=True)
class Design:
    """What an experiment compares. With the stored runs, it is all that the tables need.

    Attributes:
        title: The title of the tables.
        instances: The instances, in the config's order.
        columns: The columns of the table.
        seeds: The seeds of the stochastic heuristics.
        best_known: Where the best-known values are from: "paper", "latest", "found" or a file.
        compare: The name of the published table to compare with, if any.
        files: The digest of each input file, by its path from the config's folder.
        shop: The name of the shop.
        objective: The name of the objective.
        entries: How each heuristic was run, by its name. Before format 4 there are none.
        published: The published results that join the tables.
    """

    title: str
    instances: list[InstanceRecord]
    columns: list[Column]
    seeds: list[int]
    best_known: str
    compare: str | None
    files: dict[str, str]
    shop: str = "buffered"
    objective: str = "makespan"
    entries: dict[str, EntryRecord] = field(default_factory=dict)
    published: list[PublishedColumn] = field(default_factory=list)

    def runs_per_instance(self) -> list[tuple[Column, str, int]]:
        """Return the column, the direction and the seed of each run that every instance gets.

        A run that counts in two columns, as in NEHR and NEHR2, is listed once.
        """
        runs = {
            (column.heuristic, direction, seed): (column, direction, seed)
            for column in self.columns
            for direction in DIRECTIONS[column.direction]
            for seed in (self.seeds if column.stochastic else [0])
        }
        return list(runs.values())

    def runs(self) -> Iterator[PlannedRun]:
        """Yield every run of the experiment, instance by instance."""
        runs_per_instance = self.runs_per_instance()
        for instance in self.instances:
            for column, direction, seed in runs_per_instance:
                key = RunKey(instance.digest, column.method, direction, seed)
                yield PlannedRun(instance, column, key)

    def to_json(self) -> str:
        """Return the design as the JSON text that the store keeps."""
        fields = {
            STORED_INSTANCES_KEY if name == "instances" else name: value
            for name, value in asdict(self).items()
        }
        return json.dumps(fields)

    @staticmethod
    def from_json(text: str) -> "Design":
        """Return the design that `to_json` wrote as this text.

        Raises:
            ValueError, TypeError, KeyError: The text is no stored design.
        """
        fields = json.loads(text)
        instances = [InstanceRecord(**instance) for instance in fields[STORED_INSTANCES_KEY]]
        del fields[STORED_INSTANCES_KEY]
        fields["columns"] = [_stored_column(column) for column in fields["columns"]]
        fields["entries"] = {
            name: EntryRecord(**each) for name, each in dict(fields.get("entries", {})).items()
        }
        fields["published"] = [PublishedColumn(**each) for each in fields.get("published", [])]
        return Design(instances=instances, **fields)


def _stored_column(fields: dict[str, Any]) -> Column:
    """Return a stored column. Before format 3, only its name can tell whether it is a search."""
    name = str(fields["heuristic"]).partition(" ")[0]
    is_search = name in HEURISTICS and HEURISTICS[name].has_trace
    return Column(**{"is_search": is_search, **fields})
