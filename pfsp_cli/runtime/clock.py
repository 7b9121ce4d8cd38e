"""The clock of one solve, which stands still while that solve compiles or loads its kernels."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Clock:
    """A stopwatch that starts when it is made. Any thread may read it or pause it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._zero = time.perf_counter()
        self._pauses = 0
        self._paused_at = 0.0

    def now(self) -> float:
        """Return the seconds since the start, without those during which the clock was paused."""
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._zero

    def pause(self) -> None:
        """Stop the clock until each call of this method has had its call of `resume`."""
        with self._lock:
            if not self._pauses:
                self._paused_at = time.perf_counter()
            self._pauses += 1

    def resume(self) -> None:
        """End one pause, if there is one."""
        with self._lock:
            if not self._pauses:
                return
            self._pauses -= 1
            if not self._pauses:
                self._zero += time.perf_counter() - self._paused_at


_current: ContextVar[Clock | None] = ContextVar("clock", default=None)


@contextmanager
def started() -> Iterator[Clock]:
    """Start a new clock, which `paused` stops in this block and in the threads that it starts."""
    clock = Clock()
    token = _current.set(clock)
    try:
        yield clock
    finally:
        _current.reset(token)


def current_clock() -> Clock:
    """Return the clock of the solve that this code belongs to, or a throwaway one outside any."""
    return _current.get() or Clock()


@contextmanager
def paused() -> Iterator[None]:
    """Keep the block off the clock of the solve that it belongs to, if there is one."""
    clock = current_clock()
    clock.pause()
    try:
        yield
    finally:
        clock.resume()
