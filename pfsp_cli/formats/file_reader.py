"""From a file's bytes to its readings."""

from dataclasses import replace

from pfsp_cli.errors import InputError, about, note
from pfsp_cli.formats import containers
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.reading import Reading, read_table
from pfsp_cli.formats.roles.routes import (
    holds_routes,
    job_shop_error,
    refuse_listed_routes,
    refuse_sheet_of_routes,
)
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.library.benchmarks import recognise


def _from_bytes(data: bytes, stem: str, flags: Flags, given: list[Changeovers]) -> list[Reading]:
    """The first sheet with times must be right. A later one that is not is left out."""
    found: list[tuple[str | None, Reading]] = []
    pages, used = containers.open_pages(data), []
    for page in pages:
        try:
            with about(page.place):
                tables = page.find_tables()
                read = [read_table(table, flags, given) for table in tables]
                _note_unseen(read, page.notes)
        except InputError as error:
            if not found:
                raise
            note(f"left out {error}")
            continue
        names = [table.name if len(tables) > 1 else page.name for table in tables]
        found += zip(names, read, strict=True)
        used += [page] if read else []
    if not found:
        state = "holds no times" if data.strip() else "is empty"
        raise InputError(f"the file {state}; give each job a row of plain numbers, like 7.5")
    found = _without_routes(found)
    for page in (each for each in pages if each not in used):
        with about(page.place):
            refuse_sheet_of_routes(page.rows, page.name, found[0][1].instance)
    for page in (each for each in pages if each is not used[0]):
        with about(page.place):
            refuse_listed_routes(page.rows, found[0][1].instance)
    if len(found) == 1:
        return [_named(found[0][1], stem)]
    named: dict[str, Reading] = {}
    for position, (name, reading) in enumerate(found, 1):
        name = name or (known.name if (known := recognise(reading.instance)) else None)
        name = name if name and name not in named else f"{stem}#{position}"
        named[name] = _named(reading, name)
    return list(named.values())


def _without_routes(found: list[tuple[str | None, Reading]]) -> list[tuple[str | None, Reading]]:
    """Leave out a table that gives all jobs one route, and refuse one that gives them several."""
    instances = [reading.instance for _, reading in found]
    kept = []
    for name, reading in found:
        times = reading.instance.times
        if not holds_routes(reading.instance, name or "", instances):
            kept.append((name, reading))
            continue
        table = f"the table {name!r}" if name else "the table of routes"
        for job, route in enumerate(times.tolist(), 1):
            if route != times[0].tolist():
                raise job_shop_error(f"job {job} of {table}")
        note(f"left out {table}: it numbers the machines, in one order for all jobs")
    return kept


def _note_unseen(read: list[Reading], sheet_notes: tuple[str, ...]) -> None:
    if sections := [section for each in read for section in each.left_out]:
        more = f", and {len(sections) - 1} more" if len(sections) > 1 else ""
        note(f"left out the section {sections[0].place}{more}: not taken for processing times")
    for message in sheet_notes if read else ():
        note(message)


def _named(reading: Reading, name: str) -> Reading:
    return replace(reading, instance=replace(reading.instance, name=name))
