"""Keeping Numba's compiler off the clock, and open to Ctrl-C. Numba's own events make it so."""

import gc
import threading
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
