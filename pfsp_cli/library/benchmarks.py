"""Best-known values, found by a problem's content and never by its name."""

from dataclasses import dataclass
from functools import cache

from pfsp_cli.arrays import Ints, digest
from pfsp_cli.library import records
from pfsp_cli.problem import Instance, Problem

EDITIONS = "paper", "latest"


@dataclass(frozen=True)
class Benchmark:
    name: str
    best_known: dict[str, int]
    """By edition, `paper` or `latest`; empty where no value is published."""


def recognise(instance: Instance) -> Benchmark | None:
    """The benchmark instance that it is, with the values of that benchmark's own problem."""
    objectives = ["makespan"] if instance.due is None else ["makespan", "tardiness"]
    found = (_look_up(instance, Problem.of(instance, objective=each)) for each in objectives)
    return next(filter(None, found), None)


def is_benchmark(times: Ints) -> bool:
    return times.dtype != object and digest(times) in _by_digest("taillard", "vrf", "orlib")


def best_known(
    instance: Instance, problem: Problem | None = None, edition: str = "latest"
) -> int | None:
    """For a problem of the instance; by default the makespan in a buffered shop."""
    benchmark = _look_up(instance, problem or Problem.of(instance))
    return benchmark.best_known.get(edition) if benchmark else None


def deviation(value: int, best: int) -> float:
    """The paper's index I, in percent."""
    return 100 * (value - best) / best if value != best else 0.0


def _look_up(instance: Instance, problem: Problem) -> Benchmark | None:
    tables = ("taillard", "vrf", "orlib") if problem.data.is_plain else ("problems",)
    in_whole_units = not problem.value_decimals
    return _by_digest(*tables).get(problem.digest) if in_whole_units else None


@cache
def _by_digest(*tables: str) -> dict[str, Benchmark]:
    return {
        row["digest"]: Benchmark(row["name"], {e: int(row[e]) for e in EDITIONS if row.get(e)})
        for table in tables
        for row in records(table)
    }
