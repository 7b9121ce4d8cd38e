"""What a method needs of a problem, and what to say if it is missing."""

from collections.abc import Callable
from dataclasses import dataclass

from pfsp_cli.problem import Problem

MAX_CUBIC_JOBS = 1_000


@dataclass(frozen=True)
class Need:
    met: Callable[[Problem], bool]
    otherwise: str
    """The refusal, after the method's name. It may hold fields such as {problem.jobs}."""


def is_plain(problem: Problem) -> bool:
    return problem.data.is_plain


def is_small(problem: Problem) -> bool:
    return problem.jobs <= MAX_CUBIC_JOBS


def plain(instead: str) -> Need:
    return Need(
        is_plain, f"is for the plain problem, not for {{problem.description}}; use {instead}"
    )


def cubic(met: Callable[[Problem], bool] = is_small) -> Need:
    return Need(
        met,
        f"takes cubic time here, and {{problem.jobs:,}} jobs is over its limit of "
        f"{MAX_CUBIC_JOBS:,}; leave the method out, or use BEST",
    )
