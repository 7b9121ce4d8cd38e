"""Running a search so that it can be watched, and stopped at any time."""

import ctypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from pfsp_cli.kernels import clock
from pfsp_cli.methods.method import Search, bind
from pfsp_cli.methods.search import State

WATCH_SECONDS = 0.1


def supervise(search: Search, state: State, watch: Callable[[], None]) -> None:
    """Run the search in a thread, so that this one is free for `watch` and for Ctrl-C."""
    try:
        with ThreadPoolExecutor(1) as pool:
            future, seen = pool.submit(bind(search.function, **search.params), state), None
            try:
                while not wait([future], WATCH_SECONDS).done:
                    if seen != (seen := (state.value, state.bound)):
                        watch()
            finally:
                state.interrupted = True
                state.stop[0] = 1
                while not wait([future], WATCH_SECONDS).done:
                    _interrupt_compiling()
        future.result()
    finally:
        watch()


def _interrupt_compiling() -> None:
    """Python hands Ctrl-C to the main thread alone, and a compiler watches no byte."""
    for thread in clock.pausers():
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt)
        )
