"""A generator run in a process of its own, so that it can be stopped in the middle of a call."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from pfsp_cli.errors import note
from pfsp_cli.runtime import clock

T = TypeVar("T")

LOOK_SECONDS = 0.005
SERVE = f"from {__name__} import serve; serve()"


def apart(
    function: Callable[..., Iterator[T]], arguments: tuple[Any, ...], stopped: Callable[[], bool]
) -> Generator[T, None, None]:
    """What the function yields until it ends or is stopped. The start-up is off the clock."""
    # Unlike multiprocessing, this needs no guard in the caller's script, and works in a daemon.
    with subprocess.Popen(
        [sys.executable, "-P", "-c", SERVE],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OMP_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the parent
    ) as child:
        assert child.stdin and child.stdout
        threading.Thread(target=_kill_when, args=(stopped, child), daemon=True).start()
        try:
            with clock.paused():
                pickle.dump((function, arguments), child.stdin)
                child.stdin.flush()
                pickle.load(child.stdout)
            while (result := pickle.load(child.stdout)) is not None:
                yield result
        except (EOFError, OSError, pickle.UnpicklingError):
            if not stopped():
                note("the exact solver's process ended early, perhaps for want of memory")
        finally:
            child.kill()
            with suppress(OSError):
                child.stdin.close()


def _kill_when(stopped: Callable[[], bool], child: subprocess.Popen[bytes]) -> None:
    while child.poll() is None and not stopped():
        time.sleep(LOOK_SECONDS)
    child.kill()


def serve() -> None:
    """The child's part. None says that it is ready, and again that it is done."""
    with os.fdopen(os.dup(1), "wb") as results:
        os.dup2(2, 1)  # a solver may print
        function, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        for part in ([None], function(*arguments), [None]):
            for result in part:
                pickle.dump(result, results)
                results.flush()


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)
