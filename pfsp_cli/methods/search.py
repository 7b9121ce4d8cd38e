"""What every search shares: its best so far, its bound and its clock."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from pfsp_cli.kernels import clock
from pfsp_cli.kernels.engine import Engine, load_engine
from pfsp_cli.methods.construct import construct
from pfsp_cli.methods.defaults import quick_rule
from pfsp_cli.problem import Ints, Problem


class State:
    """Shared by a search, which runs in a thread of its own, and its supervisor."""

    def __init__(
        self, problem: Problem, rng: np.random.Generator, start: Ints | None, limit: float
    ) -> None:
        self.began, self.limit = clock.now(), limit
        self.problem, self.rng, self.start = problem, rng, start
        self.sequence: Ints = np.arange(problem.jobs) if start is None else start.copy()
        self.value, self.bound = problem.cost(self.sequence), problem.bound
        self.interrupted = False
        self.stop = np.zeros(1, np.uint8)
        """The byte that the kernels watch."""

    @cached_property
    def narrow(self) -> Ints:
        from pfsp_cli.kernels.compiled import narrowed

        return narrowed(self.problem.times)

    def offer(self, sequence: Ints) -> None:
        """Keep the sequence if it is no worse, so that a search can move along a plateau."""
        if (value := self.problem.cost(sequence)) <= self.value:
            self.sequence, self.value = sequence.copy(), value

    @property
    def running(self) -> bool:
        return not self.stop[0] and self.value > self.bound

    def count(self, given: int | None, default: int) -> float:
        """A limit on some count. Its default holds only where there is no time limit."""
        return given or (default if self.limit == math.inf else math.inf)

    def seconds_until(self, share: float) -> float:
        return self.began + share * self.limit - clock.now()

    @contextmanager
    def until(self, share: float) -> Iterator[None]:
        """Within, the kernels stop once that share of the time limit has passed."""
        done = threading.Event()

        def stop_in_time() -> None:
            while (seconds := self.seconds_until(share)) > 0:  # the clock may have stood still
                if done.wait(min(seconds, threading.TIMEOUT_MAX)):
                    return
            self.stop[0] = 1

        self.stop[0] |= self.seconds_until(share) <= 0
        (timer := threading.Thread(target=stop_in_time)).start()
        try:
            yield
        finally:
            done.set()
            timer.join()
            self.stop[0] = 0
            if self.interrupted:
                self.stop[0] = 1


def first_sequence(state: State, problem: Problem) -> Ints:
    """By the problem's quick rule. Only Ctrl-C cuts this short, and no time limit."""
    engine: Engine = load_engine("numba")
    stoppable = partial(engine.insert_from, stopped=lambda: state.interrupted)  # type: ignore[call-arg]
    return construct(quick_rule(problem), problem, replace(engine, insert_from=stoppable))


def begin(state: State) -> None:
    if state.start is None:
        state.offer(first_sequence(state, state.problem))
