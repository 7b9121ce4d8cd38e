"""Running heuristics on instances. Reversibility is written here, once, for all of them."""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, RunError, excerpt
from pfsp_cli.kernels import clock
from pfsp_cli.kernels.engine import Engine, load_engine
from pfsp_cli.kernels.ties import Score
from pfsp_cli.methods import classic, orders
from pfsp_cli.methods.heuristics import Direct, Heuristic, Insertion, Search
from pfsp_cli.methods.params import time_limit
from pfsp_cli.problem import Ints, as_permutation, makespan
from pfsp_cli.problem.instance import digest
from pfsp_cli.solving.rules import CheckedScore, Rule, name_of

DIRECTIONS = {"direct": ("direct",), "inverse": ("inverse",), "both": ("direct", "inverse")}
MAX_CUBIC_JOBS = 1_000


@dataclass(frozen=True, eq=False, slots=True)
class Run:
    times: Ints
    heuristic: Heuristic
    direction: str = "direct"
    seed: int = 0
    start: Ints | None = None

    @property
    def seen(self) -> Ints:
        """The times as the heuristic sees them."""
        return self.times[:, ::-1] if self.direction == "inverse" else self.times

    def turned(self, sequence: Ints) -> Ints:
        """A sequence of the direct instance as one of `seen`, or the other way round."""
        return sequence[::-1] if self.direction == "inverse" else sequence


@dataclass(frozen=True)
class Outcome:
    sequence: Ints
    """Of the direct instance."""
    makespan: int
    proven: bool
    seconds: float
    engine: str


def check_fit(heuristic: Heuristic, jobs: int, machines: int) -> None:
    """Refuse an instance that the heuristic cannot take."""
    match heuristic:
        case Direct(function=classic.johnson) if machines != 2:
            raise InputError(f"{heuristic.name} needs 2 machines, not {machines}; CDS extends it")
        case Insertion(order=orders.profile_fitting) | Search(function="frb5") if (
            jobs > MAX_CUBIC_JOBS
        ):
            raise InputError(
                f"{jobs:,} jobs is over the limit of {MAX_CUBIC_JOBS:,} for {heuristic.name}, "
                "whose time is cubic; use NEHR or BEST"
            )


def numpy_seconds(run: Run) -> float:
    """A rough time for the run on NumPy: enough to choose an engine and to share out work."""
    jobs, machines = len(run.times), len(run.times.T)
    match run.heuristic:
        case Insertion(order=order, tie=tie):
            scoring = 1 + machines / 10 if tie.score else 1
            fitting = 6e-10 * jobs**3 * machines if order is orders.profile_fitting else 0
            return 1e-8 * scoring * jobs * (jobs + 100) * machines + fitting
        case Search(params=params):
            return min(time_limit(params, jobs * machines), 1e-3 * jobs * machines)
    return 1e-6 * jobs * machines


def engine_for(runs: Sequence[Run], name: str) -> Engine:
    search = next((run.heuristic.name for run in runs if isinstance(run.heuristic, Search)), None)
    return load_engine(name, sum(map(numpy_seconds, runs)), search)


def lock_step_key(run: Run) -> Hashable:
    """Runs with the same key can be solved together. None for a run that goes alone.

    A user's code goes alone, so that its failure costs no other run.
    """
    heuristic = run.heuristic
    if not isinstance(heuristic, Insertion):
        return None
    own = isinstance(heuristic.order, Rule) or isinstance(heuristic.tie.score, CheckedScore)
    return None if own else (run.times.shape, heuristic.tie.score)


def execute(
    batch: Sequence[Run], engine: Engine, watch: Callable[[Outcome], None] | None = None
) -> list[Outcome]:
    """Solve one run, or several with one `lock_step_key`. `watch` sees a search's best so far."""
    run, began = batch[0], clock.now()

    def outcome(sequence: Ints, proven: bool, engine_name: str) -> Outcome:
        return _outcome(run, sequence, proven, clock.now() - began, engine_name)

    match run.heuristic:
        case Insertion(tie=tie):
            return _insert(batch, tie.score, engine)
        case Direct(function=function, stochastic=stochastic):
            more = [_generator(run, name_of(function))] if stochastic else []
            sequence = _permutation(function, run, *more)
            return [outcome(sequence, function is classic.johnson, "numpy")]
        case Search(function=function, params=params):
            with clock.paused():
                from pfsp_cli.methods import search
                from pfsp_cli.solving import anytime
            start = None if run.start is None else run.turned(run.start)
            state = anytime.State(run.seen, _generator(run, function), start)

            def report() -> None:
                if watch:
                    watch(outcome(state.sequence, state.proven, engine.name))

            anytime.supervise(getattr(search, function), state, params, report)
            return [outcome(state.sequence, state.proven, engine.name)]


def _insert(batch: Sequence[Run], score: Score | None, engine: Engine) -> list[Outcome]:
    """Each run is charged the time of its own order, and an equal share of the insertion's."""
    jobs, times, earliest, seconds = [], [], [], []
    for run in batch:
        began, heuristic = clock.now(), run.heuristic
        assert isinstance(heuristic, Insertion)
        more = [engine] if heuristic.order is orders.profile_fitting else []
        jobs.append(_permutation(heuristic.order, run, *more))
        times.append(run.seen[jobs[-1]])
        earliest.append(heuristic.tie.side(times[-1]))
        seconds.append(clock.now() - began)
    began = clock.now()
    sequences = engine.insert_jobs(np.array(times), np.array(earliest), score)
    share = (clock.now() - began) / len(batch)
    return [
        _outcome(run, order[sequence], False, own + share, engine.name)
        for run, order, sequence, own in zip(batch, jobs, sequences, seconds, strict=True)
    ]


def _permutation(function: Callable[..., Any], run: Run, *more: object) -> Ints:
    """What a function makes of the run's times, checked: it may be the user's."""
    result = function(run.seen.copy(), *more)
    try:
        return as_permutation(result, len(run.times))
    except InputError as error:
        raise RunError(f"{name_of(function)} returned {excerpt(result)}; {error}") from None


def _outcome(run: Run, sequence: Ints, proven: bool, seconds: float, engine: str) -> Outcome:
    sequence = run.turned(sequence)
    return Outcome(sequence, makespan(run.times, sequence), proven, seconds, engine)


def _generator(run: Run, method: str) -> np.random.Generator:
    """Seeded by what the run is, so that its place in a plan does not matter."""
    identity = f"{digest(run.times)} {method} {run.direction} {run.seed}"
    return np.random.default_rng(list(hashlib.sha256(identity.encode()).digest()))
