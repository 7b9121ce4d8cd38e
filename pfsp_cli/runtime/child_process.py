"""Running a generator in a subprocess, so that it can be stopped in the middle of a long call."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import IO, Any, TypeVar

from pfsp_cli.errors import RunError
from pfsp_cli.runtime import clock
from pfsp_cli.runtime.threads import start_thread

T = TypeVar("T")

POLL_SECONDS = 0.005
CHILD_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
READY = b"pfsp: the results follow\n"
"""The child writes this line before its results. Its start-up may have printed anything."""


def run_in_subprocess(
    function: Callable[..., Iterator[T]], arguments: tuple[Any, ...], stopped: Callable[[], bool]
) -> Generator[T, None, None]:
    """Yield what `function(*arguments)` yields in a new process, whose start is off the clock.

    Unlike multiprocessing, this needs no guard in the caller's script, and works in a daemon.

    Args:
        function: A generator function that can be imported. It must not yield None.
        arguments: Its arguments, which are pickled.
        stopped: As soon as this returns true, the process is killed and the generator ends.

    Raises:
        RunError: The process failed or died. The message has its last line of output.
    """
    was_killed = threading.Event()

    def kill_when_stopped() -> None:
        # The child has one thread, so each second of its work counts as one of processor time.
        solve_clock = clock.current_clock()
        counted = solve_clock.wall_seconds()
        while child.poll() is None and not was_killed.wait(POLL_SECONDS):
            elapsed = solve_clock.wall_seconds() - counted
            solve_clock.add_cpu(elapsed)
            counted += elapsed
            if stopped():
                was_killed.set()
                child.kill()

    with tempfile.TemporaryFile() as log, _start(log) as child:
        assert child.stdin and child.stdout
        try:
            start_thread(kill_when_stopped, daemon=True)
            with clock.paused():
                pickle.dump((function, arguments), child.stdin)
                child.stdin.flush()
                for line in child.stdout:
                    if line.endswith(READY):
                        break
            while (result := pickle.load(child.stdout)) is not None:
                yield result
        except (EOFError, OSError, pickle.UnpicklingError):
            if not was_killed.is_set():
                raise _failure(child, log) from None
        finally:
            was_killed.set()
            child.kill()
            with suppress(OSError):
                child.stdin.close()


def _start(log: IO[bytes]) -> subprocess.Popen[bytes]:
    search_path = [os.fspath(each) for each in sys.path if isinstance(each, str | os.PathLike)]
    try:
        return subprocess.Popen(
            [sys.executable or "", "-c", CHILD_PROGRAM, *search_path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent alone.
        )
    except OSError as error:
        raise RunError(f"cannot start the exact solver's process: {error}") from None


def _failure(child: subprocess.Popen[bytes], log: IO[bytes]) -> RunError:
    """Return the error for a child that has closed its output too early."""
    with suppress(subprocess.TimeoutExpired):
        child.wait(timeout=5)  # Its traceback is written after its output is closed.
    log.seek(0)
    last_line = log.read().decode(errors="replace").strip().rpartition("\n")[2]
    ending = f"ended with status {child.returncode}"
    if child.returncode and child.returncode < 0:
        ending = f"was killed by signal {-child.returncode}, perhaps for want of memory"
    return RunError(f"the exact solver's process {ending}" + (last_line and f": {last_line}"))


def serve() -> None:
    """Act as the child: read a call from stdin, and write its results and then None to stdout."""
    with os.fdopen(os.dup(1), "wb") as results:
        os.dup2(2, 1)  # What a solver prints goes to the log, and not among the results.
        function, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        results.write(READY)
        results.flush()
        for result in function(*arguments):
            pickle.dump(result, results)
            results.flush()
        pickle.dump(None, results)


def _end_with_parent() -> None:
    os.read(0, 1)  # This returns when the parent closes the pipe or dies.
    os._exit(1)
