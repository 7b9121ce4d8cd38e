"""Where batches run: in this process, in local workers, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from pfsp_cli.errors import InputError, RunError, describe, missing_extra, note
from pfsp_cli.runtime.threads import start_thread

CONNECT_SECONDS = 10
"""A Dask scheduler that has not answered in this time counts as unreachable."""
BATCHES_PER_WORKER = 2
"""A local worker has one batch in hand and one waiting. More would delay a stop on an error."""
BATCHES_PER_CLUSTER_THREAD = 4
"""A cluster's thread has more batches waiting than a local worker, to hide the network's delay."""
LEAST_CLUSTER_BATCHES = 16
"""This many batches are submitted even to an empty cluster, so that new workers find work."""
MOST_WINDOWS_WORKERS = 61
"""Windows cannot wait on more processes than this."""
LONGEST_WARNING = 400
"""A worker's warning is cut to this length. It is then one write, and cannot mix with another's."""


@dataclass(frozen=True)
class Pool:
    """A place to run batches, with the same interface wherever that is.

    Attributes:
        submit: This starts `function(*arguments)` and returns its future.
        capacity: This returns how many batches should be submitted and unfinished at present.
        diagnose: This returns what is wrong with the pool itself, or None if nothing is known to
            be. Such a failure is not blamed on a batch.
    """

    submit: Callable[..., Future[Any]]
    capacity: Callable[[], int]
    diagnose: Callable[[], str | None] = lambda: None


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    """Provide a pool of `workers` processes for a `with` block. One worker is this process.

    The workers' warnings become notes here. The workers end at once if the block fails or this
    process is killed.
    """
    if workers == 1:
        yield Pool(_run_here, capacity=lambda: 1)
        return
    if not threading.main_thread().is_alive():
        raise RunError("Python starts no workers once the main thread has ended; pass workers=1")
    from concurrent.futures import ProcessPoolExecutor  # Its import would fail by then too.

    context = multiprocessing.get_context("spawn")
    # Nothing is sent through the stop pipe. Its closing is the signal.
    stop_reader, stop_writer = context.Pipe(duplex=False)
    warning_reader, warning_writer = context.Pipe(duplex=False)
    start_thread(partial(_relay_warnings, warning_reader), daemon=True)
    with (
        stop_writer,
        stop_reader,
        warning_writer,
        ProcessPoolExecutor(
            max_workers=min(workers, MOST_WINDOWS_WORKERS) if os.name == "nt" else workers,
            mp_context=context,
            initializer=_set_up_worker,
            initargs=(stop_reader, warning_writer),
        ) as executor,
    ):
        try:
            yield Pool(executor.submit, capacity=lambda: BATCHES_PER_WORKER * workers)
        except BaseException:
            stop_writer.close()
            raise


def _run_here(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    """Call the function now, and return a finished future with its result or its RunError."""
    future: Future[Any] = Future()
    try:
        future.set_result(function(*arguments))
    except RunError as error:
        future.set_exception(error)
    return future


def _set_up_worker(stop_reader: Connection, warning_writer: Connection) -> None:
    """Make this worker ignore Ctrl-C, send its warnings, and exit when the stop pipe closes."""

    def exit_when_stopped() -> None:
        with suppress(EOFError, OSError):
            stop_reader.recv()
        os._exit(1)

    def send_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        warning_writer.send(str(message)[:LONGEST_WARNING])

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.showwarning = send_warning
    threading.Thread(target=exit_when_stopped, daemon=True).start()


def _relay_warnings(warning_reader: Connection) -> None:
    """Issue each warning that a worker sends as a note, until the pipe closes."""
    with warning_reader, suppress(EOFError, OSError):
        while True:
            note(warning_reader.recv())


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """Provide a pool on the Dask cluster whose scheduler is at that address, for a `with` block.

    Workers may come and go. Dask runs a lost worker's batches again on another.

    Raises:
        InputError: Dask is not installed, or the scheduler cannot be reached.
    """
    client = _connect(address)

    def count_threads() -> int:
        try:
            return sum(client.nthreads().values())
        except Exception:  # A lost scheduler may raise anything, and `diagnose` reports it.
            return 0

    def capacity() -> int:
        return max(LEAST_CLUSTER_BATCHES, BATCHES_PER_CLUSTER_THREAD * count_threads())

    def diagnose() -> str | None:
        with suppress(Exception):
            if client.status == "running" and client.nthreads() is not None:
                return None
        return f"lost the Dask scheduler at {address}"

    with client:
        if not count_threads():
            note(f"waiting for a worker; start one with `dask worker {address}`")
        submit = partial(client.get_executor(pure=False).submit, _call_with_portable_errors)
        yield Pool(submit, capacity, diagnose)


def _connect(address: str) -> Any:
    """Return a Dask client that is connected to the scheduler at that address."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    for logger in ("distributed", "distributed.client"):  # Their errors become one line of ours.
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"cannot reach a Dask scheduler at {address}; start one with `dask scheduler`, and "
            "give the address that it prints"
        ) from None


def _call_with_portable_errors(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call the function, and replace any exception by a RunError that holds only its message.

    Dask sends an error's causes too, and only the worker knows the classes of a user's rule.
    """
    try:
        return function(*arguments)
    except Exception as error:
        message = describe(error)
    raise RunError(message)
