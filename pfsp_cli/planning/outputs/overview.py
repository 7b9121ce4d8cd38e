"""The whole plan in one picture, as the paths of an SVG in which each machine has a row of 1.

Its axis is the line's working time, so the nights and the weekends take no room.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta

from pfsp_cli.formats.cells.dates import start_of
from pfsp_cli.planning.inputs.working_time import Calendar
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.planning.outputs.machine_time import Span
from pfsp_cli.planning.outputs.plan_records import Plan, PlannedOrder

DAY_LABEL = 9
"""The label of a day needs this many percent of the width."""
NARROW_DAY_LABEL = 24
"""On a narrow page it needs this many."""
FILLS = {"changeover": "#555", "busy": "#8a8f98", "down": "#e58a84", "closed": "#e6e8eb"}
LATE = "#b3261e"


@dataclass(frozen=True)
class Overview:
    """The picture. A position is in percent of its width.

    Attributes:
        paths: The outline of all that has each colour, in the order of drawing.
        days: For each day that has room for a label, its position, that label, and whether a
            narrow page lacks the room.
    """

    paths: dict[str, str]
    days: list[tuple[float, str, bool]]


def overview_of(
    plan: Plan, calendar: Calendar, spans: list[Span], orders: list[PlannedOrder]
) -> Overview:
    """Return the overview, given the plan's spans and the order of each of its operations.

    A span is a time in which one machine does one thing, and becomes a box in that machine's row.
    The work of a late order also gets a red stripe along its bottom.
    """
    scale = 100 / calendar.working_time(plan.end)
    boxes = defaultdict(list)
    late = []
    for span in spans:
        left, width = span.start * scale, (span.end - span.start) * scale
        if span.activity != "work":
            boxes[FILLS[span.activity]].append(_box(left, width, span.machine + 0.1, 0.8))
            continue
        boxes[orders[span.operation].colour].append(_box(left, width, span.machine + 0.1, 0.8))
        if orders[span.operation].lateness:
            late.append(_box(left, width, span.machine + 0.7, 0.2))
    paths = {colour: "".join(each) for colour, each in (boxes | {LATE: late}).items()}
    return Overview(paths, _days(plan, calendar, scale))


def _box(left: float, width: float, top: float, height: float) -> str:
    """Return a rectangle as the commands of an SVG path."""
    return f"M{left:.3f} {top:.1f}h{width:.3f}v{height}h-{width:.3f}z"


def _days(plan: Plan, calendar: Calendar, scale: float) -> list[tuple[float, str, bool]]:
    """Return each day's position and label, and whether a narrow page must hide that label.

    A closed day takes no room, so a label names the day on which work next starts.
    """
    days: list[tuple[float, str, bool]] = []
    free_from = 0.0
    for count in range((plan.end.date() - plan.start.date()).days + 1):
        worked = max(0, calendar.working_time(start_of(plan.start.date() + timedelta(count))))
        left = worked * scale
        if not days or days[-1][0] + DAY_LABEL <= left <= 100 - DAY_LABEL:
            is_crowded = left < free_from
            if not is_crowded:
                free_from = left + NARROW_DAY_LABEL
            days.append((left, phrases.day(calendar.starting_at(worked)), is_crowded))
    return days
