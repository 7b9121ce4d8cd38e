"""Where `solve` and `evaluate` send their schedules: the terminal, a table and a chart."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pfsp_cli.cli.source import Source
from pfsp_cli.cli.summary import show_summary
from pfsp_cli.cli.terminal import out, show, tell
from pfsp_cli.errors import InputError, note
from pfsp_cli.export import records, writers
from pfsp_cli.export.working_tables import machine_table
from pfsp_cli.files import write_whole
from pfsp_cli.problem import Instance, Schedule

CHART_SUFFIXES = ".png", ".svg", ".pdf"


@dataclass(frozen=True)
class Outputs:
    """The outputs that the user has asked for.

    Attributes:
        as_json: Whether stdout gets JSON in place of a summary for people.
        table: The file for the table of operations, if any.
        chart: The file for the Gantt chart, if any.
    """

    as_json: bool
    table: Path | None
    chart: Path | None

    def check(self, source: Source, instances: Sequence[Instance]) -> None:
        """Refuse, before any solving, what could not be saved after it."""
        if self.table:
            source.check_output(self.table, writers.WRITERS)
            rows = sum(instance.times.size for instance in instances)
            if self.table.suffix.lower() == ".xlsx" and rows > writers.XLSX_ROWS:
                raise InputError(f"{rows:,} operations do not fit on a sheet; write a .csv file")
        if self.chart:
            source.check_picture(self.chart, CHART_SUFFIXES, len(instances))

    def check_steps(self) -> None:
        """Refuse `--steps` if stdout is for JSON."""
        if self.as_json:
            raise InputError(
                "--steps is for people to read; leave out --json, or use --out FILE.json"
            )

    def show(self, schedule: Schedule, brief: bool) -> None:
        """Print a schedule. With `brief`, the table of the machines is left out."""
        summary = records.summary(schedule)
        if schedule.value < (summary["best_known"] or 0):
            note(f"{schedule.value} beats the best known value of {summary['best_known']}")
        if self.as_json:
            out.out(writers.to_json(summary))
            return
        show_summary(schedule, summary)
        if not brief:
            show(machine_table(schedule))

    @property
    def are_wanted(self) -> bool:
        """Whether there is a file to write, or somebody still reads stdout."""
        return bool(self.table or self.chart or not out.quiet)

    @contextmanager
    def saving(self, schedules: Sequence[Schedule]) -> Iterator[None]:
        """Write the files, run the block even if that fails, and then name the written files.

        The block prints the schedules. It comes second because a pager could hold it up.
        """
        try:
            written = self._write(schedules) if schedules else []
        finally:
            yield
        for path in written:
            tell("wrote", str(path))

    def _write(self, schedules: Sequence[Schedule]) -> list[Path]:
        if self.table:
            writer = writers.WRITERS[self.table.suffix.lower()]
            write_whole(self.table, writer(schedules))
        if self.chart:
            from pfsp_cli.export import gantt

            file_type = self.chart.suffix.lower().removeprefix(".")
            write_whole(self.chart, gantt.chart(schedules[0], file_type))
        return [path for path in (self.table, self.chart) if path]
