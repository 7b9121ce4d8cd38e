"""A schedule as records, in the user's names and units, and as CSV, xlsx or JSON."""

import csv
import io
import json
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from pfsp_cli.library.benchmarks import best_known, deviation
from pfsp_cli.problem import Amount, Instance, Schedule
from pfsp_cli.problem.instance import amount
from pfsp_cli.report import escape

XLSX_ROWS = 1_048_575


class Operation(NamedTuple):
    instance: str
    position: int
    job_number: int
    job: str
    machine: str
    start: Amount
    end: Amount
    duration: Amount
    critical: bool


class Machine(NamedTuple):
    instance: str
    machine: str
    load: Amount
    idle: Amount
    """From time 0 to the makespan."""
    utilisation: float
    bottleneck: bool


def size(instance: Instance) -> str:
    jobs, machines = instance.jobs, instance.machines
    return f"{jobs} job{'s' * (jobs > 1)} x {machines} machine{'s' * (machines > 1)}"


def plain(time: Amount) -> str:
    """With no exponent, which str gives a small Decimal."""
    return f"{time:f}" if isinstance(time, Decimal) else str(time)


def summary(schedule: Schedule) -> dict[str, Any]:
    """What `--json` prints."""
    instance, best = schedule.instance, best_known(schedule.instance)
    fields = {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "heuristic": schedule.heuristic,
        "direction": schedule.direction,
        "makespans": dict(schedule.makespans),
        "makespan": schedule.makespan,
        "sequence": [job + 1 for job in schedule.sequence],
        "job_names": [instance.job_names[job] for job in schedule.sequence],
        "lower_bound": instance.lower_bound,
        "best_known": best,
        "deviation": best and deviation(int(schedule.makespan), best),
        "optimal": schedule.optimal,
        "engine": schedule.engine,
        "seconds": schedule.seconds,
    }
    unsolved = (
        () if schedule.heuristic else ("heuristic", "direction", "makespans", "engine", "seconds")
    )
    return {key: value for key, value in fields.items() if key not in unsolved}


def operations(schedule: Schedule) -> Iterator[Operation]:
    instance, critical = schedule.instance, set(schedule.critical_path)
    rows = zip(schedule.sequence, schedule.starts.tolist(), schedule.ends.tolist(), strict=True)
    for k, (job, starts, ends) in enumerate(rows):
        for i, (machine, start, end) in enumerate(
            zip(instance.machine_names, starts, ends, strict=True)
        ):
            start, end, duration = (
                amount(ticks, instance.decimals) for ticks in (start, end, end - start)
            )
            yield Operation(
                instance.name,
                k + 1,
                job + 1,
                instance.job_names[job],
                machine,
                start,
                end,
                duration,
                (k, i) in critical,
            )


def machines(schedule: Schedule) -> Iterator[Machine]:
    instance, span = schedule.instance, int(schedule.ends[-1, -1])
    loads = instance.times.sum(axis=0).tolist()
    most = max(loads)
    for name, load in zip(instance.machine_names, loads, strict=True):
        busy, idle = (amount(ticks, instance.decimals) for ticks in (load, span - load))
        yield Machine(instance.name, name, busy, idle, load / max(span, 1), 0 < load == most)


def to_json(value: object) -> str:
    """JSON on one line. The json module would round a Decimal to a float, or refuse it."""
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{json.dumps(key)}: {to_json(each)}" for key, each in value.items())
            + "}"
        )
    if isinstance(value, list):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return plain(value) if isinstance(value, Decimal) else json.dumps(value)


def _json_file(schedules: Sequence[Schedule]) -> bytes:
    def details(rows: Iterator[Operation] | Iterator[Machine]) -> list[dict[str, Any]]:
        return [dict(zip(row._fields[1:], row[1:], strict=True)) for row in rows]

    objects = [
        summary(each)
        | {"operations": details(operations(each)), "machine_loads": details(machines(each))}
        for each in schedules
    ]
    return (to_json(objects if len(objects) > 1 else objects[0]) + "\n").encode()


def _csv_file(schedules: Sequence[Schedule]) -> bytes:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return escape.spreadsheet(value)
        return plain(value) if isinstance(value, Decimal) else value

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(Operation._fields)
    writer.writerows(map(cell, row) for each in schedules for row in operations(each))
    content = text.getvalue()
    # Excel reads UTF-8 only behind a byte-order mark.
    return content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")


def _xlsx_file(schedules: Sequence[Schedule]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, escape.one_line(value))
        text.data_type = "s"  # else openpyxl takes "=1+1" for a formula
        return text

    for title, fields, rows in (
        ("operations", Operation._fields, operations),
        ("machines", Machine._fields, machines),
    ):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHI":
            sheet.column_dimensions[letter].width = 14
        sheet.append(fields)
        for schedule in schedules:
            for row in rows(schedule):
                sheet.append([cell(value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


WRITERS: dict[str, Callable[[Sequence[Schedule]], bytes]] = {
    ".csv": _csv_file,
    ".xlsx": _xlsx_file,
    ".json": _json_file,
}
