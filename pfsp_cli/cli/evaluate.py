"""The command `pfsp evaluate`, which shows the schedule of a given sequence."""

from dataclasses import replace
from typing import Annotated

from pfsp_cli.cli.options import (
    OutputOptions,
    ProblemNames,
    ProblemOptions,
    SourceOptions,
    option,
    switch,
)
from pfsp_cli.cli.summary import show_part
from pfsp_cli.cli.terminal import show
from pfsp_cli.errors import InputError, about
from pfsp_cli.export.working_tables import completion_table
from pfsp_cli.formats.sequences import parse_partial_sequence, parse_sequence
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.instance import part_of

SEQUENCE = option(
    "--sequence",
    "3,1,2",
    "Every job once, by number from 1 or by name. A range such as 1-20 works too.",
    show_default=False,
)
STEPS = switch("--steps", "Show when each job is finished on each machine.")
PARTIAL = switch("--partial", "Take only some of the jobs, as a trial of NEH does.")


def command(
    sequence: Annotated[str, SEQUENCE],
    problem: ProblemOptions,
    source: SourceOptions,
    outputs: OutputOptions,
    steps: Annotated[bool, STEPS] = False,
    partial: Annotated[bool, PARTIAL] = False,
) -> None:
    """Show the schedule of a sequence that you give."""
    if steps:
        outputs.check_steps()
    if partial and (outputs.as_json or outputs.table):
        raise InputError("--json and --out need every job; leave out --partial, or use --steps")
    instances = [reading.instance for reading in source.read()]
    outputs.check(source, instances)
    are_several = len(instances) > 1
    schedules = []
    for instance in instances:
        which = f", {instance.name} (pick one with --instance)" if are_several else ""
        with about(source.file + which):
            schedules.append(_schedule_of(sequence, instance, problem, partial))
    with outputs.saving(schedules):
        for schedule in schedules:
            if steps:
                show(completion_table(schedule))
            if partial:
                show_part(schedule)
            else:
                outputs.show(schedule, brief=are_several)


def _schedule_of(text: str, instance: Instance, problem: ProblemNames, partial: bool) -> Schedule:
    if partial:
        part = part_of(instance, parse_partial_sequence(text, instance))
        instance = replace(part, name=f"part of {instance.name}")
        jobs = tuple(range(part.jobs))
    else:
        jobs = parse_sequence(text, instance)
    return Schedule(instance, jobs, shop=problem.shop, objective=problem.objective)
