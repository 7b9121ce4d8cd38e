"""How the terminal, the page and the workbook put a plan into a planner's words."""

import math
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from pfsp_cli.display.wording import pluralise
from pfsp_cli.errors import some
from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.formats.cells.dates import MONTHS, end_of
from pfsp_cli.planning.inputs.hours import DAY_NAMES
from pfsp_cli.planning.outputs.machine_time import Loads
from pfsp_cli.planning.outputs.plan_records import Downtime, Plan, PlannedOperation, PlannedOrder


class AimWords(NamedTuple):
    """The words for an aim: after "aims at", and after "No other plan"."""

    aim: str
    proof: str


BY_PRIORITY = ", weighted by priority"
AIMS = {
    "makespan": AimWords("the earliest end", "ends earlier"),
    "flowtime": AimWords("the least time until orders are finished", "finishes them sooner in sum"),
    "weighted-flowtime": AimWords(
        f"the least time until orders are finished{BY_PRIORITY}", "finishes them sooner in that sum"
    ),
    "tardiness": AimWords("the least lateness", "has less lateness"),
    "weighted-tardiness": AimWords(f"the least lateness{BY_PRIORITY}", "has less such lateness"),
    "late-orders": AimWords("the fewest late orders", "has fewer late orders"),
    "days-late": AimWords("the fewest days of lateness", "has fewer days of lateness"),
    "margin": AimWords("a safety margin before each due date", "lacks less of that margin"),
    "changeovers": AimWords("the least time in changeovers", "has less time in changeovers"),
}
NO_LATENESS = "tardiness", "weighted-tardiness", "late-orders", "days-late"
"""These aims are plainly met if no order is late."""
HALF_A_YEAR = 183
MINUTE = timedelta(minutes=1)


def number(value: float) -> str:
    """Return a number with at most two decimals."""
    return f"{value:.2f}".rstrip("0").rstrip(".")


def working_time(value: float, unit: str) -> str:
    """Return a working time, rounded up to whole seconds or minutes, or to tenths of an hour."""
    if unit != "h":
        return f"{math.ceil(value):,}"
    tenths = math.ceil(round(10 * value, 6))  # A float's tiny error must not add a tenth.
    return f"{tenths / 10:,.1f}"


def whole_minutes(value: float, unit: str) -> str:
    """Return a working time as whole minutes, rounded up, such as "1 h 5 min"."""
    return _hours_and_minutes(math.ceil(round(value * SECONDS_IN[unit]) / 60))


def _hours_and_minutes(total: int) -> str:
    hours, minutes = divmod(total, 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def day(when: date) -> str:
    """Return a day as "Fri 5 Mar"."""
    return f"{DAY_NAMES[when.weekday()][:3]} {when.day} {MONTHS.split()[when.month - 1][:3]}"


def moment(when: date | None, with_year: bool = False) -> str:
    """Return a moment as "Fri 5 Mar 08:00", a date without a time, and None as ""."""
    if when is None:
        return ""
    text = f"{day(when)} {when.year}" if with_year else day(when)
    return f"{text} {when:%H:%M}" if isinstance(when, datetime) else text


def due_date(order: PlannedOrder) -> str:
    """Return an order's due date, with the year if it is over half a year from the order's end."""
    is_far = order.due and abs(order.due.toordinal() - order.end.toordinal()) > HALF_A_YEAR
    return moment(order.due, with_year=bool(is_far))


def how_late(order: PlannedOrder) -> str:
    """Return how late an order is by the calendar, such as "1 day late", or "" if it is not."""
    if not order.lateness or order.due is None:
        return ""
    if isinstance(order.due, datetime) and order.end - order.due < timedelta(days=1):
        return f"{_hours_and_minutes(math.ceil((order.end - order.due) / MINUTE))} late"
    return f"{order.days_late} {pluralise('day', order.days_late)} late"


def why_late(order: PlannedOrder) -> str:
    """Return why an order is late, or "" if it is not."""
    if not order.lateness or order.due is None:
        return ""
    if order.earliest_end > end_of(order.due):
        return "Too late even on an empty line"
    return f"Waits longest at {order.waited_at}" if order.waited_at else "Takes a slower machine"


def lot_of(operation: PlannedOperation, order: PlannedOrder) -> str:
    """Return an operation's lot as "2 of 3", or "" if its order is not split."""
    return f"{operation.lot} of {order.lots}" if order.lots > 1 else ""


def period(start: datetime, end: datetime) -> str:
    """Return a time as "Fri 5 Mar 13:00 to 15:00", or as "Fri 5 Mar" if it is whole days."""
    if start.time() == end.time() == time.min:
        first_day, last_day = day(start), day(end - MINUTE)
        return first_day if first_day == last_day else f"{first_day} to {last_day}"
    until = f"{end:%H:%M}" if end.date() == start.date() else moment(end)
    return f"{moment(start)} to {until}"


def percent(part: float) -> str:
    """Return a part of a whole as a whole number of percent."""
    return f"{100 * part:.0f}%"


def bottleneck(plan: Plan, loads: Loads) -> str:
    """Return the sentence that names the machine with the least idle time."""
    index = loads.bottleneck
    changing = loads.changeover[index].sum() / max(1, loads.available[index].sum())
    taken = f"is in use for {percent(loads.shares[index])} of its open time"
    in_changeovers = f", with {percent(changing)} for changeovers" if changing else ""
    return f"The bottleneck is {plan.machines[index]}, which {taken}{in_changeovers}."


def opening(plan: Plan) -> list[str]:
    """Return the paragraphs that say what is planned, what was assumed, and what is aimed at."""
    return list(filter(None, [_scope(plan), _assumed(plan), _standing(plan)]))


def _scope(plan: Plan) -> str:
    orders, skipped = len(plan.orders), plan.skipped_rows
    sentences = [
        f"{orders} {pluralise('order', orders)} from {moment(plan.start, with_year=True)}."
    ]
    if skipped:
        sentences.append(f"The line file skips {skipped} {pluralise('row', skipped)}.")
    sentences += [f"{machine} is busy until {moment(each)}." for machine, each in plan.busy.items()]
    if plan.down:
        sentences.append(f"Down: {some(list(map(_downtime, plan.down)), most=3)}.")
    return " ".join(sentences)


def _downtime(down: Downtime) -> str:
    return f"{down.machine} on {period(down.start, down.end)}"


def _assumed(plan: Plan) -> str:
    """Return what `--followed` takes the machines to be doing at the start, or "" without it."""
    if not plan.followed:
        return ""
    sentences = ["The floor is taken to have followed the previous plan."]
    begun = [each for each in plan.operations if each.under_way]
    running = [f"{each.order} on {each.machine}" for each in begun if not each.changeover]
    changing = [f"{each.machine} for {each.order}" for each in begun if each.changeover]
    occupied = {each.machine for each in begun}
    set_up = [f"{name} for {family}" for name, family in plan.last.items() if name not in occupied]
    for label, items in ("Running", running), ("Changing over", changing), ("Set up", set_up):
        if items:
            sentences.append(f"{label}: {', '.join(items)}.")
    return " ".join(sentences)


def _standing(plan: Plan) -> str:
    """Return what the plan aims at, how good it is known to be, and what it keeps of the last.

    `plan.as_before` is set only if there is a previous plan.
    """
    words = AIMS.get(
        plan.objective, AimWords(f"the least {plan.objective}", "has less of that sum")
    )
    sentences = [f"The plan aims at {words.aim}."]
    if plan.objective in NO_LATENESS and not plan.late_orders:
        sentences.append("No order is late.")
    elif plan.optimal:
        sentences.append(f"No other plan {words.proof}.")
    elif not plan.as_before:
        sentences.append("It is the best that was found.")
    if plan.as_before and all(each.change == "finished" for each in plan.changes):
        sentences.append("Every order keeps its machines, its turn and its day.")
    elif plan.as_before:
        sentences.append("It keeps the previous plan where a change does not pay.")
    if plan.frozen_until:
        sentences.append(
            f"What was to start before {moment(plan.frozen_until)} is frozen: it keeps its machine "
            "and its turn, even if that machine is down."
        )
    return " ".join(sentences)
