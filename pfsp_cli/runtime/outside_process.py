"""Running another program so that it leaves no process behind, and its output costs no memory.

The program gets a mark in its environment, which its children inherit. So even a child that has
left its process group can be found and stopped. A guard process does that if pfsp itself is killed.
"""

import os
import signal
import subprocess
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
from pathlib import Path

import psutil

from pfsp_cli.errors import RunError
from pfsp_cli.runtime.threads import start_thread

MARK = "PFSP_RUN"
CHUNK_BYTES = 65536
TAIL_BYTES = 300
"""This much of the end of the error output is kept."""
DRAIN_SECONDS = 1.0
"""What a program has written before it ended is read for at most this long."""
GUARD_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; group = sys.stdin.read(); "
    f"from {__name__} import stop_all; stop_all(sys.argv[1], int(group or 0))"
)
"""The guard waits until its input closes, which it does when pfsp ends in any way."""


class OutsideProcess:
    """A program that has been started by `running`.

    Attributes:
        error_tail: The end of its error output so far.
    """

    def __init__(self, child: subprocess.Popen[bytes]) -> None:
        self._child = child
        self._process = psutil.Process(child.pid)
        self._cpu_seconds = 0.0
        self.error_tail = b""

    @property
    def has_ended(self) -> bool:
        """Whether the program has ended. It is not yet collected, so its times can be read."""
        try:
            return self._process.status() == psutil.STATUS_ZOMBIE
        except psutil.Error:
            return True

    @property
    def status(self) -> int:
        """The exit status, once `running` has ended. It is minus the number of a fatal signal."""
        return self._child.returncode

    def cpu_seconds(self) -> float:
        """Return the processor time that the program and its children have used so far."""
        total = 0.0
        with suppress(psutil.Error):
            for process in self._process, *self._process.children(recursive=True):
                with suppress(psutil.Error):
                    times = process.cpu_times()
                    total += times.user + times.system + times.children_user + times.children_system
        self._cpu_seconds = max(self._cpu_seconds, total)
        return self._cpu_seconds


@contextmanager
def running(
    words: Sequence[str], folder: Path, longest_line: int, on_line: Callable[[bytes], None]
) -> Iterator[OutsideProcess]:
    """Run a program for a `with` block, at whose end it is stopped with all its children.

    Args:
        words: The program and its arguments. No shell reads them.
        folder: Its working folder.
        longest_line: A line of its output with more bytes than this is dropped.
        on_line: Another thread calls this with each line of its output, as it arrives.

    Raises:
        RunError: The program cannot be started.
    """
    mark = uuid.uuid4().hex
    with _guard(mark) as tell_guard:
        output, child_output = _output_channel()
        errors, child_errors = os.pipe()
        readers = [start_thread(partial(_read_lines, output, longest_line, on_line), daemon=True)]
        try:
            child = subprocess.Popen(
                words,
                cwd=folder,
                env=os.environ | {MARK: mark},
                stdin=subprocess.DEVNULL,
                stdout=child_output,
                stderr=child_errors,
                start_new_session=True,  # Ctrl-C is for pfsp alone.
            )
        except OSError as error:
            os.close(errors)
            raise RunError(f"cannot start {words[0]}: {error.strerror}") from None
        finally:
            os.close(child_output)
            os.close(child_errors)
        try:
            tell_guard(child.pid)
            process = OutsideProcess(child)
            readers.append(start_thread(partial(_keep_tail, errors, process), daemon=True))
            yield process
        finally:
            stop_all(mark, child.pid)
            child.kill()
            child.wait()
            for reader in readers:
                reader.join(DRAIN_SECONDS)


@contextmanager
def _guard(mark: str) -> Iterator[Callable[[int], None]]:
    """Keep a guard process for the block, and yield the function that tells it a process group."""
    search_path = [os.fspath(each) for each in sys.path if isinstance(each, str | os.PathLike)]
    with subprocess.Popen(
        [sys.executable, "-S", "-c", GUARD_PROGRAM, mark, *search_path],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        bufsize=0,
        start_new_session=True,
    ) as guard:

        def tell(group: int) -> None:
            assert guard.stdin
            guard.stdin.write(str(group).encode())

        try:
            yield tell
        finally:
            guard.kill()


def stop_all(mark: str, group: int) -> None:
    """Kill the process group, unless that is 0, and every process that has the mark."""
    if group and hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(group, signal.SIGKILL)
    # A process that has been killed has no environment, so this ends once no new child turns up.
    while marked := [each for each in psutil.process_iter() if _has_mark(each, mark)]:
        for process in marked:
            with suppress(psutil.Error):
                process.kill()


def _has_mark(process: psutil.Process, mark: str) -> bool:
    try:
        return process.environ().get(MARK) == mark
    except (psutil.Error, OSError):
        return False


def _output_channel() -> tuple[int, int]:
    """Return our end and the program's end of its output.

    Into a pipe, C and Python write only in large blocks, so an offer would arrive late or never.
    Into a terminal they write line by line. So the channel is a terminal where there are any.
    """
    with suppress(AttributeError, OSError):
        return os.openpty()
    return os.pipe()


def _chunks(descriptor: int) -> Iterator[bytes]:
    try:
        with suppress(OSError):  # A terminal ends with an error, where a pipe gives nothing.
            while chunk := os.read(descriptor, CHUNK_BYTES):
                yield chunk
    finally:
        os.close(descriptor)


def _read_lines(descriptor: int, longest_line: int, on_line: Callable[[bytes], None]) -> None:
    begun = b""
    for chunk in chain(_chunks(descriptor), [b"\n"]):
        *lines, begun = (begun + chunk).split(b"\n")
        begun = begun[: longest_line + 1]  # This is enough to know that the line is too long.
        for line in lines:
            if len(line) <= longest_line:
                on_line(line)


def _keep_tail(descriptor: int, process: OutsideProcess) -> None:
    for chunk in _chunks(descriptor):
        process.error_tail = (process.error_tail + chunk)[-TAIL_BYTES:]
