"""The values from which an experiment's deviations are measured: the library's, or the user's."""

from fractions import Fraction
from pathlib import Path

from pfsp_cli.errors import InputError, about, note, unknown
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row, is_number
from pfsp_cli.formats.numbers import parse
from pfsp_cli.formats.roles.fields import line
from pfsp_cli.library.benchmarks import EDITIONS, best_known, recognise
from pfsp_cli.problem import Instance, Problem
from pfsp_cli.problem.units import to_units


def best_known_source(name: str, folder: Path) -> str | Path:
    """Return what a config's `best_known` names: "paper", "latest", "found", or a file's path.

    `folder` is the config's own, from which a relative path starts.

    Raises:
        InputError: The name is none of those words, and no such file exists.
    """
    words = *EDITIONS, "found"
    if name.lower() in words:
        return name.lower()
    path = folder / name
    if not path.is_file():
        raise no_such_file(path, []) if path.suffix else unknown("best_known", name, words)
    return path


def best_known_values(problems: list[Problem], source: str | Path) -> list[int | None]:
    """Return each problem's best-known value in ticks, from a library's edition or a CSV file.

    With the source "found", every value is None, as the experiment's own best will count.

    Raises:
        InputError: The source lacks a value for some problem, or the file is unusable.
    """
    if source == "found":
        return [None] * len(problems)
    if isinstance(source, Path):
        values = _read_values(problems, source)
    else:
        values = [best_known(problem.instance, problem, source) for problem in problems]
    missing = [
        problem.instance.name
        for problem, value in zip(problems, values, strict=True)
        if value is None
    ]
    if missing:
        others = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        raise InputError(
            f"no best-known value for {missing[0]}{others}; set `best_known: found` to measure "
            "against this experiment's best, or give a CSV file of names and values"
        )
    return values


def _read_values(problems: list[Problem], path: Path) -> list[int | None]:
    """Return each problem's value in ticks from a table of names and values, or None if absent."""
    with about(path):
        rows = text.split(text.decode(read_limited(path, MAX_BYTES))).rows
        column = _value_column(rows)
        rows_by_name = _rows_by_name(rows, column)
        values = []
        for problem in problems:
            row = _find_row(problem.instance, rows_by_name)
            values.append(None if row is None else _parse_value(row, column, problem))
        return values


def _value_column(rows: list[Row]) -> int:
    """Return the index of the column headed `best_known`, or else of the second of two columns."""
    header = [cell.lower() for cell in rows[0].cells] if rows else []
    if "best_known" in header:
        return header.index("best_known")
    if len(header) > 2:
        raise InputError("it has more than two columns; head the one to use `best_known`")
    return 1


def _rows_by_name(rows: list[Row], column: int) -> dict[str, Row]:
    """Return the rows that have a value in the column, and refuse two values for one name."""
    by_name: dict[str, Row] = {}
    for row in rows:
        if is_number(row.cell(column)):
            first = by_name.setdefault(row.cells[0].casefold(), row)
            if first.cell(column) != row.cell(column):
                raise InputError(f"{row}: {first} has another value for that name; keep one")
    return by_name


def _find_row(instance: Instance, rows_by_name: dict[str, Row]) -> Row | None:
    """Return the row with the instance's name, or else with the name of its benchmark."""
    if row := rows_by_name.get(instance.name.casefold()):
        return row
    benchmark = recognise(instance)
    return rows_by_name.get(benchmark.name.casefold()) if benchmark else None


def _parse_value(row: Row, column: int, problem: Problem) -> int:
    """Return a cell's value in the problem's ticks, with a note if it is under the lower bound.

    Raises:
        InputError: The value is no whole number of ticks, or it is 0 although the bound is above 0.
    """
    name = problem.instance.name
    digits, decimals = parse([line(row, [column])], "value")
    value = to_units(digits[0, 0], decimals)
    one_tick = problem.value_in_units(1)
    ticks, remainder = divmod(Fraction(value), Fraction(one_tick))
    if remainder or (ticks == 0 and problem.bound > 0):
        raise InputError(
            f"{row}: {row.cells[column]} cannot be a {problem.objective.name} of {name}"
        )
    if ticks < problem.bound:
        note(f"{row}: {row.cells[column]} is under the lower bound of {name}")
    return ticks
