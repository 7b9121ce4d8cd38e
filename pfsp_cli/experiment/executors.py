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

from pfsp_cli.errors import InputError, Note, RunError, missing_extra, note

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
    lifeline, held = context.Pipe(duplex=False)
    # Windows can wait on 61 processes at most.
    with (
        ProcessPoolExecutor(
            min(workers, 61 if os.name == "nt" else workers), context, _attach, (lifeline,)
        ) as pool,
        lifeline,
    ):
        try:
            yield pool, 2 * workers
        except BaseException:
            held.close()
            raise
    held.close()


def _attach(lifeline: Connection) -> None:
    """End this worker once its parent lets go of the pipe, as it does even when killed."""

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", Note)
    threading.Thread(target=wait, daemon=True).start()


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
