"""Running a search so that it can be watched, and stopped at any time."""

import threading
from collections.abc import Callable
from concurrent.futures import wait
from functools import partial

from pfsp_cli.runtime import threads
from pfsp_cli.toolkit.method import Search, bind
from pfsp_cli.toolkit.search_state import State

WATCH_SECONDS = 0.1
GRACE_SECONDS = 1.0
"""Kernels stop well within this. A search that does not is in a long loop of Python."""


def supervise(search: Search, state: State, watch: Callable[[], None]) -> None:
    """Run the search in a thread, so that this one is free for `watch` and for Ctrl-C."""
    try:
        with state.pool, threads.ThreadPool(1, state.interrupted) as pool:
            searcher = pool.submit(threading.get_ident).result()
            future, seen = pool.submit(partial(bind(search.function, **search.params), state)), None
            try:
                while not wait([future], WATCH_SECONDS).done:
                    if seen != (seen := (state.value, state.bound)):
                        watch()
            finally:
                state.interrupted.set()
                state.stop[0] = 1
                patience = state.clock.now() + GRACE_SECONDS
                while not wait([future], WATCH_SECONDS).done:
                    if state.clock.now() > patience:  # the clock stands still for a compiler
                        threads.force_interrupt(searcher)
        future.result()
    finally:
        watch()
