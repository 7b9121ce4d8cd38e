"""Refusing parallel machines, which would otherwise be read as machines in a row."""

from collections.abc import Iterable, Mapping, Sequence

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import Row, counts_up, is_number
from pfsp_cli.formats.roles.fields import Field, Role
from pfsp_cli.formats.words.labels import Label


def refuse_machine_counts(place: str, counts: Sequence[str]) -> None:
    """Refuse the cells under a label such as "Machines", if they give a stage several machines.

    One number alone counts the stages, and 1, 2, 3, ... only names them, so those pass.
    """
    if len(counts) > 1 and not set(counts) <= {"", "1"} and not counts_up(counts):
        raise InputError(
            f"{place} counts parallel machines; pfsp schedules one machine a stage, so delete it "
            "if that is what you want"
        )


def is_constant_within_jobs(jobs: Iterable[Mapping[str, Row]], column: int) -> bool:
    """Return whether each job of a long table has one value in all its rows of that column."""
    return all(len({row.cell(column) for row in visits.values()}) == 1 for visits in jobs)


def refuse_shared_steps(
    visits_of_job: Mapping[str, Mapping[str, Row]], column: int, label: Label
) -> None:
    """Refuse a long table in which a job has two machines at one step.

    A word under a heading such as "Operation" may only be a kind of work, so it gets a note.

    Args:
        visits_of_job: Each job's row for each machine.
        column: The column that may hold the steps.
        label: That column's heading.
    """
    is_stage = label.surely_heads_steps
    if is_constant_within_jobs(visits_of_job.values(), column):
        values = {row.cell(column) for visits in visits_of_job.values() for row in visits.values()}
        # One value in all rows, such as "Drill" or stage 1, may put all machines at one step.
        could_be_one_step = len(values) == 1 and (is_stage or not any(map(is_number, values)))
        if not could_be_one_step:
            return  # The column tells of whole jobs, as a position in the sequence does.
    for job, visits in visits_of_job.items():
        machine_at: dict[str, str] = {}
        for machine, row in visits.items():
            step = row.cell(column)
            other = machine_at.setdefault(step, machine)
            if other == machine or not step:
                continue
            pair = f"{excerpt(other)} and {excerpt(machine)}"
            if is_stage or is_number(step):
                raise _shared_step_error(row, f"{pair} share a step of job {excerpt(job)}")
            note(
                f"took {pair} for machines in a row, although both do {excerpt(step)}; if they "
                "work in parallel, name only one of them in --machines"
            )
            return


def refuse_repeated_stages(columns: Sequence[Field]) -> None:
    """Refuse a table with a row for each machine, if a column puts two machines at one stage.

    Under "Stage,Machine,J1", the rows "1,Saw A,4" and "1,Saw B,5" do that.
    """
    naming = [each for each in columns if each.role == Role.JOB or each.label.heads_names]
    for stages in columns:
        names = [each for each in naming if each is not stages]
        if not names or not stages.label.surely_heads_steps:
            continue
        machine_at: dict[str, str] = {}
        for row, stage, machine in zip(stages.rows, stages.cells, names[0].cells, strict=True):
            other = machine_at.setdefault(stage, machine)
            if stage and other != machine:
                raise _shared_step_error(
                    row, f"{excerpt(other)} and {excerpt(machine)} share a step"
                )


def _shared_step_error(row: Row, finding: str) -> InputError:
    return InputError(
        f"{row}: {finding}, so they are parallel machines; pfsp schedules one machine a step, so "
        "give the route with --machines"
    )
