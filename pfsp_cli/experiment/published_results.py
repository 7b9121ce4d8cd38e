"""Reading a table of published results, whose rows are size groups or instances."""

import re
from pathlib import Path

from pfsp_cli.errors import InputError, about, excerpt
from pfsp_cli.experiment.design import PublishedColumn
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.amounts import BLANKS, NumberStyle, decimal_marks, readings
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.problem import Problem

SIZE = re.compile(r"(\d+)\s*[x\u00d7*]\s*(\d+)")
COMMENT = re.compile(r"^# .*", re.MULTILINE)


def read_published(path: Path, problems: list[Problem]) -> list[PublishedColumn]:
    """Return the file's columns, with the cells of the sizes or the instances of these problems.

    Raises:
        InputError: The file is unusable, or has no row for these problems.
    """
    if not path.is_file():
        raise no_such_file(path, [])
    with about(path):
        content = COMMENT.sub("", text.decode(read_limited(path, MAX_BYTES)))
        header, *rows = text.split(content).rows or [Row(1, [])]
        labels = header.cells[1:]
        if (
            not labels
            or not all(labels)
            or all(map(readings, labels))
            or len(set(labels)) < len(labels)
        ):
            raise InputError("its first row must name each method once, as in `group,IG_RS,TS`")
        by_instance = _rows_by(rows, _instance_names(problems))
        sizes = {f"{each.jobs}x{each.machines}" for each in problems}
        ours = by_instance or _rows_by(rows, {size: size for size in sizes})
        if not ours:
            raise InputError(
                "no row begins with one of the instances, or a size such as 20x5 of them"
            )
        marks = decimal_marks(cell for row in rows for cell in row.cells[1:])
        style = NumberStyle(marks.pop() if len(marks) == 1 else None, trusted_marks=("point",))
        columns = []
        for column, label in enumerate(labels, 1):
            cells = {
                name: _number(row, column, style)
                for name, row in ours.items()
                if row.cell(column) not in BLANKS
            }
            holds_values = bool(by_instance) and _are_values(label, cells, problems)
            columns.append(
                PublishedColumn(label, "instance" if by_instance else "size", holds_values, cells)
            )
        return columns


def _instance_names(problems: list[Problem]) -> dict[str, str]:
    """Return each instance's name, by that name and by its benchmark's in lower case."""
    names = [each.instance.name for each in problems]
    benchmarks = zip((recognise(each.instance) for each in problems), names, strict=True)
    known = {benchmark.name.casefold(): name for benchmark, name in benchmarks if benchmark}
    return known | {name.casefold(): name for name in names}


def _rows_by(rows: list[Row], names: dict[str, str]) -> dict[str, Row]:
    """Return the rows whose first cell is a key of `names`, by the name that it stands for."""
    found: dict[str, Row] = {}
    for row in rows:
        first = row.cell(0).casefold()
        size = SIZE.fullmatch(first)
        name = names.get(first) or (size and names.get(f"{size[1]}x{size[2]}"))
        if name and found.setdefault(name, row) is not row:
            raise InputError(f"{row}: {excerpt(name)} is in {found[name]} too; keep one")
    return found


def _number(row: Row, column: int, style: NumberStyle) -> float:
    with about(row):
        return float(style.number(row.cell(column), "result", may_be_negative=True))


def _are_values(label: str, cells: dict[str, float], problems: list[Problem]) -> bool:
    """Return whether a column by instance has the objective's values, and not deviations.

    No value lies below its instance's lower bound, whereas a deviation in percent lies far below.
    """
    bounds = {each.instance.name: float(each.value_in_units(each.bound)) for each in problems}
    below = [name for name, number in cells.items() if number < bounds[name]]
    if below and (len(below) < len(cells) or any(cells[name] > bounds[name] / 2 for name in below)):
        raise InputError(
            f"{excerpt(label)} has {cells[below[0]]:g} for {below[0]}, which is under its lower "
            "bound; correct it, and give a column either values or deviations in percent"
        )
    return not below
