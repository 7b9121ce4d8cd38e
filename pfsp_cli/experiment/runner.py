"""The solving of those runs of an experiment that the store lacks."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from itertools import islice

from pfsp_cli.errors import InputError, RunError, describe, note
from pfsp_cli.experiment.batches import count_workers, make_batches
from pfsp_cli.experiment.design import Design, RunKey
from pfsp_cli.experiment.executors import Pool, cluster_pool, local_pool
from pfsp_cli.experiment.identity import code_digest
from pfsp_cli.experiment.preparation import Experiment
from pfsp_cli.experiment.store import FailedRun, Store, StoredRun
from pfsp_cli.solving.runs import Outcome, Run, engine_for, execute
from pfsp_cli.toolkit.engines import load_engine
from pfsp_cli.toolkit.method import NothingInTimeError

POLL_SECONDS = 1.0
"""While no batch ends, the pool is asked this often whether new workers can take more."""


@dataclass(frozen=True)
class Resources:
    """What an experiment may run on. None of it changes a sequence.

    Attributes:
        engine: "auto", "numpy" or "numba".
        workers: The number of local processes, or None for as many as the work repays.
        scheduler: The address of a Dask scheduler, whose workers then replace the local ones.
    """

    engine: str
    workers: int | None
    scheduler: str | None


def solve_missing(
    experiment: Experiment,
    store: Store,
    fresh: bool,
    resources: Resources,
    progress: Callable[..., None],
) -> tuple[dict[RunKey, StoredRun], list[RunKey]]:
    """Solve the experiment's runs that are not stored yet, and store each batch as it ends.

    Args:
        experiment: The experiment.
        store: Its store, which also gets the experiment's design.
        fresh: Whether to solve the stored runs again too.
        resources: The engine and the workers.
        progress: This is called with the counts `completed` and `total` of the runs to solve.

    Returns:
        The stored runs, which now include all of the experiment's, and the keys of the new ones.

    Raises:
        RunError: A run or the pool failed. The store has the finished batches.
    """
    stored = {} if fresh else store.runs()
    stored = {key: run for key, run in stored.items() if key not in experiment.again}
    missing = {key: run for key, run in experiment.runs.items() if key not in stored}
    engine = engine_for(list(missing.values()), resources.engine).name
    batches = make_batches(missing)
    workers = count_workers(missing.values(), engine, resources.workers, len(batches))
    aftermath = "nothing is saved" if store.is_copy else "the finished runs are kept"
    with cluster_pool(resources.scheduler) if resources.scheduler else local_pool(workers) as pool:
        _note_outdated_runs(experiment.design, store, stored)
        store.start_experiment(experiment.design)
        # If this is cut short, the run that resumes it must not mix old and new.
        store.delete(missing if fresh else experiment.again)
        solved = 0
        progress(completed=solved, total=len(missing))
        for outcomes in _run_batches(pool, batches, experiment, engine, aftermath):
            stored |= store.add(outcomes)
            _note_failures(experiment, outcomes)
            solved += len(outcomes)
            progress(completed=solved, total=len(missing))
    _note_overruns(experiment, stored)
    return stored, list(missing)


def _note_failures(experiment: Experiment, outcomes: Mapping[RunKey, Outcome | FailedRun]) -> None:
    for key, outcome in outcomes.items():
        if isinstance(outcome, FailedRun):
            note(f"a run of {experiment.runs[key].method.name} has failed: {outcome.message}")


def _note_overruns(experiment: Experiment, stored: Mapping[RunKey, StoredRun]) -> None:
    """Tell the user of each method that went well over its time limit, which is not fair."""
    overruns = defaultdict(list)
    for key, run in experiment.runs.items():
        if run.overran(stored[key].seconds, stored[key].cpu_seconds):
            overruns[run.method.name].append(stored[key].seconds)
    for name, seconds in overruns.items():
        note(
            f"{name} overran its time limit in {len(seconds):,} of its runs, and took up to "
            f"{max(seconds):.3g} s; runs.csv has each run's seconds"
        )


def _note_outdated_runs(design: Design, store: Store, stored: Mapping[RunKey, StoredRun]) -> None:
    """Tell the user how many runs are solved again, and why, although their names are stored."""
    try:
        old_design = store.design() if stored else None
    except sqlite3.DatabaseError:  # An unreadable design is about to be replaced.
        return
    if old_design is None:
        return
    old_keys = _keys_by_names(old_design)
    is_format_1 = store.format == 1
    reasons = Counter[str]()
    for names, key in _keys_by_names(design).items():
        if key in stored or old_keys.get(names) not in stored:
            continue
        if is_format_1:
            reasons["pfsp 1.0 stored them with no revision of their method"] += 1
        elif old_keys[names].instance != key.instance:
            reasons["their instance or the problem has changed"] += 1
        else:
            reasons["their method has a new revision, other parameters or an edited file"] += 1
    for reason, count in reasons.items():
        note(f"solving {count:,} stored runs again, as {reason}; the old ones stay in the store")


def _keys_by_names(design: Design) -> dict[tuple[str, str, str, int], RunKey]:
    """Return each run's key by its instance's name, its heuristic's name, direction and seed."""
    return {
        (instance.name, column.heuristic, key.direction, key.seed): key
        for instance, column, key in design.runs()
    }


def _run_batches(
    pool: Pool, batches: list[list[RunKey]], experiment: Experiment, engine: str, aftermath: str
) -> Iterator[dict[RunKey, Outcome | FailedRun]]:
    """Solve the batches on the pool, and yield the outcomes of each as it ends.

    After a failure no further batch is submitted. It is raised once the submitted ones have ended.
    Its message ends with `aftermath`, which tells the user what becomes of the finished runs.
    """
    waiting = iter(batches)
    submitted: dict[Future[Sequence[Outcome | FailedRun]], list[RunKey]] = {}
    failure = None
    while True:
        free_places = 0 if failure else max(0, pool.capacity() - len(submitted))
        for keys in islice(waiting, free_places):
            batch = [experiment.runs[key] for key in keys]
            try:
                submitted[pool.submit(_solve_batch, batch, engine, code_digest())] = keys
            except InputError:
                raise
            except Exception as error:  # The pool or the cluster has broken.
                failure = failure or _error_for_batch(error, keys[0], experiment, pool)
        if not submitted:
            break
        for future in wait(submitted, POLL_SECONDS, FIRST_COMPLETED).done:
            keys = submitted.pop(future)
            try:
                outcomes = future.result()
            except Exception as error:
                failure = failure or _error_for_batch(error, keys[0], experiment, pool)
            else:
                yield dict(zip(keys, outcomes, strict=True))
    if failure:
        raise RunError(f"{failure}; {aftermath}") from failure.__cause__


def _solve_batch(
    batch: list[Run], engine: str, client_code_digest: str
) -> Sequence[Outcome | FailedRun]:
    """Solve a batch in a worker, unless the worker's code differs from that of the client."""
    if client_code_digest != code_digest():
        raise RunError("a worker has another version of pfsp; install the same one everywhere")
    try:
        return execute(batch, load_engine(engine))
    except NothingInTimeError as error:
        (run,) = batch
        return [FailedRun(run.method.time_limit(run.problem), str(error))]


def _error_for_batch(error: Exception, key: RunKey, experiment: Experiment, pool: Pool) -> RunError:
    """Return the error for a failed batch. It blames a broken pool, or else the given run."""
    instance = next(
        each.name for each in experiment.design.instances if each.digest == key.instance
    )
    cause = (
        pool.diagnose() or f"{experiment.runs[key].method.name} on {instance}: {describe(error)}"
    )
    failure = RunError(cause)
    failure.__cause__ = error
    return failure
