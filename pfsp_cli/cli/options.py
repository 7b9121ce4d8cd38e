"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS


def option(name: str, metavar: str, help: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=panel, **more)


def switch(name: str, help: str, panel: str | None = None, **more: Any) -> Any:
    """Return an option that takes no value, and shows no type in the help."""
    return option(name, "", help, panel, show_default=False, **more)


File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="A text, CSV, xlsx or JSON file; ta001 to ta120; or - for stdin.",
        show_default=False,
    ),
]
Pick = Annotated[
    str | None,
    option("--instance", "NAME|K", "One instance of the file, by name or position.", "Input"),
]
Rows = Annotated[
    str | None, option("--rows", "WHAT", "What the rows are: jobs or machines.", "Input")
]
Ids = Annotated[
    bool | None,
    switch("--ids/--no-ids", "Whether a first column of numbers names the rows.", "Input"),
]
COLUMNS = "Columns (or rows, if those are the machines), by heading or number"
Jobs = Annotated[str | None, option("--jobs", "COL", "The jobs' names.", COLUMNS)]
Machines = Annotated[
    str | None, option("--machines", "A,B,C", "The machines, in the order visited.", COLUMNS)
]
Due = Annotated[str | None, option("--due", "COL", "Due dates, in the unit of the times.", COLUMNS)]
Weight = Annotated[str | None, option("--weight", "COL", "The jobs' weights.", COLUMNS)]
Release = Annotated[str | None, option("--release", "COL", "When each job can start.", COLUMNS)]
Quantity = Annotated[str | None, option("--quantity", "COL", "A factor on its times.", COLUMNS)]
Family = Annotated[str | None, option("--family", "COL", "Its name in the changeovers.", COLUMNS)]
Setups = Annotated[
    str | None,
    option("--setups", "FILE", "Changeover times, from row to column; or none.", "Input"),
]
Shop = Annotated[str, option("--shop", "NAME", f"{', '.join(SHOPS)}.", "Problem")]
Objective = Annotated[str, option("--objective", "NAME", f"{', '.join(OBJECTIVES)}.", "Problem")]
Json = Annotated[
    bool,
    switch("--json", "Print a line of JSON for each instance.", "Output"),
]
OutFile = Annotated[
    Path | None, option("--out", "FILE", "Write every operation as .csv, .xlsx or .json.", "Output")
]
Gantt = Annotated[
    Path | None, option("--gantt", "FILE", "Draw the schedule as .png, .svg or .pdf.", "Output")
]
OutFolder = Annotated[Path, option("--out", "DIR", "The folder of the results.")]
Engine = Annotated[
    str, option("--engine", "NAME", "auto, numpy or numba; the results are the same.")
]
