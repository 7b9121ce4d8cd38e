"""The command `pfsp evaluate`, which shows the schedule of a given sequence."""

from typing import Annotated

from pfsp_cli.cli.options import OutputOptions, ProblemOptions, SourceOptions, option
from pfsp_cli.errors import about
from pfsp_cli.formats.sequences import parse_sequence
from pfsp_cli.problem import Schedule

SEQUENCE = option(
    "--sequence",
    "3,1,2",
    "Every job once, by number from 1 or by name. A range such as 1-20 works too.",
    show_default=False,
)


def command(
    sequence: Annotated[str, SEQUENCE],
    problem: ProblemOptions,
    source: SourceOptions,
    outputs: OutputOptions,
) -> None:
    """Show the schedule of a sequence that you give."""
    instances = [reading.instance for reading in source.read()]
    outputs.check(source, instances)
    are_several = len(instances) > 1
    schedules = []
    for instance in instances:
        which = f", {instance.name} (pick one with --instance)" if are_several else ""
        with about(source.file + which):
            jobs = parse_sequence(sequence, instance)
            schedules.append(
                Schedule(instance, jobs, shop=problem.shop, objective=problem.objective)
            )
    with outputs.saving(schedules):
        for schedule in schedules:
            outputs.show(schedule, brief=are_several)
