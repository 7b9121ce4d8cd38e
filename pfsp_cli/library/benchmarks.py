"""Best-known makespans, found by an instance's content and never by its name."""

from dataclasses import dataclass
from functools import cache

from pfsp_cli.library import records
from pfsp_cli.problem import Instance, Ints
from pfsp_cli.problem.instance import digest

EDITIONS = "paper", "latest"


@dataclass(frozen=True)
class Benchmark:
    name: str
    best_known: dict[str, int]
    """By edition, `paper` or `latest`; empty where no value is published."""


def recognise(instance: Instance) -> Benchmark | None:
    return None if instance.decimals else _by_digest().get(digest(instance.times))


def is_benchmark(times: Ints) -> bool:
    return times.dtype != object and digest(times) in _by_digest()


def best_known(instance: Instance, edition: str = "latest") -> int | None:
    benchmark = recognise(instance)
    return benchmark.best_known.get(edition) if benchmark else None


def deviation(makespan: int, best: int) -> float:
    """The paper's index I, in percent."""
    return 100 * (makespan - best) / best if makespan != best else 0.0


@cache
def _by_digest() -> dict[str, Benchmark]:
    return {
        row["digest"]: Benchmark(row["name"], {e: int(row[e]) for e in EDITIONS if row[e]})
        for source in ("taillard", "vrf", "orlib")
        for row in records(source)
    }
