"""FRB5 (Rad, Ruiz and Boroojerdian 2009), which is NEH with a local search after every job."""

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import orders
from pfsp_cli.toolkit.needs import few_jobs, plain_problem
from pfsp_cli.toolkit.search import TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState


def build_frb5(state: SearchState) -> Ints:
    """Insert the jobs with the longest first, and descend after each.

    Once the time is up, the other jobs are only inserted.
    """
    moves = state.moves
    order = orders.lpt(state.problem.times)
    sequence = order[:0]
    with state.until(1):
        for placed in range(len(order)):
            sequence = moves.insert(sequence, order[placed : placed + 1])
            if not moves.stop[0]:
                sequence = moves.descend_in_turn(sequence, order[: placed + 1])
    return sequence


def frb5(state: SearchState) -> None:
    """Leave FRB5's sequence in the state, even if the jobs in file order were better."""
    sequence = build_frb5(state)
    state.accept(sequence, state.moves.cost(sequence))


FRB5 = Search(
    name="FRB5",
    summary="NEH with an insertion descent after every job",
    key="frb5",
    function=frb5,
    construction=build_frb5,
    parameters=TIME_LIMITS,
    needs=(plain_problem(instead="IG or BEST"), few_jobs()),
    takes_start=False,
)
