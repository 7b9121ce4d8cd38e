"""The kinds of method that build one sequence and are done: NEH's scheme, and other rules."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self, TypeAlias

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels import insertion
from pfsp_cli.kernels.ties import Score
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.engines import NUMPY, Engine
from pfsp_cli.toolkit.method import Method, Solution, Task
from pfsp_cli.toolkit.needs import Need, first_refusal
from pfsp_cli.toolkit.working import (
    JOBS_IF_CUT_SHORT,
    MOST_JOBS_IN_FULL,
    Inserting,
    Key,
    Sorting,
    Step,
    Wording,
)

SequenceFunction: TypeAlias = Callable[[Problem, Engine], Ints]

# These rough costs on NumPy only choose the engine and divide the work, and never change a result.
SECONDS_PER_PLAIN_CELL = 1e-8
PLAIN_OVERHEAD_JOBS = 100
"""The NumPy calls of one plain insertion cost as much as this many more jobs."""
SECONDS_PER_FRONT = 1e-5
SECONDS_PER_REPLAYED_CELL = 2e-9
MACHINES_TO_DOUBLE_BY_SCORING = 10


def on_times(function: Callable[[Ints], Ints]) -> SequenceFunction:
    """Adapt a function of the times alone, (jobs, machines), for an `Order` or a `Rule`."""
    return partial(_call_on_times, function)


def _call_on_times(function: Callable[[Ints], Ints], problem: Problem, engine: Engine) -> Ints:
    return function(problem.times)


def rule_of_steps(steps: Callable[[Problem], list[Sorting]], **fields: Any) -> "Rule":
    """Return the `Rule` whose working is these steps. The last step has its sequence."""
    return Rule(function=partial(_call_for_last_sequence, steps), steps=steps, **fields)


def _call_for_last_sequence(
    steps: Callable[[Problem], list[Sorting]], problem: Problem, engine: Engine
) -> Ints:
    return steps(problem)[-1].sequence


@dataclass(frozen=True, kw_only=True)
class Order:
    """An initial order, in which NEH inserts the jobs.

    Attributes:
        name: The value of --order.
        summary: Its line in `pfsp list`.
        function: Given the problem and the engine, this returns the job indices in order.
        sort_keys: The figures by which it sorts, for the working. If there is only one, its ties
            must go by job number.
        key: What stands for it in the store, if that is not its name. A released key never changes.
        needs: What it needs of a problem.
        numpy_seconds: This estimates its time on NumPy, if that is worth counting.
        is_users: Whether it is a user's code, which runs alone so that a failure costs one run.
        revision: Raise this when its results change, so that stored runs are solved again.
    """

    name: str
    summary: str = ""
    function: SequenceFunction
    sort_keys: tuple[Key, ...] = ()
    key: object = None
    needs: tuple[Need, ...] = ()
    numpy_seconds: Callable[[Problem], float] | None = None
    is_users: bool = False
    revision: int = 1

    def as_step(self, problem: Problem, jobs: Ints) -> Sorting:
        """Return the step that `--steps` shows for this order, which has put the jobs as given."""
        columns = [key(problem) for key in self.sort_keys]
        rule = self.summary and f"{self.summary}."
        # Jobs with equal `keys` are shown as ties. An order with several columns breaks its ties.
        keys = (columns[0].values,) if len(columns) == 1 else ()
        return Sorting(f"The initial order, {self.name}", rule, columns, jobs, keys=keys)


@dataclass(frozen=True, kw_only=True)
class TieBreaker:
    """How NEH chooses among positions of equal cost: first by a score, and then by a side.

    Attributes:
        name: The value of --tie.
        summary: Its line in `pfsp list`.
        side: Given the times, this returns for each job whether it takes the first of the
            positions that still tie, or else the last.
        score: Only the positions of least score remain.
        wording: How the working speaks of the side and the score.
        key: The pair that stands for it in the store, if that is not (name, None). A released key
            never changes.
        needs: What it needs of a problem.
        is_users: Whether its score is a user's code, which sees one run at a time.
        revision: Raise this when its results change, so that stored runs are solved again.
    """

    name: str
    summary: str = ""
    side: Callable[[Ints], Array]
    score: Score | None = None
    wording: Wording = field(default_factory=Wording)
    key: tuple[object, object] | None = None
    needs: tuple[Need, ...] = ()
    is_users: bool = False
    revision: int = 1

    def score_for(self, problem: Problem) -> Score | None:
        """Return the score to use on this problem."""
        return self.score


@dataclass(frozen=True, kw_only=True)
class QuickMethod(Method):
    """A method that builds one sequence, with no random numbers. A search can start from it."""

    @abstractmethod
    def build(self, problem: Problem, engine: Engine) -> Ints:
        """Return the method's sequence for the problem."""


@dataclass(frozen=True, kw_only=True)
class Rule(QuickMethod):
    """A quick method that is one function.

    Attributes:
        function: This takes the problem, the engine and each parameter by name, and returns the
            sequence.
        numpy_seconds: This estimates the time of the engine's kernels on NumPy. It is None if the
            function does not use the engine.
        is_optimal_for: This says on which problems the sequence is proven optimal, if on any.
        caveat_on: This returns the rule's `caveat` on a problem, if it can have one.
        steps: This returns the rule's working, if it was made by `rule_of_steps`.
    """

    kind = "Other quick rules"

    function: Callable[..., Ints]
    numpy_seconds: Callable[[Problem], float] | None = None
    is_optimal_for: Callable[[Problem], bool] | None = None
    caveat_on: Callable[[Problem], str | None] | None = None
    steps: Callable[[Problem], list[Sorting]] | None = None

    @property
    def has_steps(self) -> bool:
        """Whether the rule is written as steps."""
        return self.steps is not None

    def caveat(self, problem: Problem) -> str | None:
        """Return what `caveat_on` says of the problem."""
        return self.caveat_on(problem) if self.caveat_on else None

    def build(self, problem: Problem, engine: Engine) -> Ints:
        """Return the function's sequence for the problem."""
        return np.array(self.function(problem, engine, **self.params))

    def solve(self, task: Task) -> Solution:
        """Build the sequence. Where the rule is optimal, its cost is a proven bound."""
        sequence = self.build(task.problem, task.engine)
        seconds = task.clock.now()
        if task.record and self.steps:
            for step in self.steps(task.problem):
                task.record(step)
        is_optimal = self.is_optimal_for and self.is_optimal_for(task.problem)
        bound = task.problem.cost(sequence) if is_optimal else None
        engine = _engine_used(task) if self.numpy_seconds else NUMPY
        return Solution(sequence, bound, seconds, engine.name)

    def estimated_seconds(self, problem: Problem) -> float:
        """Return a rough time on NumPy for the work that Numba could take over."""
        return self.numpy_seconds(problem) if self.numpy_seconds else 0.0


@dataclass(frozen=True, kw_only=True)
class Insertion(QuickMethod):
    """NEH's scheme: take the jobs in an order, and insert each at its best position.

    Attributes:
        order: The initial order.
        tie: The tie-breaker.
    """

    kind = "Variants of NEH"

    order: Order
    tie: TieBreaker

    @property
    def has_steps(self) -> bool:
        """NEH can always record its working."""
        return True

    def build(self, problem: Problem, engine: Engine) -> Ints:
        """Return NEH's sequence for the problem."""
        order = np.array(self.order.function(problem, engine))
        return self._insert(problem, order, engine.insert_from)

    def solve(self, task: Task) -> Solution:
        """Build the sequence for one task, with the kernels that take any problem."""
        if task.record:
            sequence = self._build_recording(task.problem, task.engine, task.record)
            return Solution(sequence, None, task.clock.now(), NUMPY.name)
        sequence = self.build(task.problem, task.engine)
        return Solution(sequence, None, task.clock.now(), _engine_used(task).name)

    def _build_recording(
        self, problem: Problem, engine: Engine, record: Callable[[Step], None]
    ) -> Ints:
        """Build the sequence with NumPy's insertions, and record the order and their trials."""
        most_jobs = problem.jobs if problem.jobs <= MOST_JOBS_IN_FULL else JOBS_IF_CUT_SHORT

        def watch(trials: insertion.Trials) -> None:
            if 0 < len(trials.sequence) < most_jobs:
                record(Inserting(trials, self.tie.wording))

        order = np.array(self.order.function(problem, engine))
        record(self.order.as_step(problem, order))
        return self._insert(problem, order, partial(insertion.insert_from, watch=watch))

    def _insert(self, problem: Problem, order: Ints, insert_from: Callable[..., Ints]) -> Ints:
        """Insert the jobs in that order with a kernel such as `Engine.insert_from`."""
        earliest = self.tie.side(problem.times)
        score = self.tie.score_for(problem)
        return insert_from(problem.data, order, 0, earliest, score, problem.jobs)

    @classmethod
    def solve_batch(cls, methods: Sequence[Self], tasks: Sequence[Task]) -> list[Solution]:
        """Run each method on its task, and on the plain problem all insertions in lock step.

        Each run is then charged the time of its own order, and an equal part of the insertions'.
        """
        if tasks[0].record or not methods[0]._suits_lock_step(tasks[0].problem):
            return super().solve_batch(methods, tasks)
        engine, clock = tasks[0].engine, tasks[0].clock
        orders, times, earliest, order_seconds = [], [], [], []
        for method, task in zip(methods, tasks, strict=True):
            began = clock.now()
            orders.append(np.array(method.order.function(task.problem, engine)))
            times.append(task.problem.times[orders[-1]])
            earliest.append(method.tie.side(times[-1]))
            order_seconds.append(clock.now() - began)
        began = clock.now()
        sequences = engine.insert_batch(np.array(times), np.array(earliest), methods[0].tie.score)
        insertion_time = (clock.now() - began) / len(tasks)
        return [
            Solution(order[sequence], None, seconds + insertion_time, engine.name)
            for order, sequence, seconds in zip(orders, sequences, order_seconds, strict=True)
        ]

    def batch_key(self, problem: Problem) -> Hashable:
        """Return the size and the score, which runs in lock step share, or None to run alone."""
        if self.order.is_users or not self._suits_lock_step(problem):
            return None
        return problem.times.shape, self.tie.score

    def _suits_lock_step(self, problem: Problem) -> bool:
        # A user's score is told which jobs tie, and the lock-step kernels know only their times.
        return problem.data.is_plain and not self.tie.is_users

    def estimated_seconds(self, problem: Problem) -> float:
        """Return a rough time on NumPy for the order and the insertions."""
        seconds = insertion_seconds(problem, reach=problem.jobs)
        if problem.data.is_plain and (self.tie.score or self.tie.is_users):
            seconds *= 1 + problem.machines / MACHINES_TO_DOUBLE_BY_SCORING
        return seconds + (self.order.numpy_seconds(problem) if self.order.numpy_seconds else 0)

    def refusal(self, problem: Problem) -> str | None:
        """Return why the order, the tie-breaker or NEH itself cannot take the problem, or None."""
        return (
            first_refusal(f"the order {self.order.name}", self.order.needs, problem)
            or first_refusal(f"the tie-breaker {self.tie.name}", self.tie.needs, problem)
            or first_refusal(self.name, [needs.few_jobs(_is_small_or_reversible)], problem)
        )

    def _algorithm_identity(self) -> list[object]:
        order, tie = self.order, self.tie
        tie_key = tie.key or (tie.name, None)
        return [order.revision, tie.revision, order.key or order.name, *tie_key]


def _engine_used(task: Task) -> Engine:
    """Return the task's engine, or NumPy, which it falls back on if there is no compiled code."""
    return task.engine if task.problem.data.is_compiled else NUMPY


def insertion_seconds(problem: Problem, reach: int) -> float:
    """Return a rough time on NumPy to insert every job, where each may pass `reach` others."""
    jobs, machines = problem.jobs, problem.machines
    if problem.data.is_plain:
        return SECONDS_PER_PLAIN_CELL * jobs * (jobs + PLAIN_OVERHEAD_JOBS) * machines
    seconds_per_position = SECONDS_PER_FRONT
    if not problem.data.is_reversible:
        seconds_per_position += SECONDS_PER_REPLAYED_CELL * reach * machines
    return seconds_per_position * jobs * reach / 2


def _is_small_or_reversible(problem: Problem) -> bool:
    return problem.data.is_reversible or needs.is_small(problem)
