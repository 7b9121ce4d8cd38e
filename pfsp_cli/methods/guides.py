"""The guides by which a forward beam search ranks its nodes. They are pfsp's own.

A guide is a node's cost so far plus a linear estimate of the cost to come. The estimate has a rate
for each machine's time and a price for each unplaced job. The positions of a sequence are divided
into stages, and the rates and prices change from stage to stage.
"""

from dataclasses import dataclass

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.evaluation import fronts, job_ends
from pfsp_cli.problem import Problem

STAGES = 256
"""A sequence has at most this many stages, so that a guide's memory is linear in the jobs."""
TILT = 0.3
"""Under a sum, the first machine's time at first counts this much more than the middle one's."""
LOAD_POWER = 3
"""A machine's time counts by its load, relative to the greatest load, to this power."""
OWN_SIZE = 0.2
"""A job delays those behind it by the mean gap, plus this part of its own excess in mean time."""


@dataclass(frozen=True)
class Guide:
    """The linear estimate of the cost to come.

    Attributes:
        rates: The cost of each tick in a node's front, (stages, machines).
        prices: The cost of each job that a node has not placed, (stages, jobs).
    """

    rates: Array
    prices: Array


def for_makespan(problem: Problem, expected_losses: Array) -> Guide:
    """Return the guide that adds the time lost so far to what the unplaced jobs will lose.

    `expected_losses` says for each job how much more time than the mean it makes the machines lose.
    """
    rates = _machine_weights(problem, first_tilt=0) * problem.machines
    return Guide(rates, _price_of_work(problem, rates) + expected_losses)


def lost_times(problem: Problem, sequence: Ints) -> Array:
    """Return how much more time than the mean job each job makes the machines lose in a sequence.

    Lost time is idle, blocked or setup time, summed over the machines. The result is by job index.
    """
    by_machine = np.diff(fronts(problem.data, sequence), axis=0) - problem.times[sequence]
    lost = np.empty(problem.jobs)
    lost[sequence] = by_machine.sum(axis=1, dtype=float)
    lost[sequence[0]] = np.median(lost)  # Any first job waits for the line to fill.
    centred: Array = lost - lost.mean()
    return centred


def for_sum(problem: Problem, sequence: Ints, strength: float) -> Guide:
    """Return a guide for a sum, which expects the jobs to end about as those of `sequence` do.

    A delay costs the weight of the late jobs behind it, times `strength`. An unplaced job is priced
    at what it would cost at its best later stage, counting the delay that it causes there.
    """
    data = problem.data
    positions = _stage_positions(problem)
    ends = job_ends(data, sequence).astype(float)
    late = late_weights(problem, sequence)
    late_weight_behind = late.sum() - late.cumsum()
    delay_rates = strength * late_weight_behind[positions, None]
    rates = delay_rates * _machine_weights(problem, TILT)

    # These costs are (stages, jobs): what a job at that stage costs the others, and itself.
    mean_times = problem.times.mean(axis=1)
    mean_gap = (ends[-1] - ends[0]) / max(1, problem.jobs - 1)
    delay_costs = delay_rates * (mean_gap + OWN_SIZE * (mean_times - mean_times.mean()))
    own_costs = data.weights * (ends[positions, None] - data.dates.clip(0)).clip(0)
    least_from_here = np.minimum.accumulate((own_costs + delay_costs)[::-1])[::-1]
    least_later = least_from_here
    if len(positions) == problem.jobs:  # Each stage is one position, which the job has missed.
        least_later = np.vstack([least_from_here[1:], least_from_here[-1:]])
    return Guide(rates, _price_of_work(problem, rates) + least_later - delay_costs)


def late_weights(problem: Problem, sequence: Ints) -> Array:
    """Return, by position, the job's weight if it ends after its date, and else 0."""
    data = problem.data
    is_late = job_ends(data, sequence) > data.dates[sequence]
    weights: Array = is_late * data.weights[sequence].astype(float)
    return weights


def _stage_positions(problem: Problem) -> Ints:
    """Return the position in the middle of each stage."""
    stages = min(STAGES, problem.jobs)
    return (2 * np.arange(stages) + 1) * problem.jobs // (2 * stages)


def _machine_weights(problem: Problem, first_tilt: float) -> Array:
    """Return each machine's part in a delay, (stages, machines). Each row adds up to 1.

    Busy machines count more. So do early ones, by a tilt that fades to none at the last stage.
    """
    loads = problem.times.sum(axis=0) + 1.0
    tilts = first_tilt * (1 - _stage_positions(problem)[:, None] / problem.jobs)
    by_place = 1 + tilts * np.linspace(1, -1, problem.machines)
    weights = by_place * (loads / loads.max()) ** LOAD_POWER
    normalised: Array = weights / weights.sum(axis=1, keepdims=True)
    return normalised


def _price_of_work(problem: Problem, rates: Array) -> Array:
    """Return each job's own times at these rates, (stages, jobs).

    The work has to be done at some stage, so with this price a long job is no worse a choice.
    """
    prices: Array = np.einsum("si,ji->sj", rates, problem.times)
    return prices
