"""Keeping Numba's compiler off the clock, and open to Ctrl-C. Numba's own events make it so."""

import gc
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache

import numba
import numpy.ma  # noqa: F401  Numba would import this on the clock, at the first call of a kernel.

from pfsp_cli.errors import note, some
from pfsp_cli.kernels.compiled.numba_internals import listen, listening, load_plugins, missing_names
from pfsp_cli.runtime.clock import current_clock
from pfsp_cli.runtime.threads import raise_if_interrupted

_compiler_has_run = threading.Event()


def reporting_compilations(report: Callable[[bool], None]) -> AbstractContextManager[None]:
    """Call `report` before each function that Numba compiles, with False, and after it with True.

    A function that comes from the cache is not reported. The solve's clock stands still meanwhile.
    """
    return listening("numba:compile", on_start=lambda: report(False), on_end=lambda: report(True))


def collect_after_compiler() -> None:
    """Run a full garbage collection if Numba has compiled or loaded anything since the last one.

    Its many new objects make Python start one soon, which would cost some later run up to 0.1 s.
    """
    if _compiler_has_run.is_set():
        _compiler_has_run.clear()
        gc.collect()


@cache
def watch_compiler() -> None:
    """Begin to listen to Numba, once in a process, and tell the user if it lacks a private name."""
    load_plugins()
    # Numba takes this lock to compile a function, and to load one from its cache.
    listen("numba:compiler_lock", on_start=_pause_clock, on_end=_resume_clock)
    # A compilation can safely end between two of its passes.
    listen("numba:run_pass", on_start=raise_if_interrupted, on_end=lambda: None)
    if missing_names:
        note(
            f"Numba {numba.__version__} lacks {some(sorted(missing_names), 1)}, so pfsp is slower "
            "and a time limit may find less; a newer pfsp or an older Numba should mend that"
        )


def _pause_clock() -> None:
    current_clock().pause()


def _resume_clock() -> None:
    _compiler_has_run.set()
    current_clock().resume()
