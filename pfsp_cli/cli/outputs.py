"""What `solve` and `evaluate` share: reading the instances, and showing and saving schedules."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from rich.table import Table
from rich.text import Text

from pfsp_cli.cli.terminal import out, show, tell
from pfsp_cli.display.escape import one_line
from pfsp_cli.display.grids import Bold, Grid
from pfsp_cli.display.matplotlib_loader import load_matplotlib
from pfsp_cli.errors import InputError, note
from pfsp_cli.export import records, writers
from pfsp_cli.export.records import plain
from pfsp_cli.files import check_writable, write_whole
from pfsp_cli.formats.reader import read, read_all
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.problem import Instance, Schedule

CHARTS = ".png", ".svg", ".pdf"


def load(file: str, pick: str | None, rows: str | None, ids: bool | None) -> list[Instance]:
    if pick is None:
        return read_all(file, rows=rows, ids=ids)
    return [read(file, instance=pick, rows=rows, ids=ids)]


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    table: Path | None
    chart: Path | None

    def check(self, file: str, instances: Sequence[Instance]) -> None:
        """Refuse, before any solving, what could not be saved after it."""
        for path, kinds in ((self.table, list(writers.WRITERS)), (self.chart, list(CHARTS))):
            if path:
                check_writable(path, [Path("/dev/stdin" if file == "-" else file)])
                if path.suffix.lower() not in kinds:
                    raise InputError(f"{path}: the name must end in one of {', '.join(kinds)}")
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
        if (summary["deviation"] or 0) < 0:
            note(f"{schedule.makespan} beats the best known value of {summary['best_known']}")
        if self.as_json:
            out.out(writers.to_json(summary))
            return
        _show_summary(schedule, summary["best_known"], summary["deviation"])
        if not brief:
            _show_machines(schedule)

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


def _show_summary(schedule: Schedule, best: int | None, deviation: float | None) -> None:
    instance, known = schedule.instance, recognise(schedule.instance)
    alias = f" (this is {known.name})" if known and known.name != instance.name else ""
    out.print(
        Text.assemble((one_line(instance.name), "bold"), f"{alias}: {records.size(instance)}")
    )
    lines: dict[str, str | Text] = {}
    if schedule.heuristic:
        lines["heuristic"] = f"{schedule.heuristic} ({schedule.engine}, {schedule.seconds:.3f} s)"
    if list(schedule.makespans) != ["direct"]:
        lines |= {direction: plain(value) for direction, value in schedule.makespans.items()}
    remarks = [str(schedule.direction)] if len(schedule.makespans) > 1 else []
    remarks += ["proven optimal"] if schedule.optimal else []
    remark = f" ({', '.join(remarks)})" if remarks else ""
    lines["makespan"] = Text.assemble((plain(schedule.makespan), "bold green"), remark)
    open_gap = "" if schedule.optimal else f" (gap {gap(schedule):.2f}%)"
    lines["lower bound"] = f"{plain(instance.lower_bound)}{open_gap}"
    if best:
        lines["best known"] = f"{best} (deviation {deviation:.2f}%)"
    numbers = [str(job + 1) for job in schedule.sequence]
    names = [instance.job_names[job] for job in schedule.sequence]
    lines["sequence"] = " ".join(numbers)
    if names != numbers:
        lines["by name"] = one_line(", ".join(names))
    for label, value in lines.items():
        line = Table.grid()
        line.add_column(width=13, style="dim")
        line.add_column(overflow="fold")
        line.add_row(label, value)
        # In a pipe, a line stays a line.
        out.print(line if out.is_terminal else f"{label:13}{value}", soft_wrap=not out.is_terminal)
    out.print()


def gap(schedule: Schedule) -> float:
    """How far the makespan is above the lower bound, in percent."""
    bound = schedule.instance.lower_bound
    return float(100 * (schedule.makespan - bound) / bound) if bound else 0.0


def _show_machines(schedule: Schedule) -> None:
    rows = [
        [
            each.machine,
            plain(each.load),
            plain(each.idle),
            f"{each.utilisation:.1%}",
            Bold("bottleneck" * each.bottleneck),
        ]
        for each in records.machines(schedule)
    ]
    show(Grid("", ["machine", "load", "idle", "utilisation", ""], rows))
