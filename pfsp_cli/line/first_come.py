"""A start for the makespan: one sequence of the lots, and later steps first come, first served.

The search may also run on the inverse line, whose steps are passed from last to first. A plan for
that line, played backward, is a plan for the real one, and one direction may be easier to search.
"""

import copy
from typing import Self

import numpy as np

from pfsp_cli.line.compiled.first_come_loop import Flow, try_sequences
from pfsp_cli.line.compiled.layout import LineArrays
from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.model import Queues

HOT = 0.15
"""A pass begins at this temperature, in mean times of an operation."""
COLD = 0.015
THRIFT = 2
"""A lot ends this many seconds later to save one second of a machine's time."""


class FirstComeAnnealer:
    """The state of one thread, on the line or on its inverse."""

    is_done = False

    def __init__(self, arrays: LineArrays, start: Timetable, is_inverse: bool) -> None:
        self._rng = np.random.default_rng(0)
        self._is_inverse = is_inverse
        self._flow = _flow_of(arrays, start, is_inverse)
        self._mean_time = float(arrays.times[arrays.times > 0].mean())

    @property
    def best_values(self) -> tuple[float, ...]:
        """The least makespan so far, on a line that never closes."""
        return (float(self._flow.values[1]),)

    def fork(self, rng: np.random.Generator) -> Self:
        """Return a copy that goes its own way with these random numbers."""
        twin = copy.deepcopy(self)
        twin._rng = rng
        return twin

    def advance(self, moves: int, progress: float, planned_moves: float) -> None:
        """Try moves at the temperature that is due when the part `progress` of the pass is over."""
        temperature = self._mean_time * HOT * (COLD / HOT) ** progress
        try_sequences(self._flow, self._rng, moves, temperature)

    def best_queues(self) -> Queues:
        """Return the queues of the best sequence so far."""
        # With 0 moves, the kernel only runs the sequence and records each lot's machines. The
        # values of 0 keep it from taking that run for a new best.
        flow = self._flow._replace(sequence=self._flow.best.copy(), values=np.zeros(2))
        try_sequences(flow, self._rng, 0, 0.0)
        queues: list[list[int]] = [[] for _ in flow.free_at]
        # A lot that skips a step is recorded there with the first machine of the next step.
        for choices, skip_mark in zip(flow.choices.tolist(), flow.first_machines[1:], strict=True):
            for lot, machine in choices:
                if machine != skip_mark:
                    queues[machine].append(lot)
        return Queues([queue[::-1] for queue in queues[::-1]] if self._is_inverse else queues)


def _flow_of(arrays: LineArrays, start: Timetable, is_inverse: bool) -> Flow:
    """Return the compiled search's state, with the lots in the order in which they enter `start`.

    On the inverse line, time runs backward. The machines are reversed, each changeover goes the
    other way, the lot that ended last enters first, and releases are ignored.
    """
    line = start.line
    lots, machines = arrays.times.shape
    times, first_machines = arrays.times, arrays.first_machines
    changeovers, tables = arrays.changeovers, arrays.machines["changeovers"]
    releases = np.array([line.orders[lot.order].release for lot in line.lots])
    sequence = np.argsort([route[0].start for route in start.of_lot], kind="stable")
    if is_inverse:
        times, first_machines = times[:, ::-1], machines - first_machines[::-1]
        changeovers, tables = changeovers.transpose(0, 2, 1), tables[::-1]
        releases = np.zeros_like(releases)
        sequence = np.argsort([-route[-1].end for route in start.of_lot], kind="stable")
    last_records = arrays.record_at[:, -1]
    return Flow(
        times=np.ascontiguousarray(times),
        first_machines=first_machines.astype(np.uint64),
        changeovers=np.ascontiguousarray(changeovers),
        tables=tables.astype(int),
        families=arrays.facts["family"][last_records].astype(int),
        releases=releases,
        thrift=THRIFT,
        sequence=sequence,
        best=sequence.copy(),
        values=np.full(2, np.inf),
        arrivals=np.zeros(lots, int),
        free_at=np.zeros(machines, int),
        set_up_for=np.zeros(machines, int),
        choices=np.zeros((len(line.steps), lots, 2), int),
    )
