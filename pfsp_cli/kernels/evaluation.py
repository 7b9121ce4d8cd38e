"""Completion times and costs of given sequences, on NumPy, for every shop and objective.

A front says when each machine is free again behind some jobs. To append a job with times p behind
a front F, let B[i] = p[0] + ... + p[i-1] be its own work before machine i, and

    delay[i] = max over h <= i of (F[h] + setup[h] - B[h]), and at least the job's release.

The job starts on machine i at B[i] + start_delays(delay)[i], and leaves it at
B[i] + p[i] + leave_delays(delay)[i]. Those two rules are all that tells the shops apart.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData

LONG_ROW = 150
"""From this many lanes on, one NumPy call for each machine beats `accumulate`, which is scalar."""


def completion_times(times: Ints) -> Ints:
    """Return when each job leaves each machine of a buffered shop, with the jobs in that order.

    C[j, i] = max(C[j-1, i], C[j, i-1]) + p[j, i]. With W a machine's running load, that is
    C[j, i] = W[j, i] + max over h <= j of (C[h, i-1] - W[h-1, i]): one running maximum a machine.

    Args:
        times: The processing times, (..., jobs, machines). The result has the same shape.
    """
    load = np.cumsum(times, axis=-2, dtype=times.dtype, out=np.empty_like(times))
    # `idle` becomes the running maximum above, which is how long each machine has stood idle.
    idle = times - load
    idle[..., 1:] += load[..., :-1]
    idle[..., 0] = 0
    for previous_machine, machine in pairwise(np.moveaxis(idle, -1, 0)):
        machine += previous_machine
        np.maximum.accumulate(machine, axis=-1, out=machine)
    load += idle
    return load


def fronts(data: ProblemData, sequence: Ints) -> Ints:
    """Return the front behind each prefix of a whole or partial sequence.

    Returns:
        An array (len(sequence) + 1, machines), whose row k is the front behind the first k jobs.
    """
    rows = np.zeros((len(sequence) + 1, data.machines), np.int64)
    if data.is_plain_shop:
        rows[1:] = completion_times(data.times[sequence])
        return rows
    rows[0] = data.first_front
    # This is `append` for one job after another, with what does not depend on a front done first.
    previous_jobs = np.concatenate([[NO_JOB], sequence])[:-1]
    offsets = (setup_times(data, previous_jobs, sequence) - data.work_before[:, sequence]).T
    rows[1:] = data.work_through[:, sequence].T
    for k, (front, next_front) in enumerate(pairwise(rows)):
        delays = front + offsets[k]
        if data.release is not None:
            delays[0] = max(delays[0], data.release[sequence[k]])
        next_front += data.leave_delays(np.maximum.accumulate(delays))
    return rows


def job_ends(data: ProblemData, sequence: Ints) -> Ints:
    """Return when each job of a whole or partial sequence leaves the last machine, by position."""
    return fronts(data, sequence)[1:, -1]


def cost(data: ProblemData, sequence: Ints, ends: Ints | None = None) -> int:
    """Return the objective's value, in ticks, for a whole or partial sequence.

    Args:
        data: The problem.
        sequence: The jobs in order. An empty sequence costs 0.
        ends: The result of `job_ends`, if the caller has it already.
    """
    if not len(sequence):
        return 0
    if ends is None:
        ends = job_ends(data, sequence)
    return int(data.cost_function(ends, data.dates[sequence], data.weights[sequence]))


def append(data: ProblemData, front: Ints, last: Any, job: Any) -> Ints:
    """Return the new front when `job` follows `last`, which has left `front` behind it.

    Args:
        data: The problem.
        front: One front, (machines,), or many side by side, (machines, lanes).
        last: The previous job, or `NO_JOB`. With lanes, it is an array of length 1 or `lanes`.
        job: The job to append, in the same form as `last`.
    """
    delays = data.leave_delays(_delays(data, front, last, job))
    departures: Ints = data.work_through.take(job, 1) + delays
    return departures


def start_times(data: ProblemData, front: Ints, last: Any, job: Any) -> Ints:
    """Return when `job` starts on each machine behind `last`. The arguments are as in `append`."""
    delays = data.start_delays(_delays(data, front, last, job))
    starts: Ints = data.work_before.take(job, 1) + delays
    return starts


def setup_times(data: ProblemData, last: Any, job: Any) -> Ints | int:
    """Return each machine's setup between two jobs, or 0 if the problem has no setups.

    The jobs may be arrays, and the result is then (machines, lanes). Either may be `NO_JOB`, which
    needs no setup unless it stands for the problem's `last_family`.
    """
    if data.setups is None or data.families is None:
        return 0
    family_before = data.families[last]
    is_needed = job != NO_JOB
    if data.last_family is None:
        is_needed = is_needed & (last != NO_JOB)
    else:
        family_before = np.where(last == NO_JOB, data.last_family, family_before)
    times: Ints = data.setups[:, family_before, data.families[job]] * is_needed
    return times


def _delays(data: ProblemData, front: Ints, last: Any, job: Any) -> Ints:
    """Return `delay` of the module's recurrence, in the shape of `front`."""
    delays: Ints = front - data.work_before.take(job, 1)
    if data.setups is not None:
        delays += setup_times(data, last, job)
    if data.release is not None:
        delays[0] = np.maximum(delays[0], data.release[job])
    if delays.size < LONG_ROW * len(delays):
        return np.maximum.accumulate(delays)
    for previous_machine, machine in pairwise(delays):
        np.maximum(previous_machine, machine, out=machine)
    return delays
