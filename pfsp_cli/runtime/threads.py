"""How Ctrl-C, which Python hands to the main thread alone, reaches the others.

An exception thrown in from outside can leave the compiler's lock held for ever. So the compiler
asks between two of its passes, and raises the exception itself.
"""

import ctypes
import threading
from concurrent.futures import ThreadPoolExecutor

_thread = threading.local()


def pool(threads: int, interrupted: threading.Event) -> ThreadPoolExecutor:
    """Its threads stop compiling once the event is set."""
    return ThreadPoolExecutor(threads, initializer=setattr, initargs=(_thread, "flag", interrupted))


def raise_if_interrupted() -> None:
    if hasattr(_thread, "flag") and _thread.flag.is_set():
        raise KeyboardInterrupt


def interrupt(thread: int) -> None:
    """Throw the exception in from outside, so not into a thread that is compiling."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt)
    )
