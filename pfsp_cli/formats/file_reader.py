"""Reading every instance in a file, page by page, and naming each."""

from typing import NamedTuple

from pfsp_cli.errors import InputError, about, note
from pfsp_cli.formats.containers import Page, open_pages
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
from pfsp_cli.problem import Instance


class TitledReading(NamedTuple):
    """A reading, with the name that its title or its sheet gives it, or "" if neither does."""

    title: str
    reading: Reading


def read_file(
    data: bytes, stem: str, flags: Flags, setups_from_flag: list[Changeovers]
) -> list[Reading]:
    """Return a reading for each instance in a file.

    The first sheet with times must be valid. A later one that is not is left out, with a note.

    Args:
        data: The file's content.
        stem: The file's name without its extension. It names a lone instance.
        flags: What the user has said about the file.
        setups_from_flag: The tables that --setups gives.

    Raises:
        InputError: The file holds no valid flow shop.
    """
    pages = open_pages(data)
    found: list[TitledReading] = []
    used_pages = []
    for page in pages:
        try:
            on_page = _read_page(page, flags, setups_from_flag)
        except InputError as error:
            if not found:
                raise
            note(f"left out {error}")
            continue
        if on_page:
            found += on_page
            used_pages.append(page)
    if not found:
        state = "holds no times" if data.strip() else "is empty"
        raise InputError(f"the file {state}; give each job a row of plain numbers, like 7.5")
    found = _leave_out_routes(found)
    _refuse_routes_on_other_pages(pages, used_pages, found[0].reading.instance)
    return _name_instances(found, stem)


def _read_page(
    page: Page, flags: Flags, setups_from_flag: list[Changeovers]
) -> list[TitledReading]:
    """Return the instances on one page, with a note on any section that is left out."""
    with about(page.place):
        tables = page.find_tables()
        readings = [read_table(table, flags, setups_from_flag) for table in tables]
        sections = [section for reading in readings for section in reading.left_out]
        if sections:
            more = f", and {len(sections) - 1} more" if len(sections) > 1 else ""
            note(f"left out the section {sections[0].place}{more}: not taken for processing times")
        if readings:
            for message in page.notes:
                note(message)
    titles = [page.name] if len(tables) == 1 else [table.name or "" for table in tables]
    return [TitledReading(*pair) for pair in zip(titles, readings, strict=True)]


def _leave_out_routes(found: list[TitledReading]) -> list[TitledReading]:
    """Return the readings without any table of routes, whose rows such as "1,2,3" passed for times.

    Raises:
        InputError: Such a table gives the jobs different routes, as in a job shop.
    """
    instances = [reading.instance for _, reading in found]
    kept = []
    for title, reading in found:
        if not holds_routes(reading.instance, title, instances):
            kept.append(TitledReading(title, reading))
            continue
        table = f"the table {title!r}" if title else "the table of routes"
        routes = reading.instance.times.tolist()
        for job, route in enumerate(routes, 1):
            if route != routes[0]:
                raise job_shop_error(f"job {job} of {table}")
        note(f"left out {table}: it numbers the machines, in one order for all jobs")
    return kept


def _refuse_routes_on_other_pages(pages: list[Page], used: list[Page], first: Instance) -> None:
    """Refuse a file in which another page gives the first instance's jobs different routes."""
    for page in pages:
        if page not in used:
            with about(page.place):
                refuse_sheet_of_routes(page.rows, page.name, first)
    # A list of routes has numbers for its steps, so it may have been read as an instance.
    for page in pages:
        if page is not used[0]:
            with about(page.place):
                refuse_listed_routes(page.rows, first)


def _name_instances(found: list[TitledReading], stem: str) -> list[Reading]:
    """Return the readings with distinct names. A lone one is named after the file.

    Each of several takes its title, else the name of the benchmark that it is, else stem#position.
    """
    if len(found) == 1:
        return [found[0].reading.renamed(stem)]
    by_name: dict[str, Reading] = {}
    for position, (name, reading) in enumerate(found, 1):
        if not name and (benchmark := recognise(reading.instance)):
            name = benchmark.name
        if not name or name in by_name:
            name = f"{stem}#{position}"
        by_name[name] = reading.renamed(name)
    return list(by_name.values())
