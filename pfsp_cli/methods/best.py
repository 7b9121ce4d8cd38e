"""BEST: the searches, sharing the time."""

from concurrent.futures import ThreadPoolExecutor

from pfsp_cli.kernels import clock
from pfsp_cli.methods import beam, needs
from pfsp_cli.methods.iterated_greedy import ITERATIONS, UNTIMED_ITERATIONS, iterate
from pfsp_cli.methods.method import TIME_LIMITS, Search
from pfsp_cli.methods.search import State, first_sequence

SHARES = 0.05, 0.2, 0.7
"""When the narrow beams, the first IG and the wide beam end, as shares of the time limit."""


def best(state: State, iterations: int | None, width: int | None, memory: int) -> None:
    """Narrow beams and a short IG bring the bound down; one wide beam and IG share the rest."""
    from pfsp_cli.kernels import compiled

    problem = state.problem
    # No time limit cuts these two short, so on a very large instance they run side by side.
    threads = 2 if problem.times.size * problem.jobs > compiled.SLICE_CELLS else 1
    with ThreadPoolExecutor(threads) as pool:
        direct, inverse = pool.map(first_sequence, [state, state], [problem, problem.inverse])
    state.offer(direct)
    state.offer(inverse[::-1])
    last, count = beam.widest(state, width, memory), state.count(iterations, UNTIMED_ITERATIONS)
    with state.until(SHARES[0] / 2):
        for narrow in (1, 4, 16, 64):
            beam.sweep(state, min(narrow, last), "gap")
    reached = _widen(state, 1, last, SHARES[0])
    with state.until(SHARES[1]):
        iterate(state, 0.2 * count)
    _widen(state, reached, last, SHARES[2])
    with state.until(1):
        iterate(state, 0.8 * count)


def _widen(state: State, width: int, last: int, share: float) -> int:
    """Beams four times as wide each time, the last sized to end with that share of the time."""
    with state.until(min(1, share * 1.25)):
        while state.running:
            began = clock.now()
            beam.sweep(state, width, "slack")
            affordable = 0.9 * width * state.seconds_until(share) / (clock.now() - began)
            if width == last or affordable < 1.5 * width:
                break
            width = int(min(last, 4 * width if affordable > 20 * width else affordable))
    return width


BEST = Search(
    name="BEST",
    summary="Beam search and iterated greedy, sharing the time",
    function=best,
    parameters=(*TIME_LIMITS, ITERATIONS, beam.WIDTH, beam.MEMORY),
    needs=(needs.plain("a quick rule"),),
    stochastic=True,
)
