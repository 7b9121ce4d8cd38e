"""A clock for solving alone. It stands still while kernels are compiled or loaded."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_pausers = 0
_lost = _paused_at = 0.0


def now() -> float:
    """Seconds from an arbitrary start, less those spent `paused`."""
    with _lock:
        return (_paused_at if _pausers else time.perf_counter()) - _lost


@contextmanager
def paused() -> Iterator[None]:
    global _lost, _paused_at, _pausers
    with _lock:
        if not _pausers:
            _paused_at = time.perf_counter()
        _pausers += 1
    try:
        yield
    finally:
        with _lock:
            _pausers -= 1
            if not _pausers:
                _lost += time.perf_counter() - _paused_at
