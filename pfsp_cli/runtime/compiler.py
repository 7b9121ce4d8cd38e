"""Keeping Numba's compiler off the clock, and open to Ctrl-C. Numba's own events make it so."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy.ma  # noqa: F401  Numba would import this on the clock, at the first call of a kernel.
from numba.core import entrypoints, event

from pfsp_cli.runtime.clock import current_clock
from pfsp_cli.runtime.threads import raise_if_interrupted

_compiler_has_run = threading.Event()


class _PauseClock(event.Listener):  # type: ignore[misc]
    """A listener that pauses a solve's clock while it holds or awaits the compiler's lock.

    Numba takes that lock to compile a function, and to load one from its cache.
    """

    def on_start(self, _: object) -> None:
        current_clock().pause()

    def on_end(self, _: object) -> None:
        _compiler_has_run.set()
        current_clock().resume()


class _RaiseIfInterrupted(event.Listener):  # type: ignore[misc]
    """A listener that ends a compilation between two of its passes, after Ctrl-C."""

    def on_start(self, _: object) -> None:
        raise_if_interrupted()

    def on_end(self, _: object) -> None:
        pass


class _Report(event.Listener):  # type: ignore[misc]
    """A listener that calls a function with False when its event starts, and True when it ends."""

    def __init__(self, report: Callable[[bool], None]) -> None:
        self._report = report

    def on_start(self, _: object) -> None:
        self._report(False)

    def on_end(self, _: object) -> None:
        self._report(True)


@contextmanager
def reporting_compilations(report: Callable[[bool], None]) -> Iterator[None]:
    """Call `report` before each function that Numba compiles, with False, and after it with True.

    A function that comes from the cache is not reported. The solve's clock stands still meanwhile.
    """
    with event.install_listener("numba:compile", _Report(report)):
        yield


def collect_after_compiler() -> None:
    """Run a full garbage collection if Numba has compiled or loaded anything since the last one.

    Its many new objects make Python start one soon, which would cost some later run up to 0.1 s.
    """
    if _compiler_has_run.is_set():
        _compiler_has_run.clear()
        gc.collect()


@cache
def watch_compiler() -> None:
    """Register the listeners with Numba, once in a process, and let it load its plug-ins now."""
    entrypoints.init_all()  # Otherwise the first call of a kernel does this, on the clock.
    event.register("numba:compiler_lock", _PauseClock())
    event.register("numba:run_pass", _RaiseIfInterrupted())
