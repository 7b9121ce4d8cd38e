"""How the terminal shows a schedule."""

from typing import Any

from rich.table import Table
from rich.text import Text

from pfsp_cli.cli.terminal import longest_word, out
from pfsp_cli.display.escape import one_line
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export import records
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.methods.proofs import FEW_JOBS
from pfsp_cli.problem import Instance, Schedule

LABEL_WIDTH = 13
NAMED_LATE_JOBS = 20
"""The summary names at most this many late jobs. The output files have them all."""
WIDEST_GAP = 100
"""A gap of more percent than this only says that the bound is weak, and is not shown."""


def show_title(instance: Instance, description: str) -> None:
    """Print an instance's name, the benchmark that it equals if any, and the description."""
    known = recognise(instance)
    alias = f" (this is {known.name})" if known and known.name != instance.name else ""
    name = Text(one_line(instance.name), "bold")
    out.print(Text.assemble(name, f"{alias}: {description}"), soft_wrap=True)


def show_summary(schedule: Schedule, fields: dict[str, Any]) -> None:
    """Print a schedule's value, bounds and sequence. `fields` are what --json would print."""
    show_title(schedule.instance, records.title(schedule))
    width = max(LABEL_WIDTH, len(schedule.objective) + 2)
    for label, value in _summary_lines(schedule, fields).items():
        _show_line(label, value, width)
    out.print()


def show_part(schedule: Schedule) -> None:
    """Print the value of a partial sequence. A bound or a job's number would mislead there."""
    instance = schedule.instance
    out.print(one_line(f"{instance.name}: {records.title(schedule)}"), soft_wrap=True)
    width = max(LABEL_WIDTH, len(schedule.objective) + 2)
    _show_line(schedule.objective, Text(format_amount(schedule.value), "bold green"), width)
    _show_line("sequence", one_line(", ".join(instance.job_names)), width)


def _show_line(label: str, value: str | Text, label_width: int) -> None:
    """Print a value beside its label, or below it if a number would have to be folded there."""
    if not out.is_terminal:  # In a pipe, a long sequence must stay on one line.
        out.print(f"{label:{label_width}}{value}", soft_wrap=True)
    elif label_width + longest_word(str(value)) > out.width:
        out.print(label, style="dim")
        out.print(value)
    else:
        line = Table.grid()
        line.add_column(width=label_width, style="dim")
        line.add_column(overflow="fold")
        line.add_row(label, value)
        out.print(line)


def _summary_lines(schedule: Schedule, fields: dict[str, Any]) -> dict[str, str | Text]:
    """Return the lines of the summary by their labels, in order."""
    lines: dict[str, str | Text] = {}
    if schedule.heuristic:
        lines["heuristic"] = f"{schedule.heuristic} ({schedule.engine}, {schedule.seconds:.3f} s)"
    if list(schedule.values) != ["direct"]:
        lines |= {direction: format_amount(value) for direction, value in schedule.values.items()}
    lines[schedule.objective] = _value_with_remarks(schedule)
    gap = _gap(schedule)
    lines["lower bound"] = format_amount(schedule.bound) + (gap and f" ({gap})")
    if (best := fields["best_known"]) is not None:
        lines["best known"] = f"{best} (deviation {fields['deviation']:.2f}%)" if best else "0"
    lines.setdefault("makespan", format_amount(schedule.makespan) + _second_standing(schedule))
    if schedule.instance.due is not None:
        lines["late jobs"] = _late_jobs(schedule)
    numbers = [str(number) for number in fields["sequence"]]
    lines["sequence"] = " ".join(numbers)
    if fields["job_names"] != numbers:
        lines["by name"] = one_line(", ".join(fields["job_names"]))
    return lines


def _value_with_remarks(schedule: Schedule) -> Text:
    remarks = []
    if len(schedule.values) > 1:
        remarks.append(str(schedule.direction))
    if schedule.optimal:
        remarks.append("proven optimal")
    value = Text(format_amount(schedule.value), "bold green")
    return Text.assemble(value, f" ({', '.join(remarks)})" if remarks else "")


def _second_standing(schedule: Schedule) -> str:
    """Return the remark on a makespan that was the second objective, or "" on any other."""
    if not schedule.then:
        return ""
    return f" (second objective, {'proven optimal' if schedule.then_proven else 'not proven'})"


def standing(schedule: Schedule) -> str:
    """Return a schedule's value and gap in a few words, for the progress line of a search."""
    gap = _gap(schedule)
    return f"{schedule.objective} {format_amount(schedule.value)}" + (gap and f", {gap}")


def _gap(schedule: Schedule) -> str:
    """Return how far the value is above the bound, as "gap 0.63%", or "" if that says nothing."""
    value, bound = schedule.value, schedule.bound
    if not 0 < bound < value:
        return ""
    percent = 100 * (value - bound) / bound
    return f"gap {percent:.2f}%" if percent <= WIDEST_GAP else ""


def _late_jobs(schedule: Schedule) -> str:
    """Return how many jobs are late, and by how much the first of them are."""
    instance = schedule.instance
    late = []
    for job, ticks in records.lateness(schedule).items():
        if ticks > 0:
            name = instance.job_names[job]
            label = f"job {name}" if name.isdecimal() else name
            late.append(f"{label} by {format_amount(instance.time_in_units(ticks))}")
    if not late:
        return "none"
    named = late if len(late) <= NAMED_LATE_JOBS else [*late[:NAMED_LATE_JOBS], "..."]
    return one_line(f"{len(late)} of {instance.jobs}: {', '.join(named)}")


def advice(schedule: Schedule, was_timed: bool) -> str | None:
    """Return what to try after the default method, unless its result is optimal or plain."""
    if schedule.optimal or schedule.problem.data.is_plain:
        return None
    if not was_timed:
        if not schedule.problem.data.is_compiled:
            return None
        return "this is a quick rule's schedule; --time-limit 5 searches for a better one"
    proof = "; --heuristic EXACT seeks a proof" if schedule.instance.jobs <= FEW_JOBS else ""
    return f"not proven optimal, but the bound may be far below the optimum{proof}"
