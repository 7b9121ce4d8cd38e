"""A program in any language as a method, under pfsp's clock and pfsp's evaluation.

Each line of its output that is a whole sequence is an offer. None of its own values is trusted.
"""

import math
import signal
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import RunError, unknown
from pfsp_cli.problem import Instance, Problem
from pfsp_cli.runtime.cores import cores
from pfsp_cli.solving.command_line import CommandLine
from pfsp_cli.toolkit.method import Method, NothingInTimeError, Solution, Task
from pfsp_cli.toolkit.parameters import Parameter, one_of
from pfsp_cli.toolkit.search import CLOCK, TIME_LIMITS, seconds_allowed
from pfsp_cli.toolkit.trace import TraceRecorder

if TYPE_CHECKING:
    from pfsp_cli.runtime.outside_process import OutsideProcess

InstanceFile: TypeAlias = Callable[[Instance, str], tuple[str, bytes]]

LAYOUT = Parameter("layout", one_of("generate", "vrf", "json"), "generate", "the instance's file")
OF_THE_LIMIT = {"seconds", "milliseconds"}
BUILT_IN_PLACEHOLDERS = {"instance", "seed", *OF_THE_LIMIT}
GRACE_SECONDS = 0.2
"""An offer still counts this long after the deadline, as many programs print only at their end."""
GRACE_FRACTION = 0.02
"""The grace is this part of the limit, if that is longer."""
IDLE_FACTOR = 10
"""A program that uses no processor time is stopped after this many limits by the wall clock."""
POLL_SECONDS = 0.005
BYTES_PER_JOB = 30
"""A line with more bytes than this for each job is taken for no sequence."""
SEPARATORS = bytes.maketrans(b",;[]()", b"      ")


@dataclass(frozen=True, kw_only=True)
class OutsideProgram(Method):
    """A method that runs a command.

    Attributes:
        command: The command.
        instance_file: Given an instance and a layout, this returns a file's name and content.
        values: The text for each placeholder of the user's own, such as {heat}.
    """

    has_trace = True

    command: CommandLine
    instance_file: InstanceFile
    values: Mapping[str, str] = field(default_factory=dict)
    parameters: tuple[Parameter, ...] = (*TIME_LIMITS, CLOCK, LAYOUT)
    stochastic: bool = True
    is_users: bool = True

    def with_params(self, values: Mapping[str, Any]) -> Self:
        """Return the program with these parameters, and these values for its own placeholders."""
        ours = [each.name for each in self.parameters]
        placeholders = sorted(self.command.placeholders - BUILT_IN_PLACEHOLDERS)
        for name in values:
            if name not in (*ours, *placeholders):
                raise unknown(f"{self.name} parameter", name, [*ours, *placeholders])
        limited = super().with_params({name: values[name] for name in ours if name in values})
        texts = {name: str(values[name]) for name in placeholders if name in values}
        return replace(limited, values={**self.values, **texts})

    def has_parameter(self, name: str) -> bool:
        """Return whether it is a limit, the layout, or a placeholder of the user's own."""
        return (
            super().has_parameter(name) or name in self.command.placeholders - BUILT_IN_PLACEHOLDERS
        )

    def refusal(self, problem: Problem) -> str | None:
        """Return why the command cannot be filled in for the problem, or None if it can."""
        placeholders = self.command.placeholders
        if open_names := sorted(placeholders - BUILT_IN_PLACEHOLDERS - set(self.values)):
            name = open_names[0]
            return (
                f"{self.name} has no value for {{{name}}}; give the parameter {name}, or use "
                "{instance}, {seconds}, {milliseconds} or {seed}"
            )
        if placeholders & OF_THE_LIMIT and self.time_limit(problem) == math.inf:
            return f"{self.name} is told its time limit; give it time_limit or time_factor"
        if self.params[LAYOUT.name] == "vrf" and not problem.instance.has_only_times:
            return f"the layout vrf holds only times, and this has more; give {self.name} another"
        return None

    def time_limit(self, problem: Problem) -> float:
        """Return the lesser of the two time limits in seconds, or infinity if there is none."""
        return seconds_allowed(self.given, problem)

    def estimated_seconds(self, problem: Problem) -> float:
        """Return the time limit, which a program is taken to use up, or else a second."""
        limit = self.time_limit(problem)
        return limit if limit < math.inf else 1.0

    def _algorithm_identity(self) -> list[object]:
        return ["command", self.command.words, self.command.digests, sorted(self.values.items())]

    def solve(self, task: Task) -> Solution:
        """Run the program until it ends or its time is up, and return its best offer.

        Raises:
            NothingInTimeError: It was still running at the deadline, and had offered nothing.
            RunError: It failed, or it ended without an offer.
        """
        from pfsp_cli.runtime.outside_process import running  # This loads psutil.

        limit = self.time_limit(task.problem)
        offers = _Offers(task.problem, limit, self.counts_cpu)
        with tempfile.TemporaryDirectory(prefix="pfsp-") as scratch:
            name, content = self.instance_file(task.problem.instance, self.params[LAYOUT.name])
            instance = Path(scratch, name)
            instance.write_bytes(content)
            values: dict[str, object] = {**self.values, "instance": instance, "seed": task.seed}
            if limit < math.inf:
                values |= {
                    "seconds": np.format_float_positional(limit, 6, trim="-"),
                    "milliseconds": math.ceil(round(1000 * limit, 6)),
                }
            folder = self.command.working_folder(Path(scratch))
            longest_line = BYTES_PER_JOB * task.problem.jobs
            try:
                with running(
                    self.command.filled(values), folder, longest_line, offers.consider
                ) as process:
                    was_stopped = offers.wait_for(process)
            finally:
                if task.watch and offers.sequence is not None:
                    task.watch(offers.solution(offers.sequence))
        if process.status and not was_stopped:
            raise RunError(
                f"the program ended with {_ending(process.status)}{_last_words(process)}"
            )
        if offers.sequence is None:
            lacking = f"no line with all {task.problem.jobs} job numbers and nothing else"
            if was_stopped:
                raise NothingInTimeError(
                    f"the program printed {lacking} in time{_last_words(process)}"
                )
            raise RunError(f"the program ended, and had printed {lacking}{_last_words(process)}")
        return offers.solution(offers.sequence)


def outside_program(command: CommandLine, instance_file: InstanceFile) -> Method:
    """Return the method that runs the command. It is named after its program or its script."""
    name = Path(next(iter(command.files), command.words[0])).name
    return OutsideProgram(name=name, command=command, instance_file=instance_file)


class _Offers:
    """The best sequence that a program has printed, and the program's own clock."""

    def __init__(self, problem: Problem, limit: float, counts_cpu: bool) -> None:
        self.sequence: Ints | None = None
        self._problem = problem
        self._limit = limit
        self._counts_cpu = counts_cpu
        self._recorder = TraceRecorder()
        self._value = math.inf
        self._latest_line = b""
        self._process: OutsideProcess | None = None
        self._began: float | None = None
        self._seconds = self._cpu_seconds = 0.0

    def consider(self, line: bytes) -> None:
        """Keep the line's sequence if it has a whole one that is better than all before."""
        is_repeated, self._latest_line = line == self._latest_line, line
        if is_repeated or (sequence := _sequence_in(line, self._problem.jobs)) is None:
            return
        if (value := self._problem.cost(sequence)) < self._value:
            self._recorder.record(self._counted_seconds(), value)
            self.sequence, self._value = sequence, value

    def wait_for(self, process: "OutsideProcess") -> bool:
        """Wait until the program ends or its grace is over, and return whether the latter."""
        self._process, self._began = process, time.perf_counter()
        allowed = self._limit + max(GRACE_SECONDS, GRACE_FRACTION * self._limit)
        longest = allowed * (IDLE_FACTOR if self._counts_cpu else 1)
        next_look = allowed / (cores() if self._counts_cpu else 1)
        try:
            while not process.has_ended:
                if (now := self._wall_seconds()) >= next_look:
                    left = allowed - self._counted_seconds()
                    if left <= 0 or now >= longest:
                        return True
                    next_look = now + left / cores()
                time.sleep(POLL_SECONDS)
            return False
        finally:
            self._seconds, self._cpu_seconds = self._wall_seconds(), process.cpu_seconds()

    def solution(self, sequence: Ints) -> Solution:
        """Return the solution, whose time is all that the program has had."""
        trace = self._recorder.trace
        return Solution(
            sequence, None, self._seconds, "program", trace, cpu_seconds=self._cpu_seconds
        )

    def _wall_seconds(self) -> float:
        """Return the time since the start, which stands still once the program has ended."""
        return self._seconds or (time.perf_counter() - self._began if self._began else 0.0)

    def _counted_seconds(self) -> float:
        if not self._counts_cpu:
            return self._wall_seconds()
        return self._process.cpu_seconds() if self._process else 0.0


def _sequence_in(line: bytes, jobs: int) -> Ints | None:
    """Return the job indices in a line that has each job once, counted from 1 or from 0."""
    words = line.translate(SEPARATORS).split()
    if len(words) != jobs or not all(word.isdigit() and len(word) < 10 for word in words):
        return None
    numbers = np.array(list(map(int, words)))
    indices: Ints = numbers - 1 if numbers.all() else numbers
    return indices if np.array_equal(np.sort(indices), np.arange(jobs)) else None


def _ending(status: int) -> str:
    if status > 0:
        return f"status {status}"
    hint = ", as it may if it expects another `layout`" * (-status == signal.SIGSEGV)
    return f"signal {-status} ({signal.strsignal(-status)}){hint}"


def _last_words(process: "OutsideProcess") -> str:
    text = " ".join(process.error_tail.decode(errors="replace").split())
    return f"; its error output ends: {text}" if text else ""
