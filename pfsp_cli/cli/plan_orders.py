"""The command `pfsp plan`, which turns an export of orders into a timetable for each station."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

from pfsp_cli.cli.options import OUTPUT, option, switch
from pfsp_cli.cli.terminal import out, progress, show, tell
from pfsp_cli.display.escape import one_line
from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.export.writers import to_json

if TYPE_CHECKING:
    from pfsp_cli.planning.inputs.workload import Workload
    from pfsp_cli.planning.outputs.timetable import Plan
    from pfsp_cli.planning.sequencing import Found

MOST_LATE_ORDERS = 20
"""The terminal lists at most this many late orders. The output files have them all."""

AGAIN = "Where the line stands"
ORDERS = typer.Argument(metavar="ORDERS", help="A CSV or xlsx file.", show_default=False)
LINE = option("--line", "FILE", "The line file, which names the columns, tables and hours.")
INIT = switch("--init", "Write a draft of the line file, and plan nothing.")
TIME_LIMIT = option("--time-limit", "SECONDS", "Search this long; by default 3.")
START = option(
    "--from", "DATETIME", 'The start, such as "2027-03-05 08:00"; by default now.', AGAIN
)
BUSY = option("--busy", "MACHINE=DATETIME", "It is not free before then. May be repeated.", AGAIN)
LAST = option("--last", "[MACHINE=]FAMILY", "What ran last. May be repeated.", AGAIN)
FIRST = option("--first", "A,B", "These orders go first, in this order.", AGAIN)
OUT = option("--out", "FILE", "Save the plan as .html, .xlsx or .json. May be repeated.", OUTPUT)
JSON = switch("--json", "Print the plan as JSON.", OUTPUT)


def command(
    orders: Annotated[Path, ORDERS],
    line: Annotated[Path, LINE] = Path("line.yaml"),
    init: Annotated[bool, INIT] = False,
    time_limit: Annotated[float | None, TIME_LIMIT] = None,
    start: Annotated[str | None, START] = None,
    busy: Annotated[list[str] | None, BUSY] = None,
    last: Annotated[list[str] | None, LAST] = None,
    first: Annotated[str | None, FIRST] = None,
    paths: Annotated[list[Path] | None, OUT] = None,
    as_json: Annotated[bool, JSON] = False,
) -> None:
    """Turn an export of orders into a timetable for each station."""
    # The other commands must start quickly, and these modules load pydantic.
    from pfsp_cli.planning.inputs.draft import write_draft
    from pfsp_cli.planning.inputs.situation import Situation
    from pfsp_cli.planning.inputs.workload import read_workload
    from pfsp_cli.planning.outputs.saving import check_outputs
    from pfsp_cli.planning.sequencing import find_sequence

    if init:
        write_draft(orders, line)
        tell("wrote", f"{line}; correct it, and then run this again without --init")
        return
    situation = Situation(
        start, [_machine_and_time(each) for each in busy or []], last or [], first or ()
    )
    workload = read_workload(orders, line, situation)
    check_outputs(paths or [], workload)
    found: list[Found] = []
    try:
        with progress(SpinnerColumn(), TextColumn("planning"), TimeElapsedColumn()) as spinner:
            spinner.add_task("", total=None)

            def keep(best: "Found") -> None:
                found[:] = [best]

            keep(find_sequence(workload, time_limit, keep))
    except BaseException as error:
        if found:
            cause = "interrupted" if isinstance(error, KeyboardInterrupt) else "the search failed"
            tell("note", f"{cause}; this is the best plan so far")
        raise
    finally:
        if found:
            _save_and_show(workload, found[0], paths or [], as_json)


def _machine_and_time(pair: str) -> tuple[str, str]:
    machine, equals, until = pair.rpartition("=")
    if not equals:
        example = '"Mix=2027-03-05 10:00"'
        raise InputError(f"--busy takes MACHINE=DATETIME, such as {example}, not {excerpt(pair)}")
    return machine, until


def _save_and_show(workload: "Workload", found: "Found", paths: list[Path], as_json: bool) -> None:
    from pfsp_cli.planning.outputs.saving import save
    from pfsp_cli.planning.outputs.timetable import as_json_fields, make_plan

    plan = make_plan(workload, found)
    try:
        save(plan, workload, paths)
    finally:  # The search is not lost if a file cannot be written.
        if as_json:
            out.out(to_json(as_json_fields(plan)))
        else:
            _show_plan(plan, workload.problem.instance.name)
    for path in paths:
        tell("wrote", str(path))


def _show_plan(plan: "Plan", name: str) -> None:
    from pfsp_cli.planning.outputs import phrases

    for text in f"{name}: {phrases.scope(plan)}", phrases.standing(plan):
        out.print(one_line(text), soft_wrap=True)
    out.print()
    show(phrases.comparison(plan))
    if plan.late_orders:
        late = phrases.late_orders(plan)
        more = len(late.rows) - MOST_LATE_ORDERS
        notes = [f"{more} more are late; --out saves them all."] if more > 0 else []
        show(replace(late, rows=late.rows[:MOST_LATE_ORDERS], notes=notes))
    out.print(one_line(f"Sequence: {', '.join(plan.sequence)}"), soft_wrap=not out.is_terminal)
