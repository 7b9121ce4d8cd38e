"""What a method needs of a problem, and what to tell the user if that is missing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pfsp_cli.problem import Problem

MAX_CUBIC_JOBS = 1_000
"""A method whose time is cubic in the number of jobs takes at most this many."""


@dataclass(frozen=True)
class Need:
    """A condition that a problem must meet.

    Attributes:
        is_met: The test. It must be a function of a module, so that it can be sent to a worker.
        otherwise: The refusal, which follows the method's name. It may hold fields of the problem,
            such as {problem.jobs}.
    """

    is_met: Callable[[Problem], bool]
    otherwise: str


def first_refusal(name: str, needs: Iterable[Need], problem: Problem) -> str | None:
    """Return the message for the first need that the problem does not meet, or None."""
    for need in needs:
        if not need.is_met(problem):
            return f"{name} {need.otherwise.format(problem=problem)}"
    return None


def is_plain(problem: Problem) -> bool:
    """Return whether it is the paper's problem: the makespan in a buffered shop, and no more."""
    return problem.data.is_plain


def is_small(problem: Problem) -> bool:
    """Return whether the problem has few enough jobs for a method whose time is cubic."""
    return problem.jobs <= MAX_CUBIC_JOBS


def plain_problem(instead: str) -> Need:
    """Return the need for the plain problem, with a refusal that suggests `instead`."""
    message = f"is for the plain problem, not for {{problem.description}}; use {instead}"
    return Need(is_plain, message)


def few_jobs(is_met: Callable[[Problem], bool] = is_small) -> Need:
    """Return the need of a method that takes cubic time. `is_met` may exempt some problems."""
    message = (
        f"takes cubic time here, and {{problem.jobs:,}} jobs is over its limit of "
        f"{MAX_CUBIC_JOBS:,}; leave the method out, or use BEST"
    )
    return Need(is_met, message)
