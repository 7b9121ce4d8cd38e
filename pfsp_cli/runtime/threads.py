"""The threads of a search, and how Ctrl-C reaches them.

Python hands Ctrl-C to the main thread alone. An exception thrown into another thread from outside
can leave the compiler's lock held for ever. So the compiler calls `raise_if_interrupted` between
two of its passes, and raises the exception itself.
"""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from contextvars import ContextVar
from queue import SimpleQueue
from typing import Any, Self, TypeVar

from pfsp_cli.errors import RunError, inherited_context

T = TypeVar("T")

_interrupted: ContextVar[threading.Event | None] = ContextVar("interrupted", default=None)


def start_thread(target: Callable[[], object], daemon: bool = False) -> threading.Thread:
    """Start a thread that shares the caller's clock, and whose notes point at the caller's line.

    Raises:
        RunError: Python will start no more threads.
    """
    thread = threading.Thread(target=inherited_context().run, args=[target], daemon=daemon)
    try:
        thread.start()
    except RuntimeError as error:
        raise RunError(
            f"cannot start a thread ({error}); keep the main thread alive until the solve ends, "
            "or use fewer threads"
        ) from None
    return thread


class ThreadPool:
    """Up to `size` threads, which start with the first tasks and end with the `with` block.

    The standard library's executor refuses all work once the main thread has ended, although other
    threads may go on. This pool works for as long as Python starts threads.

    Args:
        size: The number of threads.
        interrupted: Once this is set, a compilation in any of the threads raises KeyboardInterrupt.
    """

    def __init__(self, size: int, interrupted: threading.Event) -> None:
        self._size = size
        self._interrupted = interrupted
        self._threads: list[threading.Thread] = []
        self._tasks: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for _thread in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.join()

    def submit(self, task: Callable[[], T]) -> Future[T]:
        """Queue a task for the next free thread, and return the future of its result."""
        if len(self._threads) < self._size:
            self._threads.append(start_thread(self._work, daemon=True))
        future: Future[T] = Future()
        self._tasks.put((task, future))
        return future

    def _work(self) -> None:
        _interrupted.set(self._interrupted)
        with suppress(KeyboardInterrupt):  # A forced one may arrive just after its task has ended.
            while entry := self._tasks.get():
                task, future = entry
                try:
                    future.set_result(task())
                except BaseException as error:
                    future.set_exception(error)


def raise_if_interrupted() -> None:
    """Raise KeyboardInterrupt if this thread belongs to a pool whose search was interrupted."""
    interrupted = _interrupted.get()
    if interrupted and interrupted.is_set():
        raise KeyboardInterrupt


def force_interrupt(thread_id: int) -> None:
    """Throw KeyboardInterrupt into another thread. That thread must not be compiling."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread_id), ctypes.py_object(KeyboardInterrupt)
    )
