"""Improving a sequence whose orders skip machines, on the exact timetable.

The engine lets every order wait for every machine and pay every changeover. So the sequence that it
finds is only near a good one, and annealing on the true costs goes on from there.
"""

import time
from collections.abc import Iterator

import numpy as np

from pfsp_cli.kernels.compiled.general import skipping
from pfsp_cli.planning.inputs.workload import Workload

HOT, WARM, COLD = 0.2, 0.03, 0.002
"""A run cools to `COLD` from one of the other temperatures, which are in mean processing times."""
STEPS = 30
"""A run has this many temperatures."""
HOT_RUN, LONGEST_RUN = 20, 200
"""A run may start hot if it has the first of these many moves for each pair of orders, and it has
at most the second."""
MOST_RUNS = 40
"""The polishing of a small plan ends after this many runs, as more would find nothing new."""
FIRST_MOVES = 200
"""These first moves measure how fast the moves are."""
LONGEST_STEP = 0.2
"""A step is divided so that no call takes over this many seconds, as Ctrl-C waits for it."""


def polish(workload: Workload, sequence: list[int], seconds: float) -> Iterator[list[int]]:
    """Anneal for at most so many seconds, and yield the best sequence so far after each step."""
    data, fixed = workload.problem.data, len(workload.first)
    pairs = (data.jobs - fixed) ** 2
    unit = float(data.times[data.times > 0].mean())
    rng = np.random.default_rng(1)
    chain = skipping.start(data, np.array(sequence))

    def try_moves(count: int, temperature: float) -> float:
        """Try so many moves, and return how many fit in a second."""
        began = time.perf_counter()
        skipping.advance(data, chain, rng, count, temperature * unit, fixed)
        return count / (time.perf_counter() - began)

    try_moves(1, COLD)  # This compiles the kernel or loads it, which is not part of the time.
    deadline = time.perf_counter() + seconds
    speed = try_moves(FIRST_MOVES, COLD)
    for _ in range(MOST_RUNS):
        moves = min(LONGEST_RUN * pairs, speed * (deadline - time.perf_counter()))
        steps = max(STEPS, int(moves / speed / LONGEST_STEP))
        chain.sequence[:] = chain.best_sequence
        temperatures = np.geomspace(HOT if moves >= HOT_RUN * pairs else WARM, COLD, steps)
        for step, temperature in enumerate(temperatures):
            left = deadline - time.perf_counter()
            if left <= 0:
                return
            count = min(LONGEST_RUN * pairs / steps, speed * left / (steps - step))
            speed = try_moves(1 + int(count), temperature)
            yield chain.best_sequence.tolist()
