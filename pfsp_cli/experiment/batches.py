"""The division of the work."""

from collections import defaultdict
from collections.abc import Hashable, Mapping

from pfsp_cli.experiment.design import Key
from pfsp_cli.runtime.cores import cores
from pfsp_cli.solving.runs import Run

BATCH_CELLS = 500_000
"""Enough lanes for NumPy's calls to be long, and few enough to stay in cache."""
BATCH_SECONDS = 10.0
WORKER_SECONDS = 2.0
"""The work that repays starting one more worker."""
COMPILED_GAIN = 15


def _batches(runs: Mapping[Key, Run]) -> list[list[Key]]:
    """Lock-step batches, and then the runs that go alone; the longest of each kind first."""
    groups: dict[Hashable, list[Key]] = defaultdict(list)
    for key, run in runs.items():
        groups[run.batch_key].append(key)
    alone = [[key] for key in groups.pop(None, [])]
    batches = []
    for keys in groups.values():
        seconds = sum(runs[key].estimated_seconds for key in keys)
        cells = len(keys) * runs[keys[0]].problem.times.size
        count = min(len(keys), 1 + int(max(seconds / BATCH_SECONDS, (cells - 1) / BATCH_CELLS)))
        batches += [keys[k::count] for k in range(count)]
    return (
        sorted(batches, key=lambda keys: -sum(runs[key].estimated_seconds for key in keys)) + alone
    )


def _workers(runs: Mapping[Key, Run], engine: str, asked: int | None, batches: int) -> int:
    """Runs with several threads each leave room for fewer workers."""
    threads = max((run.threads for run in runs.values()), default=1)
    room = cores() // threads if threads > 1 or not asked else asked
    return max(1, min(asked or _worthwhile_workers(runs, engine), room, batches))


def _worthwhile_workers(runs: Mapping[Key, Run], engine: str) -> int:
    gain = COMPILED_GAIN if engine == "numba" else 1
    seconds = sum(
        run.estimated_seconds / (1 if run.method.needs_numba else gain) for run in runs.values()
    )
    return int(seconds / WORKER_SECONDS)
