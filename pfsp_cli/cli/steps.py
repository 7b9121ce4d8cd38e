"""How `solve --steps` records a method's working, and shows it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pfsp_cli.cli.terminal import out, show
from pfsp_cli.display.escape import one_line
from pfsp_cli.errors import note
from pfsp_cli.export.working_tables import completion_table, names_of, working_tables
from pfsp_cli.problem import Schedule
from pfsp_cli.solving.runs import Run
from pfsp_cli.toolkit.working import Step

COMPLETIONS = "Completion times"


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
                f"{method.name} has no steps to show; every variant of NEH has, and so have "
                "JOHNSON, PALMER, CDS, GUPTA and RA"
            )
        return [
            replace(run, record=self.steps.setdefault(run.direction, []).append)
            for run in self.runs
        ]

    def show(self, schedule: Schedule) -> None:
        """Print the working of each direction, and then the schedule's completion times."""
        for run in self.runs:
            steps, problem = self.steps[run.direction], run.directed_problem
            if steps and list(self.steps) != ["direct"]:
                machines = ", ".join(problem.instance.machine_names)
                heading = f"The {run.direction} instance, with the machines {machines}"
                out.print(one_line(heading), style="bold underline", end="\n\n")
            for table in working_tables(problem, steps):
                show(table)
        if schedule.direction == "inverse":
            found = names_of(schedule.instance, schedule.sequence[::-1])
            backward = names_of(schedule.instance, schedule.sequence)
            text = (
                f"The inverse gives {found}. Read backward for the real line, that is {backward}."
            )
            out.print(one_line(text), end="\n\n", soft_wrap=not out.is_terminal)
        elif "inverse" in self.steps:
            out.print("The inverse does no better, so the direct sequence stands.", end="\n\n")
        title = COMPLETIONS if list(self.steps) == ["direct"] else f"{COMPLETIONS} on the real line"
        show(completion_table(schedule, title))
