"""What a forward beam ranks its nodes by: their cost, and a linear guess at the cost to come.

The guess has a rate for each machine's time and a price for each job still to place. Both change
from stage to stage of the sequence.
"""

from dataclasses import dataclass

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels import evaluation
from pfsp_cli.problem import Problem

STAGES = 256
TILT = 0.3
"""At the start, how much more the first machine's time counts than the middle one's."""
LOAD_POWER = 3
"""How fast a machine's time loses worth as its load falls below the greatest."""
OWN_SIZE = 0.2
"""How far the room that a job takes in the sequence goes with its own times."""


@dataclass(frozen=True)
class Guide:
    rates: Array
    """(stages, machines)"""
    prices: Array
    """(stages, jobs)"""


def for_makespan(problem: Problem, awkward: Array) -> Guide:
    """The time that the machines have lost, and what each job left is expected to lose."""
    rates = _worth(problem, 0) * problem.machines
    return Guide(rates, _own_time(problem, rates) + awkward)


def lost_times(problem: Problem, sequence: Ints) -> Array:
    """By job: the time that it makes the machines lose in that sequence, less the mean."""
    lost = np.empty(problem.jobs)
    steps = np.diff(evaluation.fronts(problem.data, sequence), axis=0) - problem.times[sequence]
    lost[sequence] = steps.sum(axis=1, dtype=float)
    lost[sequence[0]] = np.median(lost)  # any first job waits for the line to fill
    centred: Array = lost - lost.mean()
    return centred


def for_sum(problem: Problem, sequence: Ints, strength: float) -> Guide:
    """The jobs to come are expected to end about as those of a good sequence do.

    A delay costs the weight of the late jobs behind it, times `strength`. A job left is charged
    what it would cost at the best later stage, counting the delay that it causes there.
    """
    places = _places(problem)
    ends = evaluation.fronts(problem.data, sequence)[1:, -1].astype(float)
    late = late_weights(problem, sequence)
    behind = strength * (late.sum() - late.cumsum())[places, None]
    rates = behind * _worth(problem, TILT)
    means = problem.times.mean(axis=1)
    sizes = (ends[-1] - ends[0]) / max(1, problem.jobs - 1) + OWN_SIZE * (means - means.mean())
    own = problem.data.weights * (ends[places, None] - problem.data.dates.clip(0)).clip(0)
    at_best = np.minimum.accumulate((own + behind * sizes)[::-1])[::-1]
    later = np.vstack([at_best[1:], at_best[-1:]]) if len(places) == problem.jobs else at_best
    return Guide(rates, _own_time(problem, rates) + later - behind * sizes)


def late_weights(problem: Problem, sequence: Ints) -> Array:
    """By position: the job's weight if it ends after its date."""
    is_late = evaluation.fronts(problem.data, sequence)[1:, -1] > problem.data.dates[sequence]
    weights: Array = is_late * problem.data.weights[sequence].astype(float)
    return weights


def _places(problem: Problem) -> Ints:
    """The position in the middle of each stage."""
    stages = min(STAGES, problem.jobs)
    return (2 * np.arange(stages) + 1) * problem.jobs // (2 * stages)


def _worth(problem: Problem, first_tilt: float) -> Array:
    """(stages, machines): each machine's share in a delay. The tilt fades to none at the end."""
    loads = problem.times.sum(axis=0) + 1.0
    tilt = first_tilt * (1 - _places(problem)[:, None] / problem.jobs)
    worth = (1 + tilt * np.linspace(1, -1, problem.machines)) * (loads / loads.max()) ** LOAD_POWER
    shares: Array = worth / worth.sum(axis=1, keepdims=True)
    return shares


def _own_time(problem: Problem, rates: Array) -> Array:
    """A job's own work has to be done at some stage, so placing it early costs nothing."""
    prices: Array = np.einsum("si,ji->sj", rates, problem.times)
    return prices
