"""A clock for solving alone."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Pauses(threading.local):
    seconds = 0.0


_pauses = _Pauses()


def now() -> float:
    """Seconds from an arbitrary start, less those that this thread spent `paused`."""
    return time.perf_counter() - _pauses.seconds


@contextmanager
def paused() -> Iterator[None]:
    """Leave out work, such as compiling, that is no part of solving."""
    start = time.perf_counter()
    try:
        yield
    finally:
        _pauses.seconds += time.perf_counter() - start
