"""The three kinds of heuristic, as values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from pfsp_cli.kernels.ties import Score
from pfsp_cli.methods import sides
from pfsp_cli.problem import Array, Ints

Order: TypeAlias = Callable[[Ints], Any]


@dataclass(frozen=True)
class TieBreaker:
    """Of the positions that tie, those of least score; of those, the job's side."""

    score: Score | None = None
    side: Callable[[Ints], Array] = sides.first


@dataclass(frozen=True)
class Insertion:
    """NEH's scheme: an order, and each job in turn at its best position."""

    name: str
    order: Order
    tie: TieBreaker


@dataclass(frozen=True)
class Direct:
    """A function from the times, and if `stochastic` a random generator, to the sequence."""

    name: str
    function: Callable[..., Any]
    stochastic: bool = False


@dataclass(frozen=True)
class Search:
    """A function of `pfsp_cli.methods.search`. It is held by name, as that module loads Numba."""

    name: str
    function: str
    stochastic: bool = False
    params: Mapping[str, Any] = field(default_factory=dict)


Heuristic: TypeAlias = Insertion | Direct | Search


def is_stochastic(heuristic: Heuristic) -> bool:
    return not isinstance(heuristic, Insertion) and heuristic.stochastic
