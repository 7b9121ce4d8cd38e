"""Best-known values. They are found by a problem's content, and never by its name."""

from dataclasses import dataclass
from functools import cache

from pfsp_cli.arrays import Ints, digest
from pfsp_cli.library import records
from pfsp_cli.problem import Instance, Problem

EDITIONS = "paper", "latest"
"""Best-known values come as they stood when a benchmark's paper was written, and as they stand."""
PLAIN_TABLES = "taillard", "vrf", "orlib"
"""These tables are of the plain problem: the makespan in a buffered shop, with nothing added."""
OTHER_TABLES = ("problems",)


@dataclass(frozen=True)
class Benchmark:
    """A problem from the literature.

    Attributes:
        name: The usual name of its instance, such as ta001.
        best_known: Its best-known value in each edition, "paper" or "latest", that has one.
    """

    name: str
    best_known: dict[str, int]


def recognise(instance: Instance) -> Benchmark | None:
    """Return the benchmark that has the same data as the instance, or None.

    The benchmark's values are makespans in a buffered shop, or tardiness for a tardiness benchmark.
    """
    objectives = ["makespan"] if instance.due is None else ["makespan", "tardiness"]
    for objective in objectives:
        if benchmark := _find_benchmark(Problem.of(instance, objective=objective)):
            return benchmark
    return None


def is_benchmark(times: Ints) -> bool:
    """Return whether these times, jobs by machines, are a Taillard, VRF or OR-Library instance."""
    return times.dtype != object and digest(times) in _benchmarks_by_digest(PLAIN_TABLES)


def best_known(
    instance: Instance, problem: Problem | None = None, edition: str = "latest"
) -> int | None:
    """Return the best published value for an instance, or None if the library has none.

    Args:
        instance: The instance.
        problem: The problem on that instance. The default is the makespan in a buffered shop.
        edition: "latest", or "paper" for the value at the time of the benchmark's paper.
    """
    benchmark = _find_benchmark(problem or Problem.of(instance))
    return benchmark.best_known.get(edition) if benchmark else None


def deviation(value: int, best: int) -> float:
    """Return by how many percent a value exceeds the best one. The paper calls this index I."""
    return 100 * (value - best) / best if value != best else 0.0


def _find_benchmark(problem: Problem) -> Benchmark | None:
    """Return the benchmark with the same data, shop and objective as the problem, or None."""
    if problem.value_decimals:  # The digest is of ticks, and no benchmark has decimals.
        return None
    tables = PLAIN_TABLES if problem.data.is_plain else OTHER_TABLES
    return _benchmarks_by_digest(tables).get(problem.digest)


@cache
def _benchmarks_by_digest(tables: tuple[str, ...]) -> dict[str, Benchmark]:
    benchmarks = {}
    for table in tables:
        for row in records(table):
            values = {edition: int(row[edition]) for edition in EDITIONS if row.get(edition)}
            benchmarks[row["digest"]] = Benchmark(row["name"], values)
    return benchmarks
