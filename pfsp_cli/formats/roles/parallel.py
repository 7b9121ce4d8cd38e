"""Refusing parallel machines, which would otherwise be read as machines in a row."""

from collections.abc import Iterable, Mapping, Sequence

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.roles.fields import Field, Role


def is_constant_within_jobs(jobs: Iterable[Mapping[str, Row]], column: int) -> bool:
    """Return whether each job of a long table has one value in all its rows of that column."""
    return all(len({row.cell(column) for row in visits.values()}) == 1 for visits in jobs)


def refuse_shared_steps(
    operations: Mapping[str, Mapping[str, Row]], column: int, heading: str
) -> None:
    """Refuse a long table in which a job has two machines at one step.

    A word under a heading such as "Operation" may only be a kind of work, so it gets a note.

    Args:
        operations: Each job's row for each machine.
        column: The column that may hold the steps.
        heading: That column's heading.
    """
    is_stage = labels.heads_stages(heading)
    if is_constant_within_jobs(operations.values(), column):
        values = {row.cell(column) for visits in operations.values() for row in visits.values()}
        could_be_one_step = len(values) == 1 and (is_stage or not any(map(is_number, values)))
        if not could_be_one_step:
            return  # The column tells of whole jobs, as a position in the sequence does.
    for job, visits in operations.items():
        machine_at: dict[str, str] = {}
        for machine, row in visits.items():
            step = row.cell(column)
            other = machine_at.setdefault(step, machine)
            if other == machine or not step:
                continue
            pair = f"{excerpt(other)} and {excerpt(machine)}"
            if is_stage or is_number(step):
                raise _shared_step(row, f"{pair} share a step of job {excerpt(job)}")
            note(
                f"took {pair} for machines in a row, although both do {excerpt(step)}; if they "
                "work in parallel, name only one of them in --machines"
            )
            return


def refuse_repeated_stages(columns: Sequence[Field]) -> None:
    """Refuse a table with a row for each machine, if a column puts two machines at one stage."""
    naming = [each for each in columns if each.role == Role.JOB or labels.heads_names(each.heading)]
    for stages in columns:
        names = [each for each in naming if each is not stages]
        if not names or not labels.heads_stages(stages.heading):
            continue
        machine_at: dict[str, str] = {}
        for row, stage, machine in zip(stages.rows, stages.cells, names[0].cells, strict=True):
            other = machine_at.setdefault(stage, machine)
            if stage and other != machine:
                raise _shared_step(row, f"{excerpt(other)} and {excerpt(machine)} share a step")


def _shared_step(row: Row, finding: str) -> InputError:
    return InputError(
        f"{row}: {finding}, so they are parallel machines; pfsp schedules one machine a step, so "
        "give the route with --machines"
    )
