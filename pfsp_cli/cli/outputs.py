"""What the commands share: reading the instances, and showing and saving schedules."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pfsp_cli.cli.summary import show_machines, show_summary
from pfsp_cli.cli.terminal import out, tell
from pfsp_cli.display.matplotlib_loader import load_matplotlib
from pfsp_cli.errors import InputError, note
from pfsp_cli.export import records, writers
from pfsp_cli.files import check_writable, write_whole
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.reader import pick, readings
from pfsp_cli.formats.reading import Reading
from pfsp_cli.problem import Instance, Schedule

CHARTS = ".png", ".svg", ".pdf"


def load(file: str, wanted: str | None, flags: Flags) -> list[Reading]:
    found = readings(file, flags)
    return found if wanted is None else [pick(found, wanted, file)]


def check_output(path: Path, kinds: Iterable[str], file: str, flags: Flags) -> None:
    inputs = "/dev/stdin" if file == "-" else file, flags.setups or file
    check_writable(path, map(Path, inputs))
    if path.suffix.lower() not in kinds:
        raise InputError(f"{path}: the name must end in one of {', '.join(kinds)}")


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    table: Path | None
    chart: Path | None

    def check(self, file: str, flags: Flags, instances: Sequence[Instance]) -> None:
        """Refuse, before any solving, what could not be saved after it."""
        for path, kinds in ((self.table, writers.WRITERS), (self.chart, CHARTS)):
            if path:
                check_output(path, kinds, file, flags)
        if self.chart and len(instances) > 1:
            raise InputError(
                f"{file} holds {len(instances)} instances; pick one to draw with --instance"
            )
        if self.chart:
            load_matplotlib()
        rows = sum(instance.times.size for instance in instances)
        if self.table and self.table.suffix.lower() == ".xlsx" and rows > writers.XLSX_ROWS:
            raise InputError(f"{rows:,} operations do not fit on a sheet; write a .csv file")

    def show(self, schedule: Schedule, brief: bool) -> None:
        summary = records.summary(schedule)
        if schedule.value < (summary["best_known"] or 0):
            note(f"{schedule.value} beats the best known value of {summary['best_known']}")
        if self.as_json:
            out.out(writers.to_json(summary))
            return
        show_summary(schedule, summary)
        if not brief:
            show_machines(schedule)

    @property
    def wanted(self) -> bool:
        """False once nobody reads the output, unless there are files to write."""
        return bool(self.table or self.chart or not out.quiet)

    @contextmanager
    def saved(self, results: Sequence[Schedule]) -> Iterator[None]:
        """Write the files before what is printed within, which a pager could hold up."""
        try:
            written = self._write(results) if results else []
        finally:
            yield
        for path in written:
            tell("wrote", str(path))

    def _write(self, results: Sequence[Schedule]) -> list[Path]:
        if self.table:
            write_whole(self.table, writers.WRITERS[self.table.suffix.lower()](results))
        if self.chart:
            from pfsp_cli.export import gantt

            write_whole(self.chart, gantt.chart(results[0], self.chart.suffix.lower()[1:]))
        return [path for path in (self.table, self.chart) if path]
