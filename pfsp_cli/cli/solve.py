"""The command `pfsp solve`, which finds a sequence for each instance in a file."""

from collections import defaultdict
from typing import Annotated, Any

from pfsp_cli.cli.options import (
    Engine,
    OutputOptions,
    ProblemOptions,
    SourceOptions,
    option,
    switch,
)
from pfsp_cli.cli.outputs import Outputs
from pfsp_cli.cli.progress_line import progress_line
from pfsp_cli.cli.steps import Working
from pfsp_cli.cli.summary import advice
from pfsp_cli.cli.terminal import err, show, tell
from pfsp_cli.errors import InputError, RunError, about, note
from pfsp_cli.export.instance_files import file_for_program
from pfsp_cli.formats.sequences import parse_sequence
from pfsp_cli.methods import catalogue
from pfsp_cli.problem import Schedule
from pfsp_cli.runtime.cores import cores
from pfsp_cli.solving.command_line import CommandLine
from pfsp_cli.solving.outside_program import outside_program
from pfsp_cli.solving.runs import Run
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
from pfsp_cli.toolkit.parameters import parse_value
from pfsp_cli.toolkit.search import MAX_THREADS

# The help groups the options under these titles.
METHOD = "Method"
SEARCH = "Search"


def _help_on_methods() -> str:
    """Return the help of --heuristic, with the methods' names grouped by their kind."""
    by_kind = defaultdict(list)
    for name, method in catalogue.HEURISTICS.items():
        by_kind[method.kind].append(name)
    groups = [f"{kind}: {', '.join(names)}." for kind, names in by_kind.items()]
    opening = "The method. The default suits the problem, and `pfsp list` describes each."
    return " ".join([opening, *groups, "Or your own: FILE.py:function."])


HEURISTIC = option("--heuristic --method", "NAME", _help_on_methods(), METHOD)
ORDER = option(
    "--order",
    "NAME",
    f"Run NEH from this initial order: {', '.join(catalogue.ORDERS)}, or FILE.py:function.",
    METHOD,
)
TIE = option(
    "--tie",
    "NAME",
    f"Run NEH with this tie-breaker: {', '.join(catalogue.TIE_BREAKERS)}, or FILE.py:function.",
    METHOD,
)
REVERSE = switch(
    "--reverse", "Solve the inverse too, which has the machines reversed; keep the better.", METHOD
)
DIRECTION = option(
    "--direction", "WAY", "Solve the direct instance (the default), the inverse or both.", METHOD
)
OWN_SEARCH = option("--search", "FILE.py:NAME", "Run a search of your own on pfsp's moves.", SEARCH)
COMMAND = option(
    "--command", "TEXT", "Run an outside program, such as './sa {instance} {seconds}'.", SEARCH
)
TIME_LIMIT = option(
    "--time-limit", "SECONDS", "Search this long on each instance, by default with BEST.", SEARCH
)
STEPS = switch("--steps", "Show the working of NEH or of a classic rule.", METHOD)
THEN = option(
    "--then", "makespan", "Of the sequences that are best, seek the one that ends first.", SEARCH
)
THREADS = option(
    "--threads",
    "N",
    "Search on N threads. The default is 1, or under a time limit all cores.",
    SEARCH,
)
SEED = option("--seed", "N", "The seed of the random numbers in a search.", SEARCH)
START = option("--start", "SEQUENCE", "A sequence to improve, as job numbers or names.", SEARCH)
PARAM = option(
    "--param", "KEY=VALUE", "Set a parameter that `pfsp list` shows. This may be repeated.", SEARCH
)


def command(
    *,
    problem: ProblemOptions,
    heuristic: Annotated[str | None, HEURISTIC] = None,
    order: Annotated[str | None, ORDER] = None,
    tie: Annotated[str | None, TIE] = None,
    reverse: Annotated[bool, REVERSE] = False,
    direction: Annotated[str | None, DIRECTION] = None,
    steps: Annotated[bool, STEPS] = False,
    search: Annotated[str | None, OWN_SEARCH] = None,
    command_text: Annotated[str | None, COMMAND] = None,
    time_limit: Annotated[float | None, TIME_LIMIT] = None,
    then: Annotated[str | None, THEN] = None,
    threads: Annotated[int | None, THREADS] = None,
    seed: Annotated[int, SEED] = 1,
    start: Annotated[str | None, START] = None,
    param: Annotated[list[str] | None, PARAM] = None,
    source: SourceOptions,
    outputs: OutputOptions,
    engine: Engine = "auto",
) -> None:
    """Find a good sequence for each instance in a file."""
    if reverse and direction and direction.lower() != "both":
        raise InputError("--reverse means --direction both; give only one of them")
    if steps:
        outputs.check_steps()
    request = Request(
        heuristic=heuristic,
        order=order,
        tie=tie,
        search=search,
        direction="both" if reverse else direction,
        params=_parameters(param or [], time_limit=time_limit, threads=threads, then=then),
        shop=problem.shop,
        objective=problem.objective,
        seed=seed,
        program=None
        if command_text is None
        else outside_program(CommandLine.of(command_text), file_for_program),
        spare_threads=min(cores(), MAX_THREADS),
    )
    instances = [reading.instance for reading in source.read()]
    outputs.check(source, instances)
    plans = []
    for instance in instances:
        with about(source.file):
            sequence = None if start is None else parse_sequence(start, instance)
        plans.append(runs_for(instance, request, sequence))

    schedules = _solve_and_show(plans, engine, outputs, steps)
    took_the_default = not (heuristic or order or tie or search or command_text)
    if took_the_default and len(schedules) == 1 and err.is_terminal:
        hint = advice(schedules[0], was_timed=time_limit is not None or then is not None)
        if hint:
            tell("hint", hint)


def _solve_and_show(
    plans: list[list[Run]], engine: str, outputs: Outputs, with_steps: bool
) -> list[Schedule]:
    """Solve each instance. Show and save the schedules, even after Ctrl-C or an error."""
    schedules: list[Schedule] = []
    shown = 0
    try:
        for runs in plans:
            if schedules:  # The last one is shown at the end, once the files are written.
                outputs.show(schedules[-1], brief=True)
                shown += 1
            if not outputs.are_wanted:
                break
            working = Working(runs)
            with progress_line(runs[0], schedules) as watch:
                watch(solve_runs(working.recording_runs() if with_steps else runs, engine, watch))
            if with_steps:
                for table in working.tables(schedules[-1]):
                    show(table)
            elif caveat := runs[0].method.caveat(runs[0].problem):
                note(caveat)
    except KeyboardInterrupt:
        if schedules[shown:]:
            tell("note", "interrupted; this is the best schedule so far")
        raise
    except RunError:
        if schedules[shown:]:
            tell("note", "the search failed; this is the best schedule so far")
        raise
    finally:
        with outputs.saving(schedules):
            for schedule in schedules[shown:]:
                outputs.show(schedule, brief=len(plans) > 1)
    return schedules


def _parameters(pairs: list[str], **flags: object) -> dict[str, Any]:
    """Return a method's parameters from their own flags, and from --param's KEY=VALUE pairs."""
    params = {key: value for key, value in flags.items() if value is not None}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"--param takes KEY=VALUE, such as iterations=500, not {pair!r}")
        if key in params:
            note(f"{key} is given more than once, and only {value} counts")
        params[key] = parse_value(value)
    return params
