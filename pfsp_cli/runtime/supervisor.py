"""Running a search in a thread, so that the caller can watch it and Ctrl-C can stop it."""

import threading
from collections.abc import Callable
from concurrent.futures import wait

from pfsp_cli.runtime.clock import current_clock
from pfsp_cli.runtime.threads import ThreadPool, force_interrupt

WATCH_SECONDS = 0.1
GRACE_SECONDS = 1.0
"""The kernels stop well within this time. A search that does not is in a long loop of Python."""


def supervise(
    search: Callable[[], None],
    watch: Callable[[], None],
    interrupted: threading.Event,
    stop: Callable[[], None],
) -> None:
    """Run `search` in a new thread, and return or raise only when that thread has ended.

    Args:
        search: The work. An exception that it raises is raised here.
        watch: This is called in the caller's thread, several times a second.
        interrupted: This is set when the search has ended or is to end, as after Ctrl-C.
        stop: This is called at the same moment, and must make the kernels return.
    """
    clock = current_clock()
    with ThreadPool(1, interrupted) as pool:
        thread_id = pool.submit(threading.get_ident).result()
        future = pool.submit(search)
        try:
            while not wait([future], WATCH_SECONDS).done:
                watch()
        finally:
            interrupted.set()
            stop()
            # The clock stands still during a compilation, which must not be forced to end.
            patience_ends = clock.wall_seconds() + GRACE_SECONDS
            while not wait([future], WATCH_SECONDS).done:
                if clock.wall_seconds() > patience_ends:
                    force_interrupt(thread_id)
    future.result()
