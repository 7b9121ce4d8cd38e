"""The division of an experiment's work: which runs are solved together, and by how many workers.

A batch is solved by one worker in one call, and is stored in one transaction.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping

from pfsp_cli.experiment.design import RunKey
from pfsp_cli.runtime.cores import cores
from pfsp_cli.solving.runs import Run

BATCH_CELLS = 500_000
"""A batch has about this many processing times at most: enough for NumPy's calls to be long, and
few enough to stay in the cache."""
BATCH_SECONDS = 10.0
"""A batch takes about this long at most. A longer one loses more work if it is interrupted."""
WORKER_SECONDS = 2.0
"""This much work repays the time that one more worker takes to start."""
NUMBA_SPEEDUP = 15
"""A constructive method is about this many times as fast on Numba as on NumPy."""


def make_batches(runs: Mapping[RunKey, Run]) -> list[list[RunKey]]:
    """Divide the runs into batches, and return their keys in the order in which to start them.

    Batches of runs that can be solved together come first, the longest first. Each other run
    follows as a batch of its own, in the given order.
    """
    groups: dict[Hashable, list[RunKey]] = defaultdict(list)
    for key, run in runs.items():
        groups[run.batch_key].append(key)
    single_runs = [[key] for key in groups.pop(None, [])]
    batches = []
    for keys in groups.values():
        count = _count_batches([runs[key] for key in keys])
        batches += [keys[k::count] for k in range(count)]
    batches.sort(key=lambda keys: sum(runs[key].estimated_seconds for key in keys), reverse=True)
    return batches + single_runs


def _count_batches(group: list[Run]) -> int:
    """Return into how many batches to split runs of one size, so that none is too long or large."""
    seconds = sum(run.estimated_seconds for run in group)
    cells = len(group) * group[0].problem.times.size
    for_time = 1 + int(seconds / BATCH_SECONDS)
    for_size = 1 + (cells - 1) // BATCH_CELLS
    return min(len(group), max(for_time, for_size))


def count_workers(runs: Collection[Run], engine: str, requested: int | None, batches: int) -> int:
    """Return how many local workers to use: at least one, and no more than there are batches.

    Args:
        runs: The runs to solve.
        engine: The name of the engine that will solve them.
        requested: The user's number, which is cut to fit the cores only if a run takes several
            threads. With None, there are as many workers as the work repays and the cores hold.
        batches: The number of batches.
    """
    threads = max((run.threads for run in runs), default=1)
    workers = requested or _worthwhile_workers(runs, engine)
    if threads > 1 or not requested:
        workers = min(workers, cores() // threads)
    return max(1, min(workers, batches))


def _worthwhile_workers(runs: Collection[Run], engine: str) -> int:
    """Return how many workers these runs would keep busy for long enough to repay their start."""
    speedup = NUMBA_SPEEDUP if engine == "numba" else 1
    # The estimate for a search or a program does not depend on the engine.
    seconds = sum(run.estimated_seconds / (1 if run.method.has_trace else speedup) for run in runs)
    return int(seconds / WORKER_SECONDS)
