"""What a `Schedule` gives a notebook: a DataFrame, a chart and a short table."""

from decimal import Decimal
from html import escape
from typing import TYPE_CHECKING

from pfsp_cli.display.wording import format_amount
from pfsp_cli.errors import some
from pfsp_cli.export import records
from pfsp_cli.problem import Schedule

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_NAMES = 30
"""The short table names at most this many jobs of the sequence."""


def frame(schedule: Schedule) -> "pd.DataFrame":
    """Return the schedule's operations, with a float for each decimal time and NaN for none."""
    import pandas as pd

    rows = [
        [float(each) if isinstance(each, Decimal) else each for each in operation]
        for operation in records.operations(schedule)
    ]
    table = pd.DataFrame(rows, columns=records.Operation._fields)
    for name in "due", "lateness":
        table[name] = pd.to_numeric(table[name])
    return table


def figure(schedule: Schedule) -> "Figure":
    """Return the schedule's Gantt chart."""
    from pfsp_cli.export.gantt import chart_figure

    return chart_figure(schedule)


def short_html(schedule: Schedule) -> str:
    """Return a table of the schedule's value and sequence, in which every name is escaped."""
    instance = schedule.instance
    remark = (
        "proven optimal" if schedule.optimal else f"lower bound {format_amount(schedule.bound)}"
    )
    rows = {"heuristic": schedule.heuristic} if schedule.heuristic else {}
    rows[schedule.objective] = f"{format_amount(schedule.value)} ({remark})"
    rows.setdefault("makespan", format_amount(schedule.makespan))
    if lateness := records.lateness(schedule):
        rows["late jobs"] = f"{sum(ticks > 0 for ticks in lateness.values())} of {instance.jobs}"
    rows["sequence"] = some([instance.job_names[job] for job in schedule.sequence], MOST_NAMES)
    left = 'style="text-align: left"'
    body = "".join(
        f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(text)}</td></tr>"
        for label, text in rows.items()
    )
    caption = escape(f"{instance.name}: {records.title(schedule)}")
    # These two classes keep Jupyter from reading a name between dollar signs as a formula.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{caption}</caption>{body}</table>'
    )
