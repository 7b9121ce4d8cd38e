"""The command `pfsp plan`, which turns an export of orders into a timetable for each station."""

from collections.abc import Iterator
from contextlib import contextmanager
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
    from pfsp_cli.planning.outputs.plan_records import Plan

MOST_ROWS = 20
"""The terminal lists at most this many late orders or changes. The output files have them all."""

AGAIN = "Where the line stands"
MORNING = "The next morning"
ORDERS = typer.Argument(metavar="ORDERS", help="A CSV or xlsx file.", show_default=False)
LINE = option("--line", "FILE", "The line file, which names the columns, tables and hours.")
INIT = switch("--init", "Write a draft of the line file, and plan nothing.")
TIME_LIMIT = option("--time-limit", "SECONDS", "Search this long; by default 3.")
MOVES = option("--moves", "COUNT", "Try this many moves instead, so that the plan is repeatable.")
SEED = option("--seed", "NUMBER", "The seed of the search.")
START = option(
    "--from", "DATETIME", 'The start, such as "2027-03-05 08:00"; by default now.', AGAIN
)
BUSY = option("--busy", "MACHINE=DATETIME", "It is not free before then. May be repeated.", AGAIN)
LAST = option("--last", "[MACHINE=]FAMILY", "What ran last. May be repeated.", AGAIN)
FIRST = option("--first", "A,B", "These orders go first, in this order.", AGAIN)
DOWN = option("--down", "MACHINE=FROM..TO", "It is down in that time. May be repeated.", AGAIN)
PREVIOUS = option("--previous", "FILE", "Keep this plan.json where a change does not pay.", MORNING)
FOLLOWED = switch("--followed", "The floor has followed that plan up to --from.", MORNING)
FREEZE = option("--freeze", "TIME", "What it starts within this time, such as 4h, stays.", MORNING)
OUT = option("--out", "FILE", "Save the plan as .html, .xlsx or .json. May be repeated.", OUTPUT)
JSON = switch("--json", "Print the plan as JSON.", OUTPUT)


def command(
    orders: Annotated[Path, ORDERS],
    line: Annotated[Path, LINE] = Path("line.yaml"),
    init: Annotated[bool, INIT] = False,
    time_limit: Annotated[float | None, TIME_LIMIT] = None,
    moves: Annotated[int | None, MOVES] = None,
    seed: Annotated[int, SEED] = 1,
    start: Annotated[str | None, START] = None,
    busy: Annotated[list[str] | None, BUSY] = None,
    last: Annotated[list[str] | None, LAST] = None,
    first: Annotated[str | None, FIRST] = None,
    down: Annotated[list[str] | None, DOWN] = None,
    previous: Annotated[Path | None, PREVIOUS] = None,
    followed: Annotated[bool, FOLLOWED] = False,
    freeze: Annotated[str | None, FREEZE] = None,
    paths: Annotated[list[Path] | None, OUT] = None,
    as_json: Annotated[bool, JSON] = False,
) -> None:
    """Turn an export of orders into a timetable for each station."""
    # The other commands must start quickly, and these modules load pydantic.
    from pfsp_cli.planning.inputs.draft import write_draft
    from pfsp_cli.planning.inputs.situation import Situation
    from pfsp_cli.planning.planner import checked_effort, plan_orders

    if init:
        write_draft(orders, line)
        tell("wrote", f"{line}; correct it, and then run this again without --init")
        return
    situation = Situation(
        start=start,
        busy=[_machine_and_time("--busy", each, "2027-03-05 10:00") for each in busy or []],
        last=last or [],
        first=first or (),
        down=[_machine_and_time("--down", each, "2027-03-05 13:00..15:00") for each in down or []],
        previous=previous,
        followed=followed,
        freeze=freeze,
    )
    effort = checked_effort(time_limit, moves, seed)
    show_plan = _print_json if as_json else _show_plan
    plan_orders(orders, line, situation, effort, paths or [], show_plan, _spinner)
    for path in paths or []:
        tell("wrote", str(path))


def _machine_and_time(flag: str, pair: str, example: str) -> tuple[str, str]:
    machine, equals, time = pair.rpartition("=")
    if not equals:
        raise InputError(
            f'{flag} takes MACHINE=DATETIME, such as "Mix={example}", not {excerpt(pair)}'
        )
    return machine, time


@contextmanager
def _spinner() -> Iterator[None]:
    with progress(SpinnerColumn(), TextColumn("planning"), TimeElapsedColumn()) as spinner:
        spinner.add_task("", total=None)
        yield


def _print_json(plan: "Plan", _: "Workload") -> None:
    from pfsp_cli.planning.outputs.plan_records import as_json_fields

    out.out(to_json(as_json_fields(plan)))


def _show_plan(plan: "Plan", workload: "Workload") -> None:
    from pfsp_cli.planning.outputs import phrases, plan_tables

    first, *others = phrases.opening(plan)
    for text in f"{workload.name}: {first}", *others:
        out.print(one_line(text), soft_wrap=True)
    out.print()
    show(plan_tables.comparison(plan))
    for grid in plan_tables.late_orders(plan), plan_tables.changes(plan):
        more = len(grid.rows) - MOST_ROWS
        notes = [f"There are {more} more; --out saves them all."] if more > 0 else []
        if grid.rows:
            show(replace(grid, rows=grid.rows[:MOST_ROWS], notes=notes))
    label = "Orders by their starts" if plan.overtaking else "Sequence"
    out.print(one_line(f"{label}: {', '.join(plan.sequence)}"), soft_wrap=not out.is_terminal)
