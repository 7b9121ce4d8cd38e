"""Read, search, time and save. The command `pfsp plan` and the function `plan` both come here."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from numbers import Integral
from pathlib import Path

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.line.effort import DEFAULT_SECONDS, Effort
from pfsp_cli.line.incumbent import Incumbent
from pfsp_cli.line.queue_search import search_queues
from pfsp_cli.methods.best import BEST
from pfsp_cli.planning.inputs.news import has_news
from pfsp_cli.planning.inputs.situation import Situation
from pfsp_cli.planning.inputs.workload import Workload, read_workload
from pfsp_cli.planning.outputs.plan_making import plan_of
from pfsp_cli.planning.outputs.plan_records import Plan
from pfsp_cli.planning.outputs.saving import check_outputs, save
from pfsp_cli.toolkit.engines import has_numba

WITHOUT_SEARCH = (
    "this plan is from a quick rule. With the extra 'fast', pfsp also searches for one with fewer "
    'late orders and changeovers: run pip install ".[fast]" in its source folder'
)
MOST_MOVES = 10**15


def checked_effort(time_limit: float | None, moves: int | None, seed: int) -> Effort:
    """Return the effort of a search, or raise InputError."""
    if time_limit is not None and moves is not None:
        raise InputError("a search has a time limit or a number of moves; give only one of them")
    if moves is not None and not (_is_whole(moves) and 0 < moves <= MOST_MOVES):
        raise InputError(
            f"moves must be a whole number above 0 and up to 1e15, not {excerpt(moves)}"
        )
    if not (_is_whole(seed) and seed >= 0):
        raise InputError(f"the seed must be a whole number from 0 on, not {excerpt(seed)}")
    # The method BEST has a time limit too, so its check and its message serve here.
    given = {"time_limit": DEFAULT_SECONDS if time_limit is None else time_limit}
    seconds = BEST.with_params(given).params["time_limit"]
    return Effort(seconds, moves and int(moves), int(seed))


def _is_whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def plan_orders(
    orders: Path,
    line: Path,
    situation: Situation,
    effort: Effort,
    outputs: Sequence[Path],
    show: Callable[[Plan, Workload], None] = lambda plan, workload: None,
    while_searching: Callable[[], AbstractContextManager[object]] = nullcontext,
) -> Plan:
    """Return the plan, and save it. After Ctrl-C, the best plan so far is still saved and shown.

    Args:
        orders: The path of the export.
        line: The path of the line file.
        situation: How the line stands.
        effort: The limit and the seed of the search.
        outputs: The paths to save the plan in.
        show: This is called with the plan, even if a file cannot be written.
        while_searching: This returns a context for the search, such as a spinner.

    Raises:
        InputError: A file or a flag is bad. No search has run, and no file has been touched.
        RunError: An output cannot be written.
    """
    workload = read_workload(orders, line, situation)
    check_outputs(outputs, workload)
    best = Incumbent(workload.baseline, workload.goal)

    def deliver() -> Plan:
        plan = plan_of(workload, best)
        try:
            save(plan, workload, outputs)
        finally:
            show(plan, workload)
        return plan

    try:
        if has_news(workload):  # If nothing has changed, the previous plan stays as it is.
            if not has_numba():
                note(WITHOUT_SEARCH)
            with while_searching():
                search_queues(best, effort, can_compile=has_numba())
    except BaseException as error:
        if best.has_had_offers:
            cause = "interrupted" if isinstance(error, KeyboardInterrupt) else "the search failed"
            note(f"{cause}; this is the best plan so far")
            deliver()
        raise
    return deliver()
