"""How `--steps` records a method's working, and turns it into tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pfsp_cli.display.grids import Grid
from pfsp_cli.errors import note
from pfsp_cli.export.working_tables import completion_table, names_of, remark, working_tables
from pfsp_cli.problem import Schedule
from pfsp_cli.solving.runs import Run
from pfsp_cli.toolkit.working import Step


@dataclass(frozen=True)
class Working:
    """The runs of one solve, and the steps that each direction has recorded."""

    runs: Sequence[Run]
    steps: dict[str, list[Step]] = field(default_factory=dict)

    def recording_runs(self) -> list[Run]:
        """Return the runs, changed to record their steps here. Note a method that has none."""
        method = self.runs[0].method
        if not method.has_steps:
            note(
                f"{method.name} has no steps to show; every variant of NEH has, and so have the "
                "classic rules, such as JOHNSON and CDS"
            )
        return [
            replace(run, record=self.steps.setdefault(run.direction, []).append)
            for run in self.runs
        ]

    def tables(self, schedule: Schedule) -> Iterator[Grid]:
        """Yield the working of each direction, and then the schedule's completion times."""
        is_direct_only = [run.direction for run in self.runs] == ["direct"]
        for run in self.runs:
            steps, problem = self.steps.get(run.direction, []), run.directed_problem
            if steps and not is_direct_only:
                machines = ", ".join(problem.instance.machine_names)
                heading = f"The {run.direction} instance, with the machines {machines}"
                yield Grid(heading, [], [])
            yield from working_tables(problem, steps)
        if is_direct_only:
            yield completion_table(schedule)
            return
        yield remark(_verdict_on_the_inverse(schedule))
        yield completion_table(schedule, "Completion times on the real line")


def _verdict_on_the_inverse(schedule: Schedule) -> str:
    if schedule.direction != "inverse":
        return "The inverse does no better, so the direct sequence stands."
    found = names_of(schedule.instance, schedule.sequence[::-1])
    backward = names_of(schedule.instance, schedule.sequence)
    return f"The inverse gives {found}. Read backward for the real line, that is {backward}."
