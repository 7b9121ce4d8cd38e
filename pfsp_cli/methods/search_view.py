"""A search as a user's function sees it. Its public attributes are part of the public API.

This is the guard in front of the compiled moves: it checks every argument, and keeps the deadline.
"""

import math
import reprlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError
from pfsp_cli.kernels.ties import FF, NO_SCORE
from pfsp_cli.methods.quick_rules import quick_sequence
from pfsp_cli.toolkit.problem_view import view_of
from pfsp_cli.toolkit.search_state import SearchState

SHAPES = {0: "one job index", 1: "a list of job indices", 2: "a matrix of job indices"}
"""An error describes an argument in these words, by its number of dimensions."""
SCORE_OF_TIE = {"first": NO_SCORE, "ff": FF}


class SearchOver(BaseException):
    """The run has ended. This is no `Exception`, so that `except Exception` lets it through."""


class SearchView:
    """The moves, the budget and the best sequence of one run.

    Sequences are arrays of job indices from 0, and lists and ranges are accepted too. Arguments
    are never changed, and costs are exact and in ticks. Once the time is up, any move ends the run.

    Args:
        state: The state that holds the best sequence, the moves and the deadline.
        iteration_limit: How many iterations `iterations` gives in all. It may be infinite.

    Attributes:
        problem: The problem, in the direction that is being solved.
        rng: The run's seeded random generator.
        has_start: Whether `start` was given, as a sequence or as a method.
        time_limit: The seconds that the run may take, or None if it has no such limit.
    """

    def __init__(self, state: SearchState, iteration_limit: float) -> None:
        self.problem = view_of(state.problem)
        self.rng = state.rng
        self.has_start = state.start is not None
        self.time_limit = state.time_limit if state.time_limit < math.inf else None
        self._state = state
        self._moves = state.moves
        self._jobs = state.problem.jobs
        self._iteration_limit = iteration_limit
        self._iterations_begun = 0
        self._has_offer = False
        # A descent's result is usually offered next, so its cost is kept under its bytes.
        self._last_descent: dict[bytes, int] = {}
        self._had_better_late_offer = False

    @property
    def start(self) -> Ints:
        """The given start, or else the quick rule's sequence, which is built on first use."""
        return self._start.copy()

    @cached_property
    def _start(self) -> Ints:
        state = self._state
        return quick_sequence(state, state.problem) if state.start is None else state.start

    @property
    def best(self) -> Ints | None:
        """The best sequence offered so far, or None before the first offer."""
        return self._state.sequence.copy() if self._has_offer else None

    @property
    def value(self) -> int | None:
        """The cost of `best`, or None before the first offer."""
        return self._state.value if self._has_offer else None

    def iterations(self) -> Iterator[float]:
        """Yield the fraction of the budget that is spent, until the time or the count is used up.

        All loops share one count. Starting a loop with nothing left ends the run, as a move would.
        """
        if not self._has_budget():
            raise SearchOver
        while self._has_budget():
            spent = max(self._state.fraction_spent, self._iterations_begun / self._iteration_limit)
            self._iterations_begun += 1
            self._state.iterations = self._iterations_begun
            yield min(spent, 1.0)

    def cost(self, sequence: Any) -> int | Array:
        """Return the cost of a whole or partial sequence, or for a matrix that of each row."""
        self._end_if_over()
        jobs = self._checked(sequence, "the sequence", dimensions=(1, 2))
        return self._cost_of(jobs) if jobs.ndim == 1 else self._moves.costs(jobs)

    def insertion_costs(self, sequence: Any, job: Any) -> Array:
        """Return the cost with the job at each position of the sequence, from front to back."""
        self._end_if_over()
        placed, new = self._checked_together(sequence, job, "the job", dimensions=(0,))
        return self._moves.insertion_costs(placed, int(new[0]))

    def insert(self, sequence: Any, jobs: Any, tie: str = "first") -> Ints:
        """Return the sequence with each job, in turn, put at its position of least cost.

        `tie` picks among equal positions: "first", or on the plain problem "ff".
        """
        self._end_if_over()
        placed, new = self._checked_together(sequence, jobs, "the jobs to insert", (0, 1))
        result = self._moves.insert(placed, new, self._score_of(tie))
        self._end_if_cut_short()
        return result

    def descend(self, sequence: Any, tie: str | None = None, in_turn: bool = False) -> Ints:
        """Return a local optimum: no job can move to another position and lower the cost.

        By default this takes the quickest way there. With `in_turn` or a `tie`, it shuffles the
        jobs, moves each in turn if that lowers the cost, and repeats until a pass gains nothing.
        """
        self._end_if_over()
        jobs = self._checked(sequence, "the sequence")
        if in_turn or tie is not None:
            score = self._score_of("first" if tie is None else tie)
            result, cost = self._moves.descend_in_passes(jobs, self.rng, score)
        else:
            result, cost = self._moves.descend(jobs)
        self._end_if_cut_short()
        self._last_descent = {result.tobytes(): cost}
        return result

    def move_pairs(self, sequence: Any, pairs: Any, tie: str = "first") -> Ints:
        """Return the sequence after a pair move for each row of two jobs, on the plain problem.

        A pair move takes both jobs out, and inserts first the one that stood first. It is kept
        only if the makespan falls.
        """
        self._end_if_over()
        self._check_plain("move_pairs")
        jobs = self._checked(sequence, "the sequence")
        rows = self._checked(pairs, "the pairs", dimensions=(1, 2))
        if not rows.size:
            return jobs
        is_placed = np.zeros(self._jobs, bool)
        is_placed[jobs] = True
        if rows.shape[1:] != (2,) or not is_placed[rows].all():
            raise InputError("the pairs must be rows of two jobs that are in the sequence")
        result = self._moves.move_pairs(jobs, rows, self._score_of(tie))
        self._end_if_cut_short()
        return result

    def turning_positions(self, sequence: Any) -> Ints:
        """Return the positions at which a critical path changes machine, on the plain problem."""
        self._end_if_over()
        self._check_plain("turning_positions")
        return self._moves.turning_positions(self._checked(sequence, "the sequence"))

    def offer(self, sequence: Any) -> int:
        """Keep a whole sequence if it is better than all offered before, and return its cost."""
        if not self._state.has_time:
            self._look_at_late_offer(sequence)
            raise SearchOver
        jobs = self._checked_whole(sequence)
        value = self._cost_of(jobs)
        if not self._has_offer or value < self._state.value:
            self._state.accept(jobs, value)
            self._has_offer = True
        return value

    def _look_at_late_offer(self, sequence: Any) -> None:
        """Remember it if an offer that has missed the deadline would have been the best."""
        state = self._state
        if state.interrupted.is_set():  # Ctrl-C has ended the run, and not the deadline.
            return
        with suppress(InputError):  # The run is over, so a bad argument no longer fails it.
            if self._moves.cost(self._checked_whole(sequence)) < state.value:
                self._had_better_late_offer = True

    def _score_of(self, tie: str) -> int:
        if not isinstance(tie, str) or tie not in SCORE_OF_TIE:
            raise InputError(f"tie must be {' or '.join(SCORE_OF_TIE)}, not {reprlib.repr(tie)}")
        if tie != "first":
            self._check_plain(f"the tie {tie}")
        return SCORE_OF_TIE[tie]

    def _check_plain(self, what: str) -> None:
        problem = self._state.problem
        if not problem.data.is_plain:
            raise InputError(f"{what} is for the plain problem, not for {problem.description}")

    def _cost_of(self, sequence: Ints) -> int:
        known = self._last_descent.get(sequence.tobytes())
        return int(self._moves.costs(sequence[None])[0]) if known is None else known

    def _has_budget(self) -> bool:
        return self._state.has_time and self._iterations_begun < self._iteration_limit

    def _end_if_over(self) -> None:
        if not self._state.has_time:
            raise SearchOver

    def _end_if_cut_short(self) -> None:
        """End the run if the kernels were stopped, as the move's result may then be unfinished."""
        if self._moves.stop[0]:
            raise SearchOver

    def _checked(self, given: Any, what: str, dimensions: tuple[int, ...] = (1,)) -> Ints:
        """Return a copy of an argument that is safe for the kernels. One index becomes a list.

        Args:
            given: The user's argument.
            what: What an error calls it.
            dimensions: The numbers of dimensions that it may have.

        Raises:
            InputError: It has another shape, or a row holds anything but distinct job indices.
        """
        jobs = _as_indices(given, what, dimensions)
        fault = self._moves.first_fault(jobs if jobs.ndim == 2 else jobs[None])
        if fault < 0:
            return jobs
        job = np.ravel(given)[fault]
        where = f"row {fault // jobs.shape[1]} of the matrix" if jobs.ndim == 2 else what
        if 0 <= job < self._jobs:
            raise InputError(f"job {job} is twice in {where}")
        raise InputError(f"{job} in {where} is no job; the indices are 0 to {self._jobs - 1}")

    def _checked_whole(self, sequence: Any) -> Ints:
        """Return an offered sequence as `_checked` does, and refuse one that lacks a job."""
        jobs = self._checked(sequence, "the sequence")
        if len(jobs) < self._jobs:
            raise InputError(f"offer takes all {self._jobs} jobs, and this has only {len(jobs)}")
        return jobs

    def _checked_together(
        self, sequence: Any, new_jobs: Any, what: str, dimensions: tuple[int, ...]
    ) -> tuple[Ints, Ints]:
        """Return a sequence and further jobs as `_checked` does, and refuse a job that is in both.

        `what` and `dimensions` are those of the further jobs.
        """
        placed = _as_indices(sequence, "the sequence", (1,))
        new = _as_indices(new_jobs, what, dimensions)
        together = np.concatenate([placed, new])
        fault = self._moves.first_fault(together[None])
        if fault < 0:
            return placed, new
        self._checked(sequence, "the sequence")
        self._checked(new_jobs, what, dimensions)
        raise InputError(f"job {together[fault]} is in the sequence already; take it out first")


def had_better_late_offer(view: SearchView) -> bool:
    """Return whether the search offered a sequence after the deadline that beats its result."""
    return view._had_better_late_offer


def _as_indices(given: Any, what: str, dimensions: tuple[int, ...]) -> Ints:
    """Return a copy of an argument as int64, whose values are not checked. See `_checked`."""
    try:
        array = np.asarray(given)
    except (ValueError, TypeError):  # Its rows differ in length, or it is nothing like an array.
        raise _wrong_kind(given, what, dimensions) from None
    has_integers = array.dtype.kind in "iu" or array.size == 0
    if not has_integers or array.ndim not in dimensions:
        raise _wrong_kind(given, what, dimensions)
    indices = array.astype(np.int64, order="C")
    return indices if indices.ndim else indices[None]


def _wrong_kind(given: Any, what: str, dimensions: tuple[int, ...]) -> InputError:
    """Return the error for an argument that has the wrong shape, or holds no integers."""
    shapes = " or ".join(SHAPES[each] for each in dimensions)
    shown = " ".join(reprlib.repr(given).split())
    return InputError(f"{what} must be {shapes}, as integers, not {shown}")
