"""An experiment's best-known values."""

from pathlib import Path

from pfsp_cli.errors import InputError, about, note, unknown
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row, is_number
from pfsp_cli.formats.numbers import parse
from pfsp_cli.formats.roles.fields import line
from pfsp_cli.library.benchmarks import EDITIONS, best_known, recognise
from pfsp_cli.problem import Instance, Problem


def best_known_values(
    instances: list[Instance], problems: list[Problem], source: str | Path
) -> list[int | None]:
    """In ticks, from an edition of the library or the user's file; all None for `found`."""
    if source == "found":
        return [None] * len(instances)
    if isinstance(source, Path):
        values = _from_file(instances, problems, source)
    else:
        values = [best_known(*each, source) for each in zip(instances, problems, strict=True)]
    if absent := [
        each.name for each, value in zip(instances, values, strict=True) if value is None
    ]:
        others = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
        raise InputError(
            f"no best-known value for {absent[0]}{others}; set `best_known: found` to measure "
            "against this experiment's best, or give a CSV file of names and values"
        )
    return values


def best_known_source(name: str, folder: Path) -> str | Path:
    editions, path = (*EDITIONS, "found"), folder / name
    if name.lower() in editions:
        return name.lower()
    if not path.is_file():
        raise no_such_file(path, []) if path.suffix else unknown("best_known", name, editions)
    return path


def _from_file(instances: list[Instance], problems: list[Problem], path: Path) -> list[int | None]:
    """Rows of a name and a value. With more columns, the header says which is `best_known`."""
    with about(path):
        rows = text.split(text.decode(read_limited(path, MAX_BYTES))).rows
        header = [cell.lower() for row in rows[:1] for cell in row.cells]
        if len(header) > 2 and "best_known" not in header:
            raise InputError("it has more than two columns; head the one to use `best_known`")
        column = header.index("best_known") if "best_known" in header else 1
        by_name = _rows_by_name(rows, column)
        values: list[int | None] = []
        for instance, problem in zip(instances, problems, strict=True):
            known = recognise(instance)
            names = instance.name, known.name if known else instance.name
            row = by_name.get(names[0].casefold()) or by_name.get(names[1].casefold())
            if row is None:
                values.append(None)
                continue
            ticks, decimals = parse([line(row, [column])], "value")
            scale = 10**problem.value_decimals
            value, rest = divmod(int(ticks[0, 0]) * scale, 10**decimals)
            if rest or value == 0 < problem.bound:
                raise InputError(
                    f"{row}: {row.cells[column]} cannot be a {problem.objective.name} of "
                    f"{instance.name}"
                )
            if value < problem.bound:
                note(f"{row}: {row.cells[column]} is under the lower bound of {instance.name}")
            values.append(value)
        return values


def _rows_by_name(rows: list[Row], column: int) -> dict[str, Row]:
    """Return the rows that have a value in the column, and refuse two values for one name."""
    by_name: dict[str, Row] = {}
    for row in rows:
        if is_number(row.cell(column)):
            first = by_name.setdefault(row.cells[0].casefold(), row)
            if first.cell(column) != row.cell(column):
                raise InputError(f"{row}: {first} has another value for that name; keep one")
    return by_name
