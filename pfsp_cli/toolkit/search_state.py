"""What every search works with: its incumbent, its bound, its moves, its threads and its time."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.evaluation import job_ends
from pfsp_cli.problem import Problem
from pfsp_cli.runtime.clock import current_clock, paused
from pfsp_cli.runtime.cores import cores
from pfsp_cli.runtime.threads import ThreadPool, start_thread
from pfsp_cli.toolkit.engines import numba_engine
from pfsp_cli.toolkit.trace import TraceRecorder

T = TypeVar("T")
R = TypeVar("R")

SHORTEST_SECONDS = 1e-9
"""A measured time counts as at least this long, so that it can be divided by."""


class SearchState:
    """The state of one search. The search changes it, and its supervisor reads it.

    A search divides its time into phases with `until`, by fractions of the time limit.

    Args:
        problem: The problem to solve.
        rng: The search's random numbers.
        start: The user's sequence to improve, or None.
        time_limit: The seconds from now until the deadline, or infinity.
        threads: How many threads share the work. The result depends on this, and not on the cores.

    Attributes:
        sequence: The incumbent, which is the best sequence so far.
        value: Its cost, in ticks.
        recorder: The trace of the incumbent's value.
        bound: The best proven lower bound, in ticks.
        makespan_bound: None until the search turns to the makespan as its second objective. Then it
            is a makespan that no sequence beats which is as good as the incumbent.
        nodes: How many nodes the branch and bound has visited.
        iterations: How many iterations have begun, or None if the search counts none.
        moves: The compiled moves on the problem.
        engine: The compiled engine for a quick rule. Only Ctrl-C cuts its work short.
        first_solution_time: When the first sequence was found. The time is divided from here on.
        interrupted: This is set when the search must end for good.
        pool: The other threads. The search's own works too, as waking a thread is slow.
    """

    def __init__(
        self,
        problem: Problem,
        rng: np.random.Generator,
        start: Ints | None,
        time_limit: float,
        threads: int,
    ) -> None:
        with paused():
            # These imports load Numba.
            from pfsp_cli.runtime.compiler import collect_after_compiler
            from pfsp_cli.toolkit.moves import Moves

            collect_after_compiler()

        self.clock = current_clock()
        self.first_solution_time = self.clock.now()
        self.time_limit = time_limit
        self.deadline = self.clock.now() + time_limit
        self.interrupted = threading.Event()

        self.problem = problem
        self.rng = rng
        self.start = start
        self.moves = Moves(problem)
        self.engine = numba_engine(stopped=self.interrupted.is_set)

        self.sequence: Ints = np.arange(problem.jobs) if start is None else start.copy()
        self.value = self.moves.cost(self.sequence)
        self.recorder = TraceRecorder()
        self.bound = problem.bound
        self.makespan_bound: int | None = None
        self.nodes = 0
        self.iterations: int | None = None

        self.threads = threads
        self._cores = min(threads, cores()) if threads > 1 else 1
        self.pool = ThreadPool(self._cores - 1, self.interrupted)

    def start_from(self, start: Ints) -> None:
        """Go on as if the user had given this sequence as the start."""
        self.start = start
        self.sequence = start.copy()
        self.value = self.moves.cost(start)

    def offer(self, sequence: Ints, value: int | None = None) -> None:
        """Make a sequence the incumbent if it is no worse, so that a search can cross a plateau.

        A caller that knows the sequence's exact value may give it, which saves its evaluation.
        """
        if value is None:
            value = self.moves.cost(sequence)
        if value < self.value or (value == self.value and self._wins_tie(sequence)):
            self.accept(sequence, value)
        else:  # The first incumbent, which nobody has offered, enters the trace here.
            self.recorder.record(self.clock.now(), self.value)

    def _wins_tie(self, sequence: Ints) -> bool:
        return self.makespan_bound is None or self._makespan_of(sequence) <= self.makespan

    def _makespan_of(self, sequence: Ints) -> int:
        return int(job_ends(self.problem.data, sequence)[-1])

    @cached_property
    def makespan(self) -> int:
        """The incumbent's makespan, in ticks."""
        return self._makespan_of(self.sequence)

    def accept(self, sequence: Ints, value: int) -> None:
        """Keep this sequence as the result, even if it is worse, and add its value to the trace."""
        self.sequence = sequence.copy()
        self.value = value
        vars(self).pop("makespan", None)
        self.recorder.record(self.clock.now(), value)

    def in_parallel(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Return the function's result for each item, computed on as many cores as there are."""
        if self._cores == 1:
            return [function(item) for item in items]
        others = [self.pool.submit(partial(function, item)) for item in items[1:]]
        return [function(items[0]), *(future.result() for future in others)]

    @property
    def has_time(self) -> bool:
        """Whether the current phase has time left, and Ctrl-C has not ended it."""
        return not self.moves.stop[0] and self.clock.now() < self.deadline

    @property
    def is_running(self) -> bool:
        """Whether the current phase has time left, and the incumbent is not yet proven optimal."""
        return self.has_time and not self._is_proven

    @property
    def _is_proven(self) -> bool:
        if self.value > self.bound:
            return False
        return self.makespan_bound is None or self.makespan <= self.makespan_bound

    @property
    def is_timed(self) -> bool:
        """Whether the search has a time limit."""
        return self.deadline < math.inf

    @property
    def fraction_spent(self) -> float:
        """How much of the time since the first solution has passed, from 0 to 1."""
        total = max(SHORTEST_SECONDS, self.deadline - self.first_solution_time)
        return (self.clock.now() - self.first_solution_time) / total

    def count_limit(self, given: int | None, untimed: int) -> float:
        """Return the limit on a count: the user's, else none under a time limit, else `untimed`."""
        return given or (math.inf if self.is_timed else untimed)

    def seconds_until(self, fraction: float) -> float:
        """Return the seconds until that fraction of the time has passed; infinity with no limit."""
        total = self.deadline - self.first_solution_time
        return self.first_solution_time + fraction * total - self.clock.now()

    def stop_kernels(self) -> None:
        """Make the running kernels return soon, and end the current phase."""
        self.moves.stop[0] = 1

    @contextmanager
    def until(self, fraction: float) -> Iterator[None]:
        """Run the block as a phase whose kernels stop when that fraction of the time has passed."""
        fraction = min(fraction, 1)
        block_ended = threading.Event()

        def stop_in_time() -> None:
            # One wait is not enough, as the clock may have stood still during it.
            while (seconds := self.seconds_until(fraction)) > 0:
                # Several threads use up processor time faster than the wall clock runs.
                wait = seconds / self._cores if self.clock.counts_cpu else seconds
                if block_ended.wait(min(wait, threading.TIMEOUT_MAX)):
                    return
            self.stop_kernels()

        if self.seconds_until(fraction) <= 0:
            self.stop_kernels()
        timer = start_thread(stop_in_time)
        try:
            yield
        finally:
            block_ended.set()
            timer.join()
            self.moves.stop[0] = 0
            if self.interrupted.is_set():  # Ctrl-C may have come just before the line above.
                self.stop_kernels()
