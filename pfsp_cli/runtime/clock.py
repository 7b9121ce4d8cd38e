"""The clock of one solve, which stands still while that solve compiles or loads its kernels."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class _Stopwatch:
    """The time by one timer since the start, without the pauses."""

    def __init__(self, timer: Callable[[], float]) -> None:
        self._timer = timer
        self._zero = timer()
        self._paused_at: float | None = None

    def read(self) -> float:
        return (self._timer() if self._paused_at is None else self._paused_at) - self._zero

    def pause(self) -> None:
        self._paused_at = self._timer()

    def resume(self) -> None:
        self._zero = self._timer() - self.read()
        self._paused_at = None


class Clock:
    """A stopwatch that starts when it is made. Any thread may read it or pause it.

    Args:
        counts_cpu: Whether `now` counts this process's processor time, and not the wall clock's.
    """

    def __init__(self, counts_cpu: bool = False) -> None:
        self.counts_cpu = counts_cpu
        self._lock = threading.Lock()
        self._pauses = 0
        self._wall = _Stopwatch(time.perf_counter)
        self._cpu = _Stopwatch(time.process_time)
        self._cpu_of_children = 0.0

    def now(self) -> float:
        """Return the seconds that count against a limit, without those of the pauses."""
        return self.cpu_seconds() if self.counts_cpu else self.wall_seconds()

    def wall_seconds(self) -> float:
        """Return the seconds by the wall clock since the start, without those of the pauses."""
        with self._lock:
            return self._wall.read()

    def cpu_seconds(self) -> float:
        """Return the processor time since the start, without that of the pauses."""
        with self._lock:
            return self._cpu.read() + self._cpu_of_children

    def add_cpu(self, seconds: float) -> None:
        """Count processor time that a child process has used for this solve."""
        with self._lock:
            self._cpu_of_children += seconds

    def pause(self) -> None:
        """Stop the clock until each call of this method has had its call of `resume`."""
        with self._lock:
            if not self._pauses:
                self._wall.pause()
                self._cpu.pause()
            self._pauses += 1

    def resume(self) -> None:
        """End one pause, if there is one."""
        with self._lock:
            if not self._pauses:
                return
            self._pauses -= 1
            if not self._pauses:
                self._wall.resume()
                self._cpu.resume()


_current: ContextVar[Clock | None] = ContextVar("clock", default=None)


@contextmanager
def started(counts_cpu: bool = False) -> Iterator[Clock]:
    """Start a new clock, which `paused` stops in this block and in the threads that it starts."""
    clock = Clock(counts_cpu)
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
