"""The arguments and options that several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from pfsp_cli.cli.option_groups import REQUIRED, OptionGroup
from pfsp_cli.cli.outputs import Outputs
from pfsp_cli.cli.source import Source
from pfsp_cli.formats.flags import COLUMN_FLAGS, Flags
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS

# The help groups the options under these titles.
INPUT = "Input"
PROBLEM = "Problem"
OUTPUT = "Output"

COLUMNS = "Columns (or rows, if those are the machines), by heading or number"


def option(name: str, metavar: str, help: str, panel: str | None = None, **more: Any) -> Any:
    """Return a Typer option that takes a value, shown as `metavar` in that panel of the help.

    `name` is the flag, or several that mean the same with spaces between them.
    """
    return typer.Option(*name.split(), metavar=metavar, help=help, rich_help_panel=panel, **more)


def switch(name: str, help: str, panel: str | None = None, **more: Any) -> Any:
    """Return a Typer option that takes no value, and shows no type in the help."""
    return option(name, "", help, panel, show_default=False, **more)


def _text(name: str, metavar: str, help: str, panel: str, default: Any = None) -> tuple[Any, Any]:
    """Return the annotation and the default of an option whose value is text."""
    return Annotated[str | None, option(name, metavar, help, panel)], default


def _make_source(file: str, instance: str | None, **flags: Any) -> Source:
    return Source(file, instance, Flags.from_keywords(**flags))


@dataclass(frozen=True)
class ProblemNames:
    """The shop and the objective, as the user typed them."""

    shop: str
    objective: str


_FILE = typer.Argument(
    metavar="FILE",
    help="A text, CSV, xlsx or JSON file; ta001 to ta120; or - for stdin.",
    show_default=False,
)
_IDS = switch("--ids/--no-ids", "Whether a first column of numbers names the rows.", INPUT)
_SOURCE_OPTIONS = {
    "file": (Annotated[str, _FILE], REQUIRED),
    "instance": _text(
        "--instance", "NAME|K", "One instance of the file, by name or position.", INPUT
    ),
    "rows": _text("--rows", "WHAT", "Whether the rows are jobs or machines.", INPUT),
    "ids": (Annotated[bool | None, _IDS], None),
    "setups": _text("--setups", "FILE", "Changeover times; `none` ignores the file's own.", INPUT),
    "machines": _text("--machines", "A,B,C", "The machines, in the order of the route.", COLUMNS),
    **{flag: _text(f"--{flag}", "COL", help, COLUMNS) for flag, help in COLUMN_FLAGS.items()},
}
SourceOptions = Annotated[Source, OptionGroup(_SOURCE_OPTIONS, _make_source)]

_PROBLEM_OPTIONS = {
    "shop": _text("--shop", "NAME", f"The kind of line: {', '.join(SHOPS)}.", PROBLEM, "buffered"),
    "objective": _text(
        "--objective", "NAME", f"What to minimise: {', '.join(OBJECTIVES)}.", PROBLEM, "makespan"
    ),
}
ProblemOptions = Annotated[ProblemNames, OptionGroup(_PROBLEM_OPTIONS, ProblemNames)]

Json = Annotated[bool, switch("--json", "Print a line of JSON for each instance.", OUTPUT)]
_TABLE = option("--out", "FILE", "Write every operation as .csv, .xlsx or .json.", OUTPUT)
_CHART = option("--gantt", "FILE", "Draw the schedule as .png, .svg or .pdf.", OUTPUT)
_OUTPUT_OPTIONS = {
    "as_json": (Json, False),
    "table": (Annotated[Path | None, _TABLE], None),
    "chart": (Annotated[Path | None, _CHART], None),
}
OutputOptions = Annotated[Outputs, OptionGroup(_OUTPUT_OPTIONS, Outputs)]

OutFolder = Annotated[Path, option("--out", "DIR", "The folder of the results.")]
Engine = Annotated[
    str, option("--engine", "NAME", "Run on auto, numpy or numba. The results are the same.")
]


StoredConfig = Annotated[
    str,
    typer.Argument(
        metavar="CONFIG", help="The config, as it was given to `pfsp run`.", show_default=False
    ),
]
