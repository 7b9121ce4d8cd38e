"""How Ctrl-C, which Python hands to the main thread alone, reaches a thread that is compiling.

An exception thrown in from outside can leave the compiler's lock held for ever. So the compiler
asks between two of its passes, and raises the exception itself.
"""

import threading
from concurrent.futures import ThreadPoolExecutor

_thread = threading.local()


def pool(threads: int, interrupted: threading.Event) -> ThreadPoolExecutor:
    """Its threads stop compiling once the event is set."""
    return ThreadPoolExecutor(threads, initializer=setattr, initargs=(_thread, "flag", interrupted))


def raise_if_interrupted() -> None:
    if hasattr(_thread, "flag") and _thread.flag.is_set():
        raise KeyboardInterrupt
