"""The live line that a terminal shows while an instance is solved."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from rich.progress import SpinnerColumn, TimeElapsedColumn

from pfsp_cli.cli.summary import standing
from pfsp_cli.cli.terminal import err, progress, wrapping_text
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.problem import Schedule
from pfsp_cli.solving.runs import Run
from pfsp_cli.toolkit.engines import NUMPY, has_numba

PREVIEW_SECONDS = 2
"""While the kernels compile, the quick rule runs on NumPy if it should take no longer than this."""


@dataclass
class _Status:
    """What the line says. A search's threads change it, and Rich's own thread prints it."""

    run: Run
    best: Schedule | None = None
    begun: int = 0
    ended: int = 0

    def __str__(self) -> str:
        text = self.run.method.name + (f": {standing(self.best)}" if self.best else "")
        return f"{text}; compiling function {self.begun}" if self.begun > self.ended else text

    def show(self, schedule: Schedule) -> None:
        """Show the schedule's value, unless a better one is shown."""
        if self.best is None or schedule.value <= self.best.value:
            self.best = schedule

    def count_compilation(self, has_ended: bool) -> None:
        """Take note that Numba begins or ends a function. Before the first, run the quick rule."""
        if has_ended:
            self.ended += 1
            return
        self.begun += 1
        if self.begun == 1:
            self._preview()

    def _preview(self) -> None:
        problem, rule = self.run.problem, quick_rule(self.run.problem)
        starts_from_rule = self.run.start is None and not self.run.method.is_users
        if starts_from_rule and rule.estimated_seconds(problem) <= PREVIEW_SECONDS:
            sequence = tuple(rule.build(problem, NUMPY).tolist())
            shop, objective = problem.shop.name, problem.objective.name
            self.show(Schedule(problem.instance, sequence, shop=shop, objective=objective))


@contextmanager
def progress_line(run: Run, schedules: list[Schedule]) -> Iterator[Callable[[Schedule], None]]:
    """Show a live line during one solve, and yield the function that reports a schedule to it.

    That function also keeps its latest schedule as one more item of `schedules`.
    """
    index = len(schedules)
    status = _Status(run)

    def watch(best: Schedule) -> None:
        schedules[index:] = [best]
        status.show(best)

    text = wrapping_text("{task.fields[status]!s}")
    with progress(SpinnerColumn(), text, TimeElapsedColumn()) as line, ExitStack() as stack:
        line.add_task("", total=None, status=status)
        if err.is_terminal and run.method.needs_numba and has_numba():
            from pfsp_cli.runtime.compiler import reporting_compilations  # This loads Numba.

            stack.enter_context(reporting_compilations(status.count_compilation))
        yield watch
