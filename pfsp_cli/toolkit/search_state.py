"""What every search shares: its best so far, its bound, its threads and its clock."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.problem import Problem
from pfsp_cli.runtime import clock
from pfsp_cli.runtime.cores import cores
from pfsp_cli.runtime.threads import ThreadPool, start_thread
from pfsp_cli.toolkit.constructive import construct
from pfsp_cli.toolkit.engines import NUMPY, load_engine
from pfsp_cli.toolkit.parameters import Parameter, up_to

T = TypeVar("T")
R = TypeVar("R")

MAX_THREADS = 256
THREADS = Parameter("threads", up_to(MAX_THREADS), 1, "how many share the work")
TINY_JOBS = 14
"""Up to here a proof is near, and is tried before any other kernel is compiled."""


class State:
    """Shared by a search, which runs in a thread of its own, and its supervisor."""

    def __init__(
        self,
        problem: Problem,
        rng: np.random.Generator,
        start: Ints | None,
        limit: float,
        threads: int,
        timer: clock.Clock | None = None,
    ) -> None:
        self.clock = timer or clock.Clock()
        self.began = self.opened = self.clock.now()
        """Shares of the time are of that from `opened`, when the first sequence is there."""
        self.deadline = self.began + limit
        self.problem, self.rng, self.start, self.threads = problem, rng, start, threads
        self.sequence: Ints = np.arange(problem.jobs) if start is None else start.copy()
        self.value, self.bound = problem.cost(self.sequence), problem.bound
        self.nodes = 0
        """How many the depth-first searches have visited."""
        self.interrupted = threading.Event()
        self.stop = np.zeros(1, np.uint8)
        """The byte that the kernels watch."""
        self.cores = min(threads, cores())
        self.pool = ThreadPool(max(1, self.cores - 1), self.interrupted)
        """Beside the search's own thread, which works too, as waking another is slow."""

    def each(self, function: Callable[[T], R], parts: Sequence[T]) -> list[R]:
        """Side by side, on as many cores as there are. The results do not depend on how many."""
        if self.cores == 1:
            return list(map(function, parts))
        others = [self.pool.submit(partial(function, part)) for part in parts[1:]]
        return [function(parts[0]), *(future.result() for future in others)]

    def offer(self, sequence: Ints) -> None:
        """Keep the sequence if it is no worse, so that a search can move along a plateau."""
        if (value := self.problem.cost(sequence)) <= self.value:
            self.sequence, self.value = sequence.copy(), value

    @property
    def running(self) -> bool:
        return not self.stop[0] and self.value > self.bound and self.clock.now() < self.deadline

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    @property
    def spent(self) -> float:
        """The share of the time that has passed."""
        return (self.clock.now() - self.opened) / max(1e-9, self.deadline - self.opened)

    def count(self, given: int | None, default: int) -> float:
        """A limit on some count. Its default holds only where there is no time limit."""
        return given or (math.inf if self.timed else default)

    def seconds_until(self, share: float) -> float:
        return self.opened + share * (self.deadline - self.opened) - self.clock.now()

    @contextmanager
    def until(self, share: float) -> Iterator[None]:
        """Within, the kernels stop once that share of the time has passed."""
        done, share = threading.Event(), min(share, 1)

        def stop_in_time() -> None:
            while (seconds := self.seconds_until(share)) > 0:  # the clock may have stood still
                if done.wait(min(seconds, threading.TIMEOUT_MAX)):
                    return
            self.stop[0] = 1

        self.stop[0] |= self.seconds_until(share) <= 0
        timer = start_thread(stop_in_time)
        try:
            yield
        finally:
            done.set()
            timer.join()
            self.stop[0] = 0
            if self.interrupted.is_set():
                self.stop[0] = 1


def first_sequence(state: State, problem: Problem) -> Ints:
    """By the problem's quick rule. Only Ctrl-C cuts this short, and no time limit."""
    if problem.jobs <= TINY_JOBS:
        return construct(quick_rule(problem), problem, NUMPY)
    engine = load_engine("numba")
    stoppable = partial(engine.insert_from, stopped=state.interrupted.is_set)  # type: ignore[call-arg]
    return construct(quick_rule(problem), problem, replace(engine, insert_from=stoppable))


def begin(state: State) -> None:
    if state.start is None:
        state.offer(first_sequence(state, state.problem))
    state.opened = state.clock.now()
