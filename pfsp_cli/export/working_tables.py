"""A method's working as tables in the user's names and units, as a textbook would show it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from pfsp_cli.display.grids import Bold, Grid, bold_if
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export import records
from pfsp_cli.problem import Instance, Problem, Schedule
from pfsp_cli.problem.checks import NO_DUE
from pfsp_cli.problem.job_columns import JOB_COLUMNS
from pfsp_cli.problem.units import to_units
from pfsp_cli.toolkit.working import Inserting, JobFigures, Sorting, Step

MOST_ROWS = 20
"""A table, or a sequence in a sentence, has at most this many jobs."""
MOST_MACHINES = 20
MOST_TERMS = 8
"""With more machines than this, a figure is shown without its arithmetic."""
MOST_SORTINGS = 6
"""At most this many sortings are shown before the last one, which has the result."""


def working_tables(problem: Problem, steps: Sequence[Step]) -> Iterator[Grid]:
    """Yield a table for each step that a method recorded on the problem, and say what is cut."""
    sortings = [step for step in steps if isinstance(step, Sorting)]
    insertions = [step for step in steps if isinstance(step, Inserting)]
    yield from (remark(step.premise) for step in sortings if step.premise)
    for step in sortings[:-1][:MOST_SORTINGS]:
        yield _sorting_table(problem, step)
    if (hidden := len(sortings) - 1 - MOST_SORTINGS) > 0:
        yield remark(f"The working is cut short: {hidden} more such tables would follow.")
    yield from (_sorting_table(problem, step) for step in sortings[-1:])
    yield from (_insertion_table(problem, step) for step in insertions)
    if insertions and (left := problem.jobs - 1 - len(insertions)):
        yield remark(f"The working is cut short: {left} more jobs are inserted in the same way.")


def completion_table(schedule: Schedule, title: str = "Completion times") -> Grid:
    """Return the table of when each job is finished on each machine."""
    instance = schedule.instance
    ends = list(zip(schedule.sequence, schedule.ends.tolist(), strict=True))
    rows = [
        [instance.job_names[job], *(_figure(each, 1, instance) for each in times[-MOST_MACHINES:])]
        for job, times in ends[-MOST_ROWS:]
    ]
    machines = instance.machine_names[-MOST_MACHINES:]
    notes = []
    if len(rows) < instance.jobs or len(machines) < instance.machines:
        notes = ["The table is cut short to the last jobs and machines; --out saves every time."]
    return Grid(title, ["job", *machines], rows, notes)


def times_table(instance: Instance) -> Grid:
    """Return the table of the processing times, and of any dates and weights."""
    machines = instance.machine_names[:MOST_MACHINES]
    columns = [each for each in JOB_COLUMNS if instance.values_of(each) is not None]
    rows = [
        [name, *(_figure(each, 1, instance) for each in instance.times[job, :MOST_MACHINES])]
        for job, name in enumerate(instance.job_names[:MOST_ROWS])
    ]
    for column in columns:
        for row, ticks in zip(rows, np.asarray(instance.values_of(column)).tolist(), strict=False):
            amount = to_units(ticks, instance.decimals_of(column))
            row.append("none" if ticks == NO_DUE else format_amount(amount))
    is_cut = len(rows) < instance.jobs or len(machines) < instance.machines
    notes = ["The table is cut short to the first jobs and machines."] if is_cut else []
    return Grid("Processing times", ["job", *machines, *(c.flag for c in columns)], rows, notes)


def machine_table(schedule: Schedule) -> Grid:
    """Return a table of how each machine spends its time."""
    amounts = ["load"]
    if schedule.problem.data.setups is not None:
        amounts.append("setup")
    if schedule.problem.shop.holds_machines:
        amounts.append("blocked")
    amounts.append("idle")
    rows = [
        [
            record.machine,
            *(format_amount(getattr(record, name)) for name in amounts),
            f"{record.utilisation:.1%}",
            Bold("bottleneck" if record.bottleneck else ""),
        ]
        for record in records.machines(schedule)
    ]
    return Grid("", ["machine", *amounts, "utilisation", ""], rows)


def measures_table(schedule: Schedule) -> Grid:
    """Return the table of the flow time and any tardiness, in sum and for each job."""
    fields = records.summary(schedule)
    rows = [
        [label, format_amount(fields[name]), f"{fields[name] / schedule.instance.jobs:.2f}"]
        for name, label in {"flowtime": "flow time", "tardiness": "tardiness"}.items()
        if fields[name] is not None
    ]
    return Grid("", ["measure", "total", "mean"], rows)


def remark(text: str) -> Grid:
    """Return a grid that is only this text."""
    return Grid("", [], [], [text])


def names_of(instance: Instance, sequence: Iterable[int]) -> str:
    """Return the jobs' names in a row, with commas if a name has a space. A long row is cut."""
    names = [instance.job_names[job] for job in sequence]
    separator = ", " if any(" " in name for name in instance.job_names) else " "
    if len(names) > MOST_ROWS:
        names = [*names[:MOST_ROWS], "..."]
    return separator.join(names)


def _sorting_table(problem: Problem, step: Sorting) -> Grid:
    instance = problem.instance
    result = names_of(instance, step.sequence)
    if step.cost is not None:
        result += f", with {problem.objective.name} {_cost(problem, step.cost)}"
    if not step.columns:
        return remark(f"{step.title}: {result}. {step.rule}".strip())
    rows = [
        [instance.job_names[job], *(_worked_out(each, job, instance) for each in step.columns)]
        for job in step.sequence[:MOST_ROWS]
    ]
    notes = [f"{step.rule} That gives {result}."]
    if ties := _tied_jobs(step):
        groups = "; ".join(names_of(instance, jobs) for jobs in ties)
        notes.append(f"These jobs tie, and keep their order in the file: {groups}.")
    if len(rows) < instance.jobs:
        notes.append(f"The table is cut short to the first {len(rows)} jobs.")
    return Grid(step.title, ["job", *(each.label for each in step.columns)], rows, notes)


def _worked_out(figures: JobFigures, job: int, instance: Instance) -> str:
    """Return a job's figure, behind its arithmetic if that is short and more than one number."""
    result = _figure(figures.values[job], figures.time_power, instance)
    if not figures.arithmetic or instance.machines > MOST_TERMS:
        return result
    arithmetic = figures.arithmetic([_figure(time, 1, instance) for time in instance.times[job]])
    return result if arithmetic == result else f"{arithmetic} = {result}"


def _tied_jobs(step: Sorting) -> list[list[int]]:
    """Return the groups of jobs in the table between which the rule itself does not decide."""
    if not step.keys:
        return []
    jobs = step.sequence[:MOST_ROWS].tolist()
    groups = [list(each) for _, each in groupby(jobs, lambda job: [key[job] for key in step.keys])]
    return [group for group in groups if len(group) > 1]


def _insertion_table(problem: Problem, step: Inserting) -> Grid:
    """Return a table with a row for each position at which one job was tried.

    Only the cheapest trials have a score, as the score serves to break their tie.
    """
    instance, trials, tie = problem.instance, step.trials, step.tie
    cheapest = np.flatnonzero(trials.costs == trials.costs.min()).tolist()
    header = ["trial", problem.objective.name]
    score_at = {}
    if trials.scores is not None:
        header.append(tie.score)
        scores = (_figure(each, tie.score_time_power, instance) for each in trials.scores)
        score_at = dict(zip(cheapest, scores, strict=True))
    rows = []
    for position, cost in enumerate(trials.costs.tolist()):
        is_kept = position == trials.position
        row = [names_of(instance, np.insert(trials.sequence, position, trials.job))]
        row.append(bold_if(is_kept, _cost(problem, cost)))
        row += [score_at.get(position, "")] if score_at else []
        row.append(bold_if(True, "kept") if is_kept else "tied" if position in cheapest else "")
        rows.append(row)
    name = instance.job_names[trials.job]
    title = f"Insert job {name}" if name.isdecimal() else f"Insert {name}"
    return Grid(title, [*header, ""], rows, _how_the_tie_was_broken(step, len(cheapest)))


def _how_the_tie_was_broken(step: Inserting, cheapest: int) -> list[str]:
    if cheapest == 1:
        return []
    remaining, tie = len(step.trials.tied), step.tie
    sentences = [f"{cheapest} trials tie."]
    if step.trials.scores is not None:
        who = "One has" if remaining == 1 else f"{remaining} of them have"
        sentences.append(f"{who} {tie.least_score}.")
    if remaining > 1:
        sentences.append(f"The rule keeps {tie.side}.")
    return [" ".join(sentences)]


def _cost(problem: Problem, ticks: int) -> str:
    return format_amount(problem.value_in_units(ticks))


def _figure(value: Any, time_power: int, instance: Instance) -> str:
    """Return a figure in the user's units: exactly if it is whole ticks, and else to 4 decimals.

    `time_power` is 1 for a time, 0 for a plain number, and -1 for a number over a time.
    """
    if isinstance(value, float | np.floating):
        return f"{value / 10.0 ** (instance.decimals * time_power):.4f}"
    if not time_power:
        return str(value)
    return "none" if value == NO_DUE else format_amount(instance.time_in_units(value))
