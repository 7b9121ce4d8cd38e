"""Solving the runs that the store lacks."""

import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from pfsp_cli.errors import InputError, RunError, describe, note
from pfsp_cli.experiment import executors
from pfsp_cli.experiment.batches import _batches, _workers
from pfsp_cli.experiment.design import Key, Layout
from pfsp_cli.experiment.identity import code_digest
from pfsp_cli.experiment.plan import Plan
from pfsp_cli.experiment.store import Store, Stored
from pfsp_cli.solving.runs import Outcome, Run, engine_for, execute
from pfsp_cli.toolkit.engines import load_engine

LOOK_SECONDS = 1.0
"""How soon new workers are seen, if no batch ends."""


@dataclass(frozen=True)
class Resources:
    engine: str
    workers: int | None
    """None for as many as the work repays."""
    scheduler: str | None


def solve_missing(
    plan: Plan, store: Store, fresh: bool, resources: Resources, progress: Callable[..., None]
) -> tuple[dict[Key, Stored], int]:
    """Store each batch as it ends. Gives the results, and how many of them are new."""
    stored = {} if fresh else store.results()
    runs = {key: run for key, run in plan.runs.items() if key not in stored}
    engine, batches = engine_for(list(runs.values()), resources.engine).name, _batches(runs)
    workers = _workers(runs, engine, resources.workers, len(batches))
    scheduler = resources.scheduler
    with executors.cluster(scheduler) if scheduler else executors.local(workers) as pool:
        _note_outdated(plan.layout, store, stored)
        store.begin(plan.layout)
        if fresh:  # so that, if this is cut short, a resumed run does not mix old and new
            store.forget(runs)
        done = 0
        progress(completed=done, total=len(runs))
        for keys, outcomes in _completed(pool, batches, plan, engine):
            stored |= store.add(dict(zip(keys, outcomes, strict=True)))
            done += len(keys)
            progress(completed=done, total=len(runs))
    return stored, done


def _note_outdated(layout: Layout, store: Store, stored: Mapping[Key, Stored]) -> None:
    """Say how many runs that the last experiment stored under the same names are solved again."""
    before: dict[tuple[str, str, str, int], Key] = {}
    with suppress(sqlite3.DatabaseError):  # an unreadable record is about to be replaced
        before = _by_name(old) if stored and (old := store.layout()) else {}
    reasons, first_format = Counter[str](), store.format == 1
    for name, key in _by_name(layout).items() if before else ():
        if key in stored or before.get(name) not in stored:
            continue
        if first_format:
            reasons["pfsp 1.0 stored them with no revision of their method"] += 1
        elif before[name].instance != key.instance:
            reasons["their instance or the problem has changed"] += 1
        else:
            reasons["their method has a new revision, other parameters or an edited file"] += 1
    for reason, count in reasons.items():
        note(f"solving {count:,} stored runs again, as {reason}; the old ones stay in the store")


def _by_name(layout: Layout) -> dict[tuple[str, str, str, int], Key]:
    return {
        (subject.name, column.heuristic, key.direction, key.seed): key
        for subject, column, key in layout.runs()
    }


def _completed(
    pool: executors.Pool, batches: list[list[Key]], plan: Plan, engine: str
) -> Iterator[tuple[list[Key], list[Outcome]]]:
    """Each batch as it ends. A failure starts no more, and is raised once the others have ended."""
    waiting, failure = iter(batches), None
    flying: dict[Future[list[Outcome]], list[Key]] = {}
    while True:
        for keys in islice(waiting, 0 if failure else max(0, pool.room() - len(flying))):
            batch = [plan.runs[key] for key in keys]
            try:
                flying[pool.submit(_work, batch, engine, code_digest())] = keys
            except InputError:
                raise
            except Exception as error:  # a pool or a cluster that has broken
                failure = failure or _explain(error, keys[0], plan, pool)
        if not flying:
            break
        for future in wait(flying, LOOK_SECONDS, FIRST_COMPLETED).done:
            keys = flying.pop(future)
            try:
                outcomes = future.result()
            except Exception as error:
                failure = failure or _explain(error, keys[0], plan, pool)
            else:
                yield keys, outcomes
    if failure:
        raise failure


def _work(batch: list[Run], engine: str, code: str) -> list[Outcome]:
    """What a worker does. All that it needs comes in the arguments."""
    if code != code_digest():
        raise RunError("a worker has another version of pfsp; install the same one everywhere")
    return execute(batch, load_engine(engine))


def _explain(error: Exception, key: Key, plan: Plan, pool: executors.Pool) -> RunError:
    instance = next(each.name for each in plan.layout.subjects if each.digest == key.instance)
    cause = pool.fault() or f"{plan.runs[key].method.name} on {instance}: {describe(error)}"
    failure = RunError(f"{cause}; the finished runs are kept")
    failure.__cause__ = error
    return failure
