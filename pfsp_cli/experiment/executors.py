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


@dataclass(frozen=True)
class Pool:
    submit: Callable[..., Future[Any]]
    room: Callable[[], int]
    """How many batches to keep in flight now."""
    fault: Callable[[], str | None] = lambda: None
    """What is wrong with the pool itself, and so is no batch's fault."""


def _inline(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    try:
        future.set_result(function(*arguments))
    except RunError as error:
        future.set_exception(error)
    return future


@contextmanager
def local(workers: int) -> Iterator[Pool]:
    if workers == 1:
        yield Pool(_inline, lambda: 1)
        return
    if not threading.main_thread().is_alive():
        raise RunError("Python starts no workers once the main thread has ended; pass workers=1")
    from concurrent.futures import ProcessPoolExecutor  # Its import would fail by then too.

    context = multiprocessing.get_context("spawn")
    (lifeline, held), (heard, said) = context.Pipe(duplex=False), context.Pipe(duplex=False)
    start_thread(partial(_relay, heard), daemon=True)
    count = min(workers, 61) if os.name == "nt" else workers  # Windows can wait on no more
    with (
        held,
        lifeline,
        said,
        ProcessPoolExecutor(count, context, _attach, (lifeline, said)) as pool,
    ):
        try:
            yield Pool(pool.submit, lambda: 2 * workers)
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
def cluster(address: str) -> Iterator[Pool]:
    """Dask runs a lost worker's batches again on another."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    for logger in ("distributed", "distributed.client"):  # their errors become one line here
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"cannot reach a Dask scheduler at {address}; start one with `dask scheduler`, and "
            "give the address that it prints"
        ) from None

    def threads() -> int:
        """Workers come and go."""
        try:
            return sum(client.nthreads().values())
        except Exception:  # whatever a lost scheduler raises; `fault` tells of it
            return 0

    def fault() -> str | None:
        with suppress(Exception):
            if client.status == "running" and client.nthreads() is not None:
                return None
        return f"lost the Dask scheduler at {address}"

    with client:
        if not threads():
            note(f"waiting for a worker; start one with `dask worker {address}`")
        submit = partial(client.get_executor(pure=False).submit, _with_plain_errors)
        yield Pool(submit, lambda: max(16, 4 * threads()), fault)


def _with_plain_errors(function: Callable[..., Any], *arguments: Any) -> Any:
    """Dask sends an error's causes too, and only the worker knows the classes of a user's rule."""
    try:
        return function(*arguments)
    except Exception as error:
        message = describe(error)
    raise RunError(message)
