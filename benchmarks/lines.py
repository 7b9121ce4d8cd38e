"""The search of `pfsp plan` on lines with several machines at a step. `make bench-lines` runs this.

An argument names a folder with the two public benchmarks of docs/sources.md, in the folders
`identical` and `unrelated`, and with their best-known values in `lines.csv`.
"""

import csv
import os
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from generated import factory, line_of
from pfsp_cli.line import measures
from pfsp_cli.line.annealer import QueueAnnealer
from pfsp_cli.line.dispatch import as_listed
from pfsp_cli.line.effort import Effort
from pfsp_cli.line.exact_timing import time_queues
from pfsp_cli.line.goals import make_goal
from pfsp_cli.line.incumbent import Incumbent
from pfsp_cli.line.line_arrays import arrays_of
from pfsp_cli.line.model import WorkOrder
from pfsp_cli.line.open_times import OpenTimes
from pfsp_cli.line.queue_search import search_queues

SIZES = (40, (2, 1, 2), 4), (100, (6,), 8), (150, (3, 2, 4, 2), 6), (400, (3, 5, 3), 10)
"""Each size is a number of orders, the machines of each step, and a number of families."""
SEEDS = 11, 12, 13
AIM = measures.WEIGHTED_TARDINESS


def searched(line, aim, seconds, then=None, cores=1, can_compile=True):
    os.environ["PYTHON_CPU_COUNT"] = str(cores)
    best = Incumbent(time_queues(line, as_listed(line)), make_goal(line, [aim], then))
    search_queues(best, Effort(seconds), can_compile)
    return best.result()


def print_quality():
    """Print how far above a search of 20 s the quick rules and the short searches end."""
    ways = {
        "quick rules": {"can_compile": False},
        "3 s": {},
        "3 s for the aim alone": {"then": []},
        "3 s on two cores": {"cores": 2},
    }
    for size in SIZES:
        gaps = defaultdict(list)
        for line in (factory(*size, seed) for seed in SEEDS):
            long = AIM.of(searched(line, AIM, 20))
            for label, way in ways.items():
                value = AIM.of(searched(line, AIM, 3, **way))
                gaps[label].append(float(100 * (value - long) / (long + 1000)))
        cells = [f"{label} {np.mean(each):.0f} ({max(each):.0f})" for label, each in gaps.items()]
        print(f"{size[0]} orders on {size[1]}: {', '.join(cells)}", flush=True)


def with_own_hours(line):
    """Return the line with two breaks a day on each machine, at times of its own."""
    days = 960 * np.arange(2000)[:, None]
    machines = []
    for index, machine in enumerate(line.machines):
        spans = (days + 10 * index + [0, 420, 450, 900]).reshape(-1, 2)
        hours = OpenTimes.of(spans, horizon=int(spans.max()) + 1)
        machines.append(replace(machine, hours=hours, available=hours))
    return replace(line, machines=tuple(machines))


def moves_a_second(line, moves=200_000):
    start = searched(line, AIM, 1)
    annealer = QueueAnnealer(arrays_of(line), start, make_goal(line, [AIM], []), focus=0)
    began = time.perf_counter()
    annealer.advance(moves, progress=0.5, planned_moves=moves)
    return moves / (time.perf_counter() - began)


def print_speed():
    for size in SIZES:
        line = factory(*size, SEEDS[0])
        shared, own = (
            max(moves_a_second(each) for _ in range(3)) for each in (line, with_own_hours(line))
        )
        print(
            f"{size[0]} orders: {shared:,.0f} moves a second; with own hours x {own / shared:.2f}"
        )


def read_identical(words):
    jobs, steps, *numbers = map(int, words)
    counts = numbers[:steps]
    times = np.repeat(np.reshape(numbers[steps:], (jobs, steps)), counts, axis=1)
    return line_of(counts, times, [0] * jobs, [None] * sum(counts), [WorkOrder()] * jobs)


def read_unrelated(words):
    jobs, machines, setups_at = int(words[0]), int(words[1]), words.index("SSD")
    times = np.array(words[4:setups_at], int).reshape(jobs, machines, 2)[:, :, 1]
    setups = np.array([word for word in words[setups_at:] if word.isdigit()], int)
    tables = setups.reshape(machines, jobs, jobs)
    return line_of([machines], times, range(jobs), tables, [WorkOrder()] * jobs)


def print_public(folder):
    rows = list(csv.DictReader((folder / "lines.csv").read_text().splitlines()))
    for kind, read in ("identical", read_identical), ("unrelated", read_unrelated):
        gaps = []
        for row in (row for row in rows if kind in row["file"]):
            line = read((folder / row["file"]).read_text().split())
            gaps.append(
                100 * (searched(line, measures.MAKESPAN, 10, []).end / int(row["best"]) - 1)
            )
        print(
            f"{kind}: {np.mean(gaps):.1f}% above the best known, at worst {max(gaps):.1f}%",
            flush=True,
        )


if __name__ == "__main__":
    print_speed()
    print_quality()
    for name in sys.argv[1:]:
        print_public(Path(name))
