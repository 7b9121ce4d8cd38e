"""What lets a search be stopped at any time: its best so far, its clock, and its supervisor."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

import numpy as np

from pfsp_cli.kernels import clock
from pfsp_cli.kernels.compiled import narrowed
from pfsp_cli.kernels.compiled.plain import bidirectional, descent, insertion
from pfsp_cli.methods.params import time_limit
from pfsp_cli.problem import Ints, lower_bound, makespan

WATCH_SECONDS = 0.1


class State:
    """Shared by a search, which runs in a thread of its own, and its supervisor."""

    def __init__(self, times: Ints, rng: np.random.Generator, start: Ints | None) -> None:
        self.times, self.narrow, self.rng, self.start = times, narrowed(times), rng, start
        self.bound = lower_bound(times)
        self.sequence: Ints = np.arange(len(times)) if start is None else start.copy()
        self.makespan = makespan(times, self.sequence)
        self.proven = self.interrupted = False
        self.stop = np.zeros(1, np.uint8)
        """The byte that the kernels watch."""
        self.limit, self.began = math.inf, 0.0

    def offer(self, sequence: Ints) -> None:
        """Keep the sequence if it is no worse, so that a search can move along a plateau."""
        if (value := makespan(self.times, sequence)) <= self.makespan:
            self.sequence, self.makespan = sequence.copy(), value

    @property
    def running(self) -> bool:
        return not (self.stop[0] or self.proven or self.makespan <= self.bound)

    def seconds_until(self, share: float) -> float:
        return self.began + share * self.limit - time.perf_counter()

    @contextmanager
    def until(self, share: float) -> Iterator[None]:
        """Within, the kernels stop once that share of the time limit has passed."""
        seconds = min(self.seconds_until(share), threading.TIMEOUT_MAX)
        timer = threading.Timer(seconds, self.stop.fill, [1])
        self.stop[0] |= seconds <= 0
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            self.stop[0] = 0
            if self.interrupted:
                self.stop[0] = 1


def supervise(
    search: Callable[..., None],
    state: State,
    params: Mapping[str, Any],
    watch: Callable[[], None],
) -> None:
    """Run the search in a thread, so that this one is free for `watch` and for Ctrl-C."""
    with clock.paused():
        _load_kernels(state.narrow)
    state.limit, state.began = time_limit(params, state.times.size), time.perf_counter()
    keywords = {key: value for key, value in params.items() if not key.startswith("time_")}
    try:
        with ThreadPoolExecutor(1) as pool:
            try:
                future = pool.submit(search, state, **keywords)
                while not wait([future], WATCH_SECONDS).done:
                    watch()
            finally:
                state.interrupted = True
                state.stop[0] = 1
        future.result()
    finally:
        watch()


def _load_kernels(like: Ints) -> None:
    """Compile them for this type of times, or load them from the cache."""
    times, stop = np.ones_like(like[:1]), np.zeros(1, np.uint8)
    sequences, rng = np.zeros((2, 1), np.int64), np.random.default_rng(0)
    insertion.insert_from(times, sequences[0], 0, np.ones(1, bool), 0)
    descent.descend(times, sequences[0], sequences[1], True, descent.workspace(times), stop)
    descent.iterate(times, sequences, np.zeros(2, np.int64), rng, 0, 1, 1.0, True, 0, stop)
    bidirectional.sweep(times, 1, 0, 0, sequences[0], stop)
