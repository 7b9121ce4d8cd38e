"""The `pfsp` command: a file per subcommand, and the only code that prints or exits."""

import io
import sys
import warnings
from typing import Annotated

import typer

from pfsp_cli.cli import evaluate, generate, listing, report, run, show, solve
from pfsp_cli.cli.terminal import tell
from pfsp_cli.errors import InputError, Note, RunError

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["--help", "-h"]},
)
app.command("solve")(solve.command)
app.command("evaluate")(evaluate.command)
app.command("show")(show.command)
app.command("run")(run.command)
app.command("report")(report.command)
app.command("generate")(generate.command)
app.command("list")(listing.command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"pfsp {version('pfsp-cli')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Heuristics and experiments for the permutation flow shop (Fm|prmu|Cmax).

    Try `pfsp solve ta001 --reverse` or `pfsp run table3`.
    """


def main(arguments: list[str] | None = None) -> None:
    """Exit 0 on success, 2 on bad input, 1 when a run or a check fails, and 130 on Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name must not fail on a narrow code page
            stream.reconfigure(errors="backslashreplace")
    said: set[str] = set()

    def tell_once(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            tell("note", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", Note)
        warnings.showwarning = tell_once
        sys.exit(_dispatch(arguments))


def _dispatch(arguments: list[str] | None) -> int:
    """With None, typer reads the command line itself, and on Windows expands its globs."""
    if not (sys.argv[1:] if arguments is None else arguments):
        arguments = ["--help"]
    try:
        return int(app(arguments, prog_name="pfsp", standalone_mode=False) or 0)
    except typer.TyperException as error:
        tell("error", error.format_message())
        return error.exit_code
    except (InputError, RunError, OSError) as error:
        tell("error", str(error))
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        tell("error", "out of memory; try a smaller instance, or fewer workers")
        return 1
