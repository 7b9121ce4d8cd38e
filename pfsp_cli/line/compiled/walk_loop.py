"""The loop of the annealer: propose a move, time it, judge it, and keep it or take it back."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pfsp_cli.kernels.compiled.jit import by_type, inlined, kernel_no_alloc
from pfsp_cli.line.compiled import queue_moves, relinking, retiming, sequence_moves, totals
from pfsp_cli.line.compiled.layout import (
    CHANGEOVERS,
    TOTALS,
    WORK,
    FreeQueues,
    LineArrays,
    NoBuffers,
    OneSequence,
    Scoring,
    Walk,
)

TOLERANCE = 1e-4
"""Two values that differ by less are equal. Sums of weights with decimals are not exact."""

_propose = by_type(
    {
        FreeQueues: queue_moves.propose_in_queues,
        OneSequence: sequence_moves.propose_in_sequence,
        NoBuffers: sequence_moves.propose_in_sequence,
    }
)
_retime = by_type(
    {
        FreeQueues: retiming.retime_with_buffers,
        OneSequence: retiming.retime_with_buffers,
        NoBuffers: retiming.retime_without_buffers,
    }
)
_settle = by_type(
    {
        FreeQueues: queue_moves.settle_queues,
        OneSequence: sequence_moves.settle_sequence,
        NoBuffers: sequence_moves.settle_sequence,
    }
)


@kernel_no_alloc
def try_moves(
    space: FreeQueues | OneSequence,
    line: LineArrays,
    walk: Walk,
    scoring: Scoring,
    rng: Generator,
    moves: int,
    temperature: float,
    tolerated_waste: float,
) -> None:
    """Try random moves at one temperature.

    Most moves only add changeovers or slower machines, and timing them would take most of the
    time. So a move that adds `waste` seconds of these is timed only with the probability
    exp(-waste / `tolerated_waste`).

    The class of `space` decides how a move is proposed and timed. A move is a list of relinks, each
    of which puts an operation at another place in the queues. It is made in place, and undone if it
    is refused. `walk.totals` has the measures before it, and `walk.trial` those after it.
    """
    for _ in range(moves):
        _copy(walk.totals, walk.trial)
        relinks, is_allowed = relinking.make_relinks(line, walk, _propose(space, line, walk, rng))
        waste = walk.trial[WORK] - walk.totals[WORK]
        waste += walk.trial[CHANGEOVERS] - walk.totals[CHANGEOVERS]
        is_accepted = is_best = False
        if is_allowed and (waste <= 0 or waste < -tolerated_waste * math.log(rng.random())):
            if line.has_previous:
                relinking.flag_moved(line, walk, relinks)
            logged = _retime(space, line, walk, relinks)
            touched = totals.update_totals(line, walk, scoring, logged)
            is_accepted, is_best = _judge(walk, scoring, rng, temperature)
            if is_accepted:
                totals.keep_finishes(walk, touched)
                _copy(walk.trial, walk.totals)
            else:
                retiming.undo_ends(walk, logged)
                if line.has_previous:
                    relinking.undo_flags(line, walk, relinks)
        if is_best:
            _keep_as_best(walk, scoring)
        if not is_accepted:
            relinking.undo_relinks(line, walk, relinks)
        _settle(space, is_accepted, is_best)


@inlined
def _judge(walk: Walk, scoring: Scoring, rng: Generator, temperature: float) -> tuple[bool, bool]:
    """Return whether the move is accepted, and whether it gives the best queues so far.

    The criteria are compared in order with those of the best queues, and the first that differs
    decides. If it is better, the move is a new best. If it is worse and guarded, the move is
    refused. Any other move is accepted by Metropolis's rule on the energy.
    """
    for criterion in range(len(scoring.criteria)):
        excess = _value(walk, scoring, criterion) - walk.best_values[criterion]
        if excess < -TOLERANCE:
            return True, True
        if excess > TOLERANCE:
            if criterion < scoring.guarded:
                return False, False
            break
    rise = _dot(scoring.energy, walk.trial) - _dot(scoring.energy, walk.totals)
    return rise <= 0 or rise < -temperature * math.log(rng.random()), False


@inlined
def _value(walk: Walk, scoring: Scoring, criterion: int) -> float:
    """Return the trial's value by a criterion: a weighted sum of measures, or else its floor."""
    return max(_dot(scoring.criteria[criterion], walk.trial), float(scoring.floors[criterion]))


@inlined
def _keep_as_best(walk: Walk, scoring: Scoring) -> None:
    """Save the trial as the best queues so far, with its value by each criterion.

    Only each record's link to its predecessor is saved. That fixes the order of every queue, from
    which the times can be computed again.
    """
    for criterion in range(len(scoring.criteria)):
        walk.best_values[criterion] = _value(walk, scoring, criterion)
    for record in range(len(walk.operations)):
        walk.best_previous[record] = walk.operations[record]["previous"]


@inlined
def _dot(factors: NDArray[np.float64], measures: NDArray[np.float64]) -> float:
    total = 0.0
    for measure in range(TOTALS):
        total += factors[measure] * measures[measure]
    return total


@inlined
def _copy(source: NDArray[np.float64], target: NDArray[np.float64]) -> None:
    for measure in range(TOTALS):
        target[measure] = source[measure]
