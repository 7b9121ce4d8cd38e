"""A schedule on the terminal."""

from typing import Any

from rich.table import Table
from rich.text import Text

from pfsp_cli.cli.terminal import out, show
from pfsp_cli.display.escape import one_line
from pfsp_cli.display.grids import Bold, Grid
from pfsp_cli.export import records
from pfsp_cli.export.records import plain
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.methods.proofs import FEW_JOBS
from pfsp_cli.problem import Schedule
from pfsp_cli.problem.units import to_units

LABEL_WIDTH = 13
LATE_JOBS = 20
"""How many are named. The files have them all."""


def show_summary(schedule: Schedule, fields: dict[str, Any]) -> None:
    """`fields` are those of `--json`."""
    instance, known = schedule.instance, recognise(schedule.instance)
    alias = f" (this is {known.name})" if known and known.name != instance.name else ""
    name = one_line(instance.name), "bold"
    out.print(Text.assemble(name, f"{alias}: {records.title(schedule)}"), soft_wrap=True)
    lines = _lines(schedule, fields)
    width = max(LABEL_WIDTH, len(schedule.objective) + 2)
    for label, value in lines.items():
        line = Table.grid()
        line.add_column(width=width, style="dim")
        line.add_column(overflow="fold")
        line.add_row(label, value)
        # In a pipe, a line stays a line.
        out.print(
            line if out.is_terminal else f"{label:{width}}{value}", soft_wrap=not out.is_terminal
        )
    out.print()


def _lines(schedule: Schedule, fields: dict[str, Any]) -> dict[str, str | Text]:
    lines: dict[str, str | Text] = {}
    if schedule.heuristic:
        lines["heuristic"] = f"{schedule.heuristic} ({schedule.engine}, {schedule.seconds:.3f} s)"
    if list(schedule.values) != ["direct"]:
        lines |= {direction: plain(value) for direction, value in schedule.values.items()}
    remarks = [str(schedule.direction)] if len(schedule.values) > 1 else []
    remarks += ["proven optimal"] if schedule.optimal else []
    remark = f" ({', '.join(remarks)})" if remarks else ""
    lines[schedule.objective] = Text.assemble((plain(schedule.value), "bold green"), remark)
    lines["lower bound"] = plain(schedule.bound) + _gap(schedule, " (gap {:.2f}%)")
    if (best := fields["best_known"]) is not None:
        lines["best known"] = f"{best} (deviation {fields['deviation']:.2f}%)" if best else "0"
    lines.setdefault("makespan", plain(schedule.makespan))
    if schedule.instance.due is not None:
        lines["late jobs"] = _late_jobs(schedule)
    numbers = [str(number) for number in fields["sequence"]]
    lines["sequence"] = " ".join(numbers)
    if fields["job_names"] != numbers:
        lines["by name"] = one_line(", ".join(fields["job_names"]))
    return lines


def standing(schedule: Schedule) -> str:
    """For the live line."""
    return f"{schedule.objective} {plain(schedule.value)}{_gap(schedule, ', gap {:.2f}%')}"


def _gap(schedule: Schedule, pattern: str) -> str:
    """How far the value is above the bound, in percent; nothing where that says nothing.

    A value of over twice the bound only shows that the bound is weak.
    """
    value, bound = schedule.value, schedule.bound
    return pattern.format(100 * (value - bound) / bound) if 0 < bound < value <= 2 * bound else ""


def _late_jobs(schedule: Schedule) -> str:
    instance = schedule.instance
    late = [
        f"{_job(instance.job_names[job])} by {plain(to_units(ticks, instance.decimals))}"
        for job, ticks in records.lateness(schedule).items()
        if ticks > 0
    ]
    named = ", ".join([*late[:LATE_JOBS], "..."] if len(late) > LATE_JOBS else late)
    return one_line(f"{len(late)} of {instance.jobs}: {named}") if late else "none"


def _job(name: str) -> str:
    return f"job {name}" if name.isdecimal() else name


def advice(schedule: Schedule, timed: bool) -> str | None:
    """What to try next, after the default method on a problem whose bounds are weak."""
    if schedule.optimal or schedule.problem.data.is_plain:
        return None
    if not timed:
        return "this is a quick rule's schedule; --time-limit 5 searches for a better one"
    proof = "; --heuristic EXACT seeks a proof" if schedule.instance.jobs <= FEW_JOBS else ""
    return f"not proven optimal, but the bound may be far below the optimum{proof}"


def show_machines(schedule: Schedule) -> None:
    problem = schedule.problem
    wanted = {"setup": problem.data.setups is not None, "blocked": problem.shop.holds_machines}
    amounts = ["load", *(name for name in wanted if wanted[name]), "idle"]
    rows = [
        [
            each.machine,
            *(plain(getattr(each, name)) for name in amounts),
            f"{each.utilisation:.1%}",
            Bold("bottleneck" * each.bottleneck),
        ]
        for each in records.machines(schedule)
    ]
    show(Grid("", ["machine", *amounts, "utilisation", ""], rows))
