"""Running methods on problems. The inverse direction is handled here, once, for all methods."""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError
from pfsp_cli.kernels import evaluation
from pfsp_cli.problem import Problem
from pfsp_cli.runtime.clock import Clock, paused, started
from pfsp_cli.toolkit.engines import Engine, load_engine
from pfsp_cli.toolkit.method import Method, Solution, Task
from pfsp_cli.toolkit.search_state import SHORTEST_SECONDS
from pfsp_cli.toolkit.trace import Trace
from pfsp_cli.toolkit.working import Step

DIRECTIONS = {"direct": ("direct",), "inverse": ("inverse",), "both": ("direct", "inverse")}
"""Each value of --direction stands for runs in these directions."""


@dataclass(frozen=True, eq=False, slots=True)
class Run:
    """One method on one problem, in one direction, with one seed.

    Attributes:
        problem: The direct problem, whatever the direction.
        method: The method, with its parameters.
        direction: "direct" or "inverse".
        seed: The user's seed.
        start: A sequence of the direct problem for a search to improve, or None.
        record: A function that gets each step of the method's working, or None.
    """

    problem: Problem
    method: Method
    direction: str = "direct"
    seed: int = 0
    start: Ints | None = None
    record: Callable[[Step], None] | None = None

    @property
    def directed_problem(self) -> Problem:
        """The problem as the method sees it, which is the inverse in the inverse direction."""
        return self.problem.inverse if self.direction == "inverse" else self.problem

    def translate(self, sequence: Ints) -> Ints:
        """Turn a sequence of `problem` into one of `directed_problem`, or the other way round."""
        return sequence[::-1] if self.direction == "inverse" else sequence

    def make_rng(self) -> np.random.Generator:
        """Return a generator that is seeded by what the run is, and not by its place in a plan."""
        with paused():  # The digest of a large table of setups takes a while.
            identity = f"{self.problem.digest} {self.method.key} {self.direction} {self.seed}"
        return np.random.default_rng(list(hashlib.sha256(identity.encode()).digest()))

    @property
    def batch_key(self) -> Hashable:
        """A value that runs share if they can be solved together, or None to run alone."""
        return self.method.batch_key(self.problem)

    @property
    def estimated_seconds(self) -> float:
        """The rough seconds that the run takes, on Numba for a search and otherwise on NumPy."""
        return self.method.estimated_seconds(self.problem)

    def overran(self, seconds: float, cpu_seconds: float | None) -> bool:
        """Return whether the run went well over a time limit, by the clock of that limit."""
        counted = cpu_seconds if self.method.counts_cpu and cpu_seconds is not None else seconds
        return self.method.overran(self.problem, counted)

    @property
    def threads(self) -> int:
        """How many threads the run takes."""
        return int(self.method.given.get("threads", 1))


@dataclass(frozen=True)
class Outcome:
    """The result of a run, in ticks.

    Attributes:
        sequence: The sequence, for the direct problem.
        makespan: Its makespan.
        value: Its objective value.
        bound: The lower bound that the method has proven, or None.
        seconds: The time that the solving took, without compilation.
        engine: The name of the engine that did the work.
        trace: A search's improvements. Other methods have none.
        makespan_bound: If the makespan was the second objective, one that no sequence beats which
            is as good on the first. Otherwise it is None.
        cpu_seconds: The processor time that the solving took.
        iterations: How many iterations a search has begun, or None if it counts none.
    """

    sequence: Ints
    makespan: int
    value: int
    bound: int | None
    seconds: float
    engine: str
    trace: Trace
    makespan_bound: int | None
    cpu_seconds: float
    iterations: int | None


def check_fit(method: Method, problem: Problem, directions: Sequence[str]) -> None:
    """Raise InputError if the method or one of the directions cannot take the problem."""
    if refusal := method.refusal(problem):
        raise InputError(refusal)
    if "inverse" in directions and not problem.data.is_reversible:
        raise InputError(
            f"{problem.description} has no inverse, as only a makespan with all free at time 0, "
            "in a symmetric shop, is the same read backward; use the direction direct"
        )


def engine_for(runs: Sequence[Run], name: str) -> Engine:
    """Return the engine of that name, or for "auto" the one that suits these runs."""
    needed_by = next((run.method.name for run in runs if run.method.needs_numba), None)
    return load_engine(
        name, sum(run.estimated_seconds for run in runs if not run.method.has_trace), needed_by
    )


def execute(
    batch: Sequence[Run], engine: Engine, watch: Callable[[Outcome], None] | None = None
) -> list[Outcome]:
    """Solve one run, or several with the same `batch_key`, and return their outcomes in order.

    A search calls `watch` with its best so far: on each gain, and when it ends in any way.
    """
    with started(batch[0].method.counts_cpu) as clock:
        with paused():
            tasks = [_task(run, engine, clock, watch) for run in batch]
        methods = [run.method for run in batch]
        solutions = methods[0].solve_batch(methods, tasks)
        cpu_share = clock.cpu_seconds() / max(clock.wall_seconds(), SHORTEST_SECONDS)
    return [_outcome(*each, cpu_share) for each in zip(batch, solutions, strict=True)]


def _task(run: Run, engine: Engine, clock: Clock, watch: Callable[[Outcome], None] | None) -> Task:
    return Task(
        problem=run.directed_problem,
        engine=engine,
        clock=clock,
        seed=run.seed,
        make_rng=run.make_rng,
        start=None if run.start is None else run.translate(run.start),
        watch=(lambda solution: watch(_outcome(run, solution))) if watch else None,
        record=run.record,
    )


def _outcome(run: Run, solution: Solution, cpu_share: float = 1) -> Outcome:
    """Turn a method's solution back to the direct problem, and evaluate it there.

    `cpu_share` is the processor time of the run's batch for each second by the wall clock.
    """
    data = run.problem.data
    cpu_seconds = (
        solution.seconds * cpu_share if solution.cpu_seconds is None else solution.cpu_seconds
    )
    sequence = run.translate(solution.sequence)
    ends = evaluation.job_ends(data, sequence)
    return Outcome(
        sequence=sequence,
        makespan=int(ends[-1]),
        value=evaluation.cost(data, sequence, ends),
        bound=solution.bound,
        seconds=solution.seconds,
        engine=solution.engine,
        trace=solution.trace,
        makespan_bound=solution.makespan_bound,
        cpu_seconds=cpu_seconds,
        iterations=solution.iterations,
    )
