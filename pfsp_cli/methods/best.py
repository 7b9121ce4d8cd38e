"""BEST, pfsp's own portfolio: beam search, iterated greedy, annealing and a proof divide the time.

Its numbers were tuned on generated instances. A fraction says at which part of the time limit a
phase ends.
"""

import math
from dataclasses import dataclass
from functools import partial

from pfsp_cli.methods import annealing, beam, iterated_greedy, proofs, tour
from pfsp_cli.methods.iterated_greedy import ITERATIONS, UNTIMED_ITERATIONS
from pfsp_cli.methods.quick_rules import TINY_JOBS, quick_sequence
from pfsp_cli.methods.second_objective import THEN, search_then_makespan
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.search import THREADS, TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SHORTEST_SECONDS, SearchState

TINY_FRACTION = 0.5
"""A tiny problem's proof comes first, and may run until here."""
RACE_LOCAL_SEARCH = 0.06
"""With batches or due dates, a first annealing or IG ends at this fraction."""
RACE_BEAMS = 0.14
"""Narrow beams then run until this fraction."""
WINNING_BEAMS = 0.6
"""If the narrow beams have beaten that local search, wide beams run until this fraction."""
WINNING_GREEDY = 0.8
"""IG then runs until this fraction, if annealing has the rest."""
MOVES_PER_ITERATION = 20
"""An iteration of IG counts as this many moves of annealing for each job."""
TOUR_FRACTION = 0.9
"""The solver of a tour gets this fraction."""
TOUR_ROUNDS = 40
"""With no time limit, it gets this many rounds."""
PROOF_FRACTION = 0.9
"""A proof that seems in reach may run until here."""
EARLY_PROOF_JOBS = 25
"""Up to this many jobs, narrow beams and a short IG find the sequence that a proof needs."""
FIRST_ITERATIONS = 0.2
"""This part of IG's iterations comes before the wide beam."""
PROVING_WIDTHS = 1, 4, 16, 64
"""On the plain problem, beams of these widths with the guide `gap` prove most easy instances."""

GROWTH = 4
"""Each beam is this many times as wide as the one before, while there is time for two more."""
LEAST_SCALING = 0.7
"""Some of a narrow beam's time does not grow with its width, but at least this part does."""
CAUTION = 0.9
"""A beam that is cut short gives nothing, so it gets this part of the width that should fit."""
OVERRUN = 1.25
"""For the same reason, it may take this many times the time of its phase."""
WORTH_WIDENING = 1.5
"""One more beam is run only if it can be this many times as wide."""


@dataclass(frozen=True)
class Phases:
    """The fractions of the time limit at which the phases end. Iterated greedy has the rest."""

    narrow_beams: float
    first_greedy: float
    wide_beam: float


PLAIN = Phases(narrow_beams=0.04, first_greedy=0.12, wide_beam=0.75)
LONG_LINE = Phases(narrow_beams=0.03, first_greedy=0.05, wide_beam=0.25)
FLOW_TIME = Phases(narrow_beams=0.1, first_greedy=0.1, wide_beam=0.8)
OTHER = Phases(narrow_beams=0.1, first_greedy=0.1, wide_beam=0.55)
LONG_LINE_MACHINES = 20
"""A line with at least this many machines may be a long line, on which IG beats the beam."""
LONG_LINE_JOBS = 4
"""It is one if it has at most this many jobs for each machine."""


def best(
    state: SearchState, iterations: int | None, width: int | None, memory: int, then: str | None
) -> None:
    """Run the portfolio on the objective, and after it on the second one, if that is given."""
    portfolio = partial(_run_portfolio, state, iterations, width, memory)
    if then:
        search_then_makespan(state, portfolio, must_prove=False)
    else:
        portfolio()


def _run_portfolio(
    state: SearchState, iterations: int | None, width: int | None, memory: int
) -> None:
    """Start from the quick rule, and run the searches that suit the problem."""
    problem = state.problem
    greedy_iterations = state.count_limit(iterations, UNTIMED_ITERATIONS)
    _find_first_solution(state)
    if problem.jobs <= TINY_JOBS:
        with state.until(TINY_FRACTION):
            proofs.exhaust(state, state.value, state.count_limit(None, proofs.UNTIMED_NODES))
    if tour.suits_tour_solver(problem):
        with state.until(TOUR_FRACTION):
            tour.solve_tour(state, state.count_limit(None, TOUR_ROUNDS))
    elif state.is_running:
        widest = beam.greatest_width(state, width, memory)
        if _suits_far_moves(state):
            _race_greedy_and_beams(state, widest, greedy_iterations)
            return
        if _suits_annealing(problem):
            _race_annealing_and_beams(state, widest, greedy_iterations)
            return
        _run_beams(state, widest, FIRST_ITERATIONS * greedy_iterations)
    with state.until(1):
        iterated_greedy.improve(state, (1 - FIRST_ITERATIONS) * greedy_iterations)


def _suits_far_moves(state: SearchState) -> bool:
    """Return whether single jobs must move far, as due dates ask, and IG can do that cheaply."""
    problem = state.problem
    is_by_job = problem.objective.has_deadlines and not problem.data.has_batches
    return is_by_job and state.moves.has_slopes


def _suits_annealing(problem: Problem) -> bool:
    """Return whether the problem has batches or due dates. Only there can annealing win."""
    needs_long_moves = problem.data.has_batches or problem.objective.has_deadlines
    return needs_long_moves and annealing.can_anneal(problem)


def _race_annealing_and_beams(state: SearchState, widest: int, greedy_iterations: float) -> None:
    """Anneal a little, and run narrow beams. Only if those win do wide beams and IG get a turn.

    Annealing has the rest of the time. It tends to win where few jobs are late or families are few.
    """
    moves = MOVES_PER_ITERATION * state.problem.jobs * greedy_iterations
    annealing.anneal(state, RACE_LOCAL_SEARCH, RACE_LOCAL_SEARCH * moves)
    if _challenge_with_beams(state, widest):
        with state.until(WINNING_GREEDY):
            iterated_greedy.improve(state, FIRST_ITERATIONS * greedy_iterations)
    if state.problem.jobs <= EARLY_PROOF_JOBS:
        proofs.prove_if_in_reach(state, PROOF_FRACTION)
    annealing.anneal(state, 1, moves)


def _race_greedy_and_beams(state: SearchState, widest: int, greedy_iterations: float) -> None:
    """Run a short IG and the beams, and give IG the rest. It tends to win where dates are loose."""
    iterated_greedy.cool(state, RACE_LOCAL_SEARCH, RACE_LOCAL_SEARCH * greedy_iterations)
    beams_have_won = _challenge_with_beams(state, widest)
    if state.problem.jobs <= EARLY_PROOF_JOBS:
        proofs.prove_if_in_reach(state, PROOF_FRACTION)
    if beams_have_won:  # IG's usual steps are smaller and colder, and keep more of their sequence.
        with state.until(1):
            iterated_greedy.improve(state, greedy_iterations)
    else:
        iterated_greedy.cool(state, 1, greedy_iterations)


def _challenge_with_beams(state: SearchState, widest: int) -> bool:
    """Run narrow beams, and wide ones if those beat the incumbent. Return whether they did."""
    value_before = state.value
    with state.until(RACE_BEAMS):
        run_pass = beam.pass_for_wide_beams(state, widest)
    width = _widen(state, run_pass, 1, widest, RACE_BEAMS)
    have_won = state.value < value_before
    if have_won:
        _widen(state, run_pass, width, widest, WINNING_BEAMS)
    return have_won


def _find_first_solution(state: SearchState) -> None:
    """Offer the quick rule's sequence, and on the plain problem that of the inverse too."""
    problem = state.problem
    directions = [problem, problem.inverse] if problem.data.is_plain else [problem]
    direct, *inverses = state.in_parallel(partial(quick_sequence, state), directions)
    state.offer(direct)
    for sequence in inverses:
        state.offer(sequence[::-1])
    state.first_solution_time = state.clock.now()


def _run_beams(state: SearchState, widest: int, greedy_iterations: float) -> None:
    """Run narrow beams and a short IG, and then build on them with wide beams and a proof."""
    problem = state.problem
    phases = _phases_for(problem)
    if problem.data.is_plain:
        with state.until(phases.narrow_beams / 2):
            for width in PROVING_WIDTHS:
                beam.from_both_ends(state, "gap", min(width, widest))
    with state.until(phases.narrow_beams):
        run_pass = beam.pass_for_wide_beams(state, widest)
    width = _widen(state, run_pass, 1, widest, phases.narrow_beams)
    with state.until(phases.first_greedy):
        iterated_greedy.improve(state, greedy_iterations)
    if problem.jobs <= EARLY_PROOF_JOBS:
        proofs.prove_if_in_reach(state, PROOF_FRACTION)
    _widen(state, run_pass, width, widest, phases.wide_beam)
    # On more jobs a proof needs the wide beam's sequence, and a wrong forecast must not cost that.
    if problem.data.is_plain and EARLY_PROOF_JOBS < problem.jobs <= proofs.MAX_PLAIN_JOBS:
        proofs.prove_if_in_reach(state, PROOF_FRACTION)


def _phases_for(problem: Problem) -> Phases:
    if problem.data.is_plain:
        is_long = problem.machines >= max(LONG_LINE_MACHINES, problem.jobs / LONG_LINE_JOBS)
        return LONG_LINE if is_long else PLAIN
    is_flow_time = problem.data.is_sum and not problem.objective.has_deadlines
    return FLOW_TIME if is_flow_time else OTHER


def _widen(
    state: SearchState, run_pass: beam.BeamPass, width: int, widest: int, fraction: float
) -> int:
    """Run wider and wider beams, from `width` up to `widest`, until that fraction of the time.

    The last beam is sized, from the times of the two before, to end just then.

    Returns:
        The width of the last beam.
    """
    previous_width, previous_seconds = 0, 0.0
    with state.until(fraction * OVERRUN):
        while state.is_running:
            began = state.clock.now()
            run_pass(width)
            seconds = max(state.clock.now() - began, SHORTEST_SECONDS)
            # The last two beams tell what one more node of width costs. Their times are noisy, so
            # the slope is kept near this beam's mean time for a node.
            slope = (seconds - previous_seconds) / (width - previous_width)
            seconds_per_node = min(max(slope, LEAST_SCALING * seconds / width), seconds / width)
            affordable_width = CAUTION * state.seconds_until(fraction) / seconds_per_node
            if width == widest or affordable_width < WORTH_WIDENING * width:
                break
            previous_width, previous_seconds = width, seconds
            has_time_for_two = affordable_width > (GROWTH + GROWTH**2) * width
            width = math.ceil(min(widest, GROWTH * width if has_time_for_two else affordable_width))
    return width


BEST = Search(
    name="BEST",
    summary="Beam search, iterated greedy, annealing and a proof, sharing the time",
    key="best",
    function=best,
    parameters=(*TIME_LIMITS, THREADS, ITERATIONS, beam.WIDTH, beam.MEMORY, THEN),
    stochastic=True,
    revision=3,
)
