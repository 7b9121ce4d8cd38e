"""The `pfsp` command. Each subcommand has a file, and no other folder prints or exits."""

import gc
import io
import sys
import warnings
from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from pfsp_cli.cli import (
    compare,
    evaluate,
    generate,
    listing,
    plan_orders,
    report,
    run,
    show,
    solve,
    verify,
)
from pfsp_cli.cli.option_groups import expand_groups
from pfsp_cli.cli.options import switch
from pfsp_cli.cli.terminal import tell
from pfsp_cli.errors import InputError, Note, RunError, note


def _without_type(help_option: Any) -> Any:
    if help_option:
        help_option.metavar = ""  # Typer would show <bool> beside --help.
    return help_option


class _Group(TyperGroup):
    """The `pfsp` command itself."""

    def get_help_option(self, ctx: Any) -> Any:
        """Return Typer's option --help, with no type shown beside it."""
        return _without_type(super().get_help_option(ctx))


class _Command(TyperCommand):
    """A command that tells the user when an option is repeated, as only its last value counts."""

    def get_help_option(self, ctx: Any) -> Any:
        """Return Typer's option --help, with no type shown beside it."""
        return _without_type(super().get_help_option(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Note each repeated option, and then parse the arguments as Typer does."""
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and not option.multiple and not getattr(option, "is_flag", False):
                note(f"{option.opts[0]} is given {count} times, and only the last one counts")
        return super().parse_args(ctx, args)


app = typer.Typer(
    cls=_Group,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["--help", "-h"]},
)
COMMANDS = {
    "solve": solve,
    "compare": compare,
    "plan": plan_orders,
    "evaluate": evaluate,
    "show": show,
    "run": run,
    "report": report,
    "verify": verify,
    "generate": generate,
    "list": listing,
}
for name, module in COMMANDS.items():
    app.command(name, cls=_Command)(expand_groups(module.command))


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"pfsp {version('pfsp-cli')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, switch("--version", "Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Heuristics and experiments for the permutation flow shop (Fm|prmu|Cmax).

    Try `pfsp solve ta001 --reverse` or `pfsp run table3`.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command line, by default that of this process, and exit.

    The status is 0 on success, 2 on bad input, 1 when a run or a check fails, and 130 on Ctrl-C.
    Each distinct warning is printed once, as a note.
    """
    if arguments is None:
        # The modules live as long as this process, so the collector need not walk through them.
        gc.freeze()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A name must not fail on a narrow code page.
            stream.reconfigure(errors="backslashreplace")
    printed: set[str] = set()

    def print_once(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in printed:
            printed.add(str(message))
            tell("note", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", Note)
        warnings.showwarning = print_once
        sys.exit(_run_command(arguments))


def _run_command(arguments: list[str] | None) -> int:
    """Run the command, print any error in one line, and return the exit status.

    None is passed on to Typer, which then reads sys.argv, and on Windows expands its globs.
    """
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
