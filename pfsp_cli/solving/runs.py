"""Running methods on problems. Reversibility is written here, once, for all of them."""

import hashlib
import inspect
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError
from pfsp_cli.kernels import evaluation
from pfsp_cli.problem import Problem
from pfsp_cli.runtime.clock import Clock, started
from pfsp_cli.runtime.supervisor import supervise
from pfsp_cli.solving.user_functions import Own
from pfsp_cli.toolkit.constructive import construct, first_order
from pfsp_cli.toolkit.engines import Engine, load_engine
from pfsp_cli.toolkit.method import Direct, Heuristic, Insertion, Search
from pfsp_cli.toolkit.search_state import State

DIRECTIONS = {"direct": ("direct",), "inverse": ("inverse",), "both": ("direct", "inverse")}


@dataclass(frozen=True, eq=False, slots=True)
class Run:
    problem: Problem
    heuristic: Heuristic
    direction: str = "direct"
    seed: int = 0
    start: Ints | None = None

    @property
    def seen(self) -> Problem:
        """The problem as the heuristic sees it."""
        return self.problem.inverse if self.direction == "inverse" else self.problem

    def turned(self, sequence: Ints) -> Ints:
        """A sequence of the direct problem as one of `seen`, or the other way round."""
        return sequence[::-1] if self.direction == "inverse" else sequence

    @property
    def numpy_seconds(self) -> float:
        return self.heuristic.seconds(self.problem)

    @property
    def threads(self) -> int:
        return int(self.heuristic.given.get("threads", 1))


@dataclass(frozen=True)
class Outcome:
    sequence: Ints
    """Of the direct problem."""
    makespan: int
    value: int
    bound: int | None
    """What the method has proven, if anything."""
    seconds: float
    engine: str


def check_fit(heuristic: Heuristic, problem: Problem, directions: Sequence[str]) -> None:
    """Refuse, before any work, what the heuristic or a direction cannot take."""
    if refusal := heuristic.refusal(problem):
        raise InputError(refusal)
    if "inverse" in directions and not problem.data.is_reversible:
        raise InputError(
            f"{problem.description} has no inverse, as only a makespan without releases is the "
            "same read backward; use the direction direct"
        )


def engine_for(runs: Sequence[Run], name: str) -> Engine:
    search = next((run.heuristic.name for run in runs if isinstance(run.heuristic, Search)), None)
    return load_engine(name, sum(run.numpy_seconds for run in runs), search)


def lock_step_key(run: Run) -> Hashable:
    """Runs with the same key can be solved together. None for a run that goes alone.

    A user's code goes alone, so that its failure costs no other run.
    """
    heuristic = run.heuristic
    if not (isinstance(heuristic, Insertion) and _suits_lock_step(heuristic, run.problem)):
        return None
    own = isinstance(heuristic.order.function, Own)
    return None if own else (run.problem.times.shape, heuristic.tie.score)


def execute(
    batch: Sequence[Run], engine: Engine, watch: Callable[[Outcome], None] | None = None
) -> list[Outcome]:
    """Solve one run, or several with one `lock_step_key`. `watch` sees a search's best so far."""
    run, heuristic = batch[0], batch[0].heuristic
    with started() as clock:
        if isinstance(heuristic, Search):
            return [_search(run, heuristic, watch, clock)]
        if isinstance(heuristic, Insertion) and _suits_lock_step(heuristic, run.problem):
            return _insert_together(batch, engine, clock)
        sequence = construct(heuristic, run.seen, engine, rng=_generator(run))
    seconds, name, bound = clock.now(), engine.name, None
    if isinstance(heuristic, Direct):
        name = name if "engine" in inspect.signature(heuristic.function).parameters else "numpy"
        bound = run.seen.cost(sequence) if heuristic.proves(run.problem) else None
    return [_outcome(run, sequence, bound, seconds, name)]


def _suits_lock_step(heuristic: Insertion, problem: Problem) -> bool:
    """A user's score is told which jobs tie, and the lock-step kernels know only their times."""
    return problem.data.is_plain and not (
        heuristic.tie.score and isinstance(heuristic.tie.score.function, Own)
    )


def _search(
    run: Run, search: Search, watch: Callable[[Outcome], None] | None, clock: Clock
) -> Outcome:
    start = None if run.start is None else run.turned(run.start)
    state = State(
        run.seen, _generator(run), start, search.time_limit(run.problem), run.threads, clock
    )

    def outcome() -> Outcome:
        return _outcome(run, state.sequence, state.bound, clock.now() - state.began, "numba")

    supervise(search, state, lambda: watch(outcome()) if watch else None)
    return outcome()


def _insert_together(batch: Sequence[Run], engine: Engine, clock: Clock) -> list[Outcome]:
    """Each run is charged the time of its own order, and an equal share of the insertion's."""
    jobs, times, earliest, seconds = [], [], [], []
    for run in batch:
        began, heuristic = clock.now(), run.heuristic
        assert isinstance(heuristic, Insertion)
        jobs.append(first_order(heuristic, run.seen, engine))
        times.append(run.seen.times[jobs[-1]])
        earliest.append(heuristic.tie.side(times[-1]))
        seconds.append(clock.now() - began)
        score = heuristic.tie.score
    began = clock.now()
    sequences = engine.insert_jobs(np.array(times), np.array(earliest), score)
    share = (clock.now() - began) / len(batch)
    return [
        _outcome(run, order[sequence], None, own + share, engine.name)
        for run, order, sequence, own in zip(batch, jobs, sequences, seconds, strict=True)
    ]


def _outcome(run: Run, sequence: Ints, bound: int | None, seconds: float, engine: str) -> Outcome:
    sequence, problem = run.turned(sequence), run.problem
    ends = evaluation.fronts(problem.data, sequence)[1:, -1]
    return Outcome(
        sequence,
        int(ends[-1]),
        evaluation.cost(problem.data, sequence, ends),
        bound,
        seconds,
        engine,
    )


def _generator(run: Run) -> np.random.Generator:
    """Seeded by what the run is, so that its place in a plan does not matter."""
    function = getattr(run.heuristic, "function", None)
    name = function.name if isinstance(function, Own) else getattr(function, "__name__", "")
    identity = f"{run.problem.digest} {name} {run.direction} {run.seed}"
    return np.random.default_rng(list(hashlib.sha256(identity.encode()).digest()))
