"""Where batches run: in this process, in local workers, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from pfsp_cli.errors import InputError, RunError, missing_extra, note

CONNECT_SECONDS = 10


class Inline(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(function(*args, **kwargs))
        except RunError as error:
            future.set_exception(error)
        return future


def cores() -> int:
    """Those that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def local(workers: int) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many batches to keep in flight on it."""
    if workers == 1:
        yield Inline(), 1
        return
    context = multiprocessing.get_context("spawn")
    (lifeline, held), (heard, said) = context.Pipe(duplex=False), context.Pipe(duplex=False)
    threading.Thread(target=_relay, args=[heard], daemon=True).start()
    count = min(workers, 61) if os.name == "nt" else workers  # Windows can wait on no more
    with (
        held,
        lifeline,
        said,
        ProcessPoolExecutor(count, context, _attach, (lifeline, said)) as pool,
    ):
        try:
            yield pool, 2 * workers
        except BaseException:
            held.close()
            raise


def _attach(lifeline: Connection, said: Connection) -> None:
    """Send this worker's warnings to its parent, and end when the parent lets go or is killed."""

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A short message is one write, so those of two workers cannot mix.
    warnings.showwarning = lambda message, *_, **__: said.send(str(message)[:400])
    threading.Thread(target=wait, daemon=True).start()


def _relay(heard: Connection) -> None:
    with heard, suppress(EOFError, OSError):
        while True:
            note(heard.recv())


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """As `local`. Dask runs a lost worker's batches again on another."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its errors become one line here
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"cannot reach a Dask scheduler at {address}; start one with `dask scheduler`, and "
            "give the address that it prints"
        ) from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            note(f"waiting for a worker; start one with `dask worker {address}`")
        yield client.get_executor(pure=False), max(16, 4 * threads)
