"""Which of a table's rows and columns hold times, and which holds the names."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.tables.finder import Table


@dataclass(frozen=True)
class Body:
    rows: list[Row]
    columns: list[int]
    header: list[str]
    """The label of each of `columns`, or none at all."""
    names: list[str]
    """The label of each row, or none at all."""
    corner: str = ""


def body_of(table: Table) -> Body:
    header = Row(0, table.header)
    rows = _without_other_rows(table.rows)
    if not table.header:
        _check_widths(rows)
    width = max(len(row.cells) for row in [header, *rows])
    times: list[int] = []
    named: list[int] = []
    for column in range(width):
        label, cells = header.cell(column), [row.cell(column) for row in rows]
        numbers, filled = sum(map(is_number, cells)), sum(map(bool, cells))
        where = f"column {column + 1}" + (f" ({excerpt(label)})" if label else "")
        is_text = 2 * numbers < filled and not labels.member(label)
        if not label and not filled:
            if len(times) > 1 and not _continues(header, column):
                if not table.header:
                    raise InputError(f"{where} is empty; write 0 if the jobs skip that machine")
                note(f"left out everything to the right of the empty {where}")
                break
        elif labels.is_other(label) or (not filled and not labels.member(label)):
            note(f"left out {where}: not taken for processing times")
        elif labels.heads_names(label) or (is_text and not times):
            named.append(column)
        elif is_text and table.header and not any(cell[:1].isdecimal() for cell in cells):
            note(f"left out {where}: it holds text")
        else:
            times.append(column)
    if not times:
        raise InputError(f"{table.rows[0]}: no column holds times; give a number for each machine")
    names = _names_column(rows, named, header)
    # What stands before the names, with the times behind them, is an index such as pandas writes.
    while names is not None and times[0] < names < times[-1]:
        if labels.member(header.cell(times[0])):
            break
        note(f"left out column {times.pop(0) + 1}: it stands before the names")
    return Body(
        rows,
        times,
        [header.cell(column) for column in times] if table.header else [],
        [] if names is None else [row.cell(names) for row in rows],
        "" if names is None else header.cell(names),
    )


def check_one_unit(cells: Iterable[str]) -> None:
    if len(units := labels.units(cells)) > 1:
        raise InputError(f"the times are in {' and '.join(sorted(units))}; give all in one unit")


def _without_other_rows(rows: list[Row]) -> list[Row]:
    kept = []
    for row in rows:
        label = next(filter(None, row.cells))
        if not label.isdecimal() and labels.is_other(label):
            note(f"left out {row} ({excerpt(label)}): not taken for processing times")
        else:
            kept.append(row)
    return kept


def _check_widths(rows: list[Row]) -> None:
    widths = Counter(len(row.cells) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    for row in rows:
        if len(row.cells) != usual:
            raise InputError(
                f"{row} has {len(row.cells)} cells where the other rows have {usual}; "
                "give every job a time on every machine, and write 0 if it skips one"
            )


def _continues(header: Row, gap: int) -> bool:
    """Whether the machines go on behind an empty column, and no table of its own stands there."""
    following = next(filter(None, header.cells[gap:]), "")
    kind = labels.member(following)
    return (
        bool(kind)
        and kind == labels.member(header.cell(gap - 1))
        and following not in header.cells[:gap]
    )


def _names_column(rows: list[Row], named: list[int], header: Row) -> int | None:
    """Of the columns that could name the rows: one labelled so, and text before numbers."""
    chosen = min(
        named,
        key=lambda column: (
            not labels.heads_names(header.cell(column)),
            is_number(rows[0].cell(column)),
        ),
        default=None,
    )
    for column in named:
        if chosen is not None and column != chosen:
            note(f"left out column {column + 1}: the rows are named in column {chosen + 1}")
    return chosen
