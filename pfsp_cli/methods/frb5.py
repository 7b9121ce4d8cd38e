"""FRB5 (Rad, Ruiz and Boroojerdian)."""

from pfsp_cli.methods import orders, tie_breakers
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.method import TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import State


def frb5(state: State) -> None:
    from pfsp_cli.kernels import ties as scores
    from pfsp_cli.kernels.compiled import narrowed
    from pfsp_cli.kernels.compiled.plain import accelerated_insertion as insertion
    from pfsp_cli.kernels.compiled.plain import local_search as descent

    times, order = narrowed(state.problem.times), orders.lpt(state.problem.times)
    sequence = order.copy()
    earliest, work = tie_breakers.first(times), descent.workspace(times)
    with state.until(1):
        for size in range(1, len(times) + 1):
            partial = sequence[:size]
            insertion.insert_from(times, partial, size - 1, earliest, scores.NO_SCORE)
            if not state.stop[0]:
                descent.descend(times, partial, order[:size], True, work, state.stop)
    state.sequence, state.value = sequence, state.problem.cost(sequence)


FRB5 = Search(
    name="FRB5",
    summary="NEH with an insertion descent after every job",
    function=frb5,
    parameters=TIME_LIMITS,
    needs=(needs.plain("IG or BEST"), needs.cubic()),
    takes_start=False,
)
