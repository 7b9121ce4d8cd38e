"""A first line file, drafted from the headings of an export for the user to correct.

No table says whether its stations follow each other or are alternatives. So the draft never plans
as it is: the user must choose one of the two forms, or fill in the stations.

A routing is a table of each product's times at the stations. Each function whose name ends in
`_key` or `_keys` returns lines of YAML.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from pfsp_cli.display.escape import one_line
from pfsp_cli.errors import InputError
from pfsp_cli.files import check_writable, write_whole
from pfsp_cli.formats.words.spelling import split_words
from pfsp_cli.formats.words.vocabulary import ALSO_OF_MACHINES, JOB_DATA, WORDS_OF_FLAG
from pfsp_cli.planning.inputs.draft_tables import (
    FoundTable,
    find_changeovers_in,
    find_routing_in,
    holds_numbers,
)
from pfsp_cli.planning.inputs.named_tables import NamedTable, TableFile, open_table_file

WORDS_OF_KEY = {
    "due": {
        *WORDS_OF_FLAG["due"],
        *("ship", "promised", "required", "requested", "need", "needed", "despatch", "dispatch"),
    },
    "release": {*WORDS_OF_FLAG["release"], "earliest"},
    "quantity": WORDS_OF_FLAG["quantity"] - {"size", "amount"},
    "weight": {"priority", "prio", "prioridad", "prioritat", "urgency"},
    "family": {*WORDS_OF_FLAG["family"], "colour", "color", "flavour", "flavor", "farbe"},
    "product": {"product", "item", "article", "artikel", "sku", "part", "producto", "material"},
    "name": {"order", "job", "wo", "so", "po", "batch", "lot", "auftrag", "pedido", "orden"},
    "skip": {"status", "state"},
}
"""A key gets the first heading that has one of its words, and that no key above it has got."""
PURPOSES = {
    "name": "the order's name or number; the only column that is required",
    "product": "what is made, as it is named in the table of times",
    "quantity": "how many pieces",
    "due": "the due date; without it, the plan knows no lateness",
    "release": "the earliest start",
    "next": "the station at which an order that is under way goes on",
    "family": "what decides the changeovers; without it, the product does",
}
MOST_WORDS = 12
"""The draft lists at most this many of the words in a column of priorities or of states."""

ENDING = """
# Correct the working hours. Without this key, the line never stops.
hours:
  Mon-Fri: [08:00-12:00, 12:30-16:30]
# A station with other hours gets its whole week under its name, like this:
#   Pack: {Mon-Fri: [06:00-22:00]}
# closed: [2027-12-24, 2027-12-27..2027-12-31]

# This is needed for dates such as 03/04/2027: day-first or month-first.
# dates: day-first
"""


def write_draft(orders_path: Path, line_path: Path) -> None:
    """Write a line file for this export.

    Raises:
        InputError: The export cannot be read, or the line file exists or cannot be written.
    """
    if line_path.exists() or line_path.is_symlink():
        raise InputError(f"{line_path} exists already; edit it, or name a new file with --line")
    check_writable(line_path)
    tables = _tables_in(open_table_file(orders_path))
    # The orders are taken to be on the sheet whose headings suggest the most keys.
    sheet = max(tables, key=lambda name: len(_guess_columns(tables[name])))
    table = tables.pop(sheet)
    heading_of = _guess_columns(table)
    products = table.cells_under(heading_of.get("product"))
    families = table.cells_under(heading_of.get("family") or heading_of.get("product"))
    changeovers = find_changeovers_in(tables, families)
    others = {
        name: each
        for name, each in tables.items()
        if not changeovers or name != changeovers.keys["sheet"]
    }
    routing = find_routing_in(others, products)
    stations = routing.stations if routing else _own_stations(table, heading_of)
    lines = [
        "# This draft is guessed from the export's headings. Check every line before you plan.",
        f"# The headings are: {one_line(', '.join(filter(None, table.header.cells)))}",
        "",
        *_machines_key([name for name in stations if not _is_job_data(name)]),
        "overtaking: true  # With false, the orders pass all stations in one sequence.",
        "unit: min  # the unit of all times in the tables: s, min or h",
        "",
        "orders:",
        *([f"  sheet: {_scalar(sheet)}"] if tables and sheet else []),
        *_order_keys(table, heading_of),
        "",
        *_times_key(routing, heading_of.get("product", "Product"), is_needed=not stations),
        "",
        *_changeovers_key(changeovers, stations[0] if stations else "First station"),
        ENDING,
    ]
    write_whole(line_path, "\n".join(lines))


def _tables_in(file: TableFile) -> dict[str, NamedTable]:
    """Return the table of each visible sheet by its name. That of a CSV file has the name ""."""
    names = [sheet.name for sheet in file.sheets or [] if sheet.rows and not sheet.is_hidden]
    return {name: file.find_likeliest([], name or None) for name in names or [""]}


def _own_stations(table: NamedTable, heading_of: dict[str, str]) -> list[str]:
    """Return the headings that seem to be stations, if the export itself holds the times.

    These are its unused columns of numbers. An export with products and quantities is taken to have
    its times in a routing, and so has none.
    """
    if "product" in heading_of and "quantity" in heading_of:
        return []
    unused = [each for each in table.header.cells if each and each not in heading_of.values()]
    return [each for each in unused if holds_numbers(table, each) and not _is_job_data(each)]


def _is_job_data(heading: str) -> bool:
    """Return whether a heading names a fact about an order, and so is no station.

    "Weight" and "Penalty cost" do. "Weight check" does not, as a word that also occurs in the names
    of machines counts only if all the other words are about orders too.
    """
    words = set(split_words(heading))
    return bool(words) and (words <= JOB_DATA or bool(words & (JOB_DATA - ALSO_OF_MACHINES)))


def _machines_key(stations: list[str]) -> list[str]:
    if not stations:
        return [
            "# The stations, in the order in which an order passes them. Several machines",
            "# at a step are written {Fill: [Filler 1, Filler 2]}, or {Pack: 2} if they are equal.",
            "machines: [First station, Second station]",
        ]
    return [
        "# Choose one of these two lines, remove its #, and delete any name that is no station.",
        "# An order passes the stations one after another:",
        f"# machines: {_flow_list(stations)}",
        "# An order takes one or the other:",
        f"# machines: [{{Any line: {_flow_list(stations)}}}]",
    ]


def _changeovers_key(found: FoundTable | None, station: str) -> list[str]:
    if not found:
        return [
            "# For each station that has changeovers, a table from the family in the row to that",
            "# in the column.",
            "# changeovers:",
            f"#   {_scalar(station)}: {{file: changeovers.csv}}",
        ]
    return [
        "# This sheet seems to hold changeovers. Give each station that has them a line like this.",
        "changeovers:",
        *(
            f"  {_scalar(each)}: {_flow_mapping(found.keys)}"
            for each in found.stations or ["Which station"]
        ),
    ]


def _guess_columns(table: NamedTable) -> dict[str, str]:
    """Return the heading that seems to belong to each key under `orders`, where one does.

    If none suggests the name, the first column is taken. "Order date" is no name, as a heading with
    the word "date" can only be the due date or the release.
    """
    headings = [heading for heading in table.header.cells if heading]
    heading_of: dict[str, str] = {}
    for key, words in WORDS_OF_KEY.items():
        for heading in headings:
            its_words = set(split_words(heading))
            is_other_date = "date" in its_words and key not in ("due", "release")
            if its_words & words and not is_other_date and heading not in heading_of.values():
                heading_of.setdefault(key, heading)
    return {"name": headings[0]} | heading_of


def _order_keys(table: NamedTable, heading_of: dict[str, str]) -> list[str]:
    lines = [
        f"  {key}: {_scalar(heading_of[key])}  # {purpose}"
        if key in heading_of
        else f"  # {key}: Heading  # {purpose}"
        for key, purpose in PURPOSES.items()
    ]
    priority = heading_of.get("weight")
    if priority and not holds_numbers(table, priority):
        values = ", ".join(
            f"{_scalar(word)}: {_weight_of(word)}" for word in _words_in(table, priority)
        )
        lines.append("  # Give each word its weight: at 4, a late hour counts four times.")
        lines.append(f"  weight: {{column: {_scalar(priority)}, values: {{{values}}}}}")
    else:  # A priority of 1 is often the highest, but a weight of 1 is the lowest.
        heading = _scalar(priority or "Heading")
        lines.append(f"  # weight: {heading}  # numbers; the higher, the more lateness counts")
    if status := heading_of.get("skip"):
        words = _flow_list(_words_in(table, status))
        lines.append("  # To leave rows out, keep only their words in this list, and remove the #.")
        lines.append(f"  # skip: {{{_scalar(status)}: {words}}}")
    else:
        lines.append("  # skip: {Status: [done, cancelled]}  # the rows to leave out")
    lines.append("  # show: [Heading]  # columns to carry into the lists, such as the customer")
    return lines


def _weight_of(priority: str) -> int:
    return 4 if priority.casefold() in ("rush", "urgent", "high", "hot") else 1


def _times_key(found: FoundTable | None, product: str, is_needed: bool) -> list[str]:
    """Return the key `times`, for the routing that was found or else as an example.

    The example is commented out unless it `is_needed`, as the export has no times of its own.
    """
    keys = found.keys if found else {"file": "routing.csv", "product": product}
    return [
        "# The time for one piece, in a table with a row for each product and a column for each",
        "# station. If it has a row for each operation, add `machine: Heading, time: Heading`.",
        "# For pieces an hour, add `rate: true, unit: h`. For a sheet in the same workbook,",
        "# write `sheet: Name` in place of the file.",
        "# Without this key, the export has a column of times for each station.",
        f"{'' if found or is_needed else '# '}times: {_flow_mapping(keys)}",
    ]


def _words_in(table: NamedTable, heading: str) -> list[str]:
    """Return a column's first few distinct cells, without regard to letter case."""
    spellings = {
        table.text(row, heading).casefold(): table.text(row, heading) for row in table.rows
    }
    return list(spellings.values())[:MOST_WORDS]


def _flow_mapping(keys: dict[str, str]) -> str:
    """Return a mapping in YAML's form for one line, such as {file: routing.csv}."""
    return f"{{{', '.join(f'{key}: {_scalar(value)}' for key, value in keys.items())}}}"


def _flow_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(_scalar, texts))}]"


def _scalar(text: str) -> str:
    """Return a text as YAML, in quotes unless it is plain words."""
    is_plain = re.fullmatch(r"[^\W\d]\w*([ .]\w+)*", text) and text.lower() != "null"
    return text if is_plain else json.dumps(one_line(text), ensure_ascii=False)
