"""pfsp evaluate"""

from typing import Annotated

from pfsp_cli.cli import options
from pfsp_cli.cli.outputs import Outputs, load
from pfsp_cli.errors import about
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.sequences import parse_sequence
from pfsp_cli.problem import Schedule


def command(
    file: options.File,
    sequence: Annotated[
        str,
        options.option(
            "--sequence",
            "3,1,2",
            "Every job once, by number from 1 or by name.",
            show_default=False,
        ),
    ],
    shop: options.Shop = "buffered",
    objective: options.Objective = "makespan",
    instance: options.Pick = None,
    rows: options.Rows = None,
    ids: options.Ids = None,
    setups: options.Setups = None,
    jobs: options.Jobs = None,
    machines: options.Machines = None,
    due: options.Due = None,
    weight: options.Weight = None,
    release: options.Release = None,
    quantity: options.Quantity = None,
    family: options.Family = None,
    as_json: options.Json = False,
    out: options.OutFile = None,
    gantt: options.Gantt = None,
) -> None:
    """Show the schedule of a sequence that you give."""
    flags = Flags(rows, ids, jobs, machines, due, weight, release, quantity, family, setups)
    instances = [each.instance for each in load(file, instance, flags)]
    outputs = Outputs(as_json, out, gantt)
    outputs.check(file, flags, instances)
    results = []
    for each in instances:
        place = f"{file}, {each.name} (pick one with --instance)" if len(instances) > 1 else file
        with about(place):
            results.append(
                Schedule(each, parse_sequence(sequence, each), shop=shop, objective=objective)
            )
    with outputs.saved(results):
        for schedule in results:
            outputs.show(schedule, brief=len(results) > 1)
