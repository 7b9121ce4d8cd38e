"""pfsp solve"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

from pfsp_cli.cli import options
from pfsp_cli.cli.options import option, switch
from pfsp_cli.cli.outputs import Outputs, load
from pfsp_cli.cli.summary import advice, standing
from pfsp_cli.cli.terminal import err, progress, tell
from pfsp_cli.errors import InputError, about, note
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.sequences import parse_sequence
from pfsp_cli.methods import catalogue
from pfsp_cli.problem import Schedule
from pfsp_cli.runtime.cores import cores
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
from pfsp_cli.toolkit.method import Direct, Insertion, Search
from pfsp_cli.toolkit.parameters import scalar
from pfsp_cli.toolkit.search_state import MAX_THREADS

METHOD, SEARCH = "Method", "Search"
OWN = "or FILE.py:function."


def _help_on_methods() -> str:
    """Return the methods' names, grouped by their kind."""
    kinds = {Insertion: "Variants of NEH", Direct: "Other quick rules", Search: "Searches"}
    groups = []
    for kind, title in kinds.items():
        names = [name for name, each in catalogue.HEURISTICS.items() if type(each) is kind]
        groups.append(f"{title}: {', '.join(names)}.")
    advice = "The method. The default suits the problem, and `pfsp list` describes each."
    return " ".join([advice, *groups])


def command(
    file: options.File,
    shop: options.Shop = "buffered",
    objective: options.Objective = "makespan",
    heuristic: Annotated[
        str | None,
        option(
            "--heuristic",
            "NAME",
            _help_on_methods(),
            METHOD,
        ),
    ] = None,
    order: Annotated[
        str | None,
        option(
            "--order", "NAME", f"NEH from this order: {', '.join(catalogue.ORDERS)}, {OWN}", METHOD
        ),
    ] = None,
    tie: Annotated[
        str | None,
        option(
            "--tie",
            "NAME",
            f"NEH with this tie-breaker: {', '.join(catalogue.TIE_BREAKERS)}, {OWN}",
            METHOD,
        ),
    ] = None,
    reverse: Annotated[
        bool,
        switch("--reverse", "Solve the inverse instance too, and keep the better.", METHOD),
    ] = False,
    direction: Annotated[
        str | None, option("--direction", "WAY", "direct (the default), inverse or both.", METHOD)
    ] = None,
    time_limit: Annotated[
        float | None,
        option(
            "--time-limit",
            "SECONDS",
            "Search this long on each instance, by default with BEST.",
            SEARCH,
        ),
    ] = None,
    threads: Annotated[
        int | None,
        option("--threads", "N", "The default is every core under a time limit, else 1.", SEARCH),
    ] = None,
    seed: Annotated[int, option("--seed", "N", "The seed of IG and BEST.", SEARCH)] = 1,
    start: Annotated[
        str | None,
        option("--start", "SEQUENCE", "A sequence to improve, as job numbers or names.", SEARCH),
    ] = None,
    param: Annotated[
        list[str] | None,
        option(
            "--param",
            "KEY=VALUE",
            "A parameter, as `pfsp list` shows them. May be repeated.",
            SEARCH,
        ),
    ] = None,
    instance: options.Pick = None,
    rows: options.Rows = None,
    ids: options.Ids = None,
    setups: options.Setups = None,
    jobs: options.Jobs = None,
    machines: options.Machines = None,
    due: options.Due = None,
    weight: options.Weight = None,
    release: options.Release = None,
    quantity: options.Quantity = None,
    family: options.Family = None,
    as_json: options.Json = False,
    out: options.OutFile = None,
    gantt: options.Gantt = None,
    engine: options.Engine = "auto",
) -> None:
    """Find a good sequence for each instance in a file."""
    if reverse and direction and direction.lower() != "both":
        raise InputError("--reverse means --direction both; give only one of them")
    direction = "both" if reverse else direction
    params = _params(param or [], time_limit=time_limit, threads=threads)
    spare = min(cores(), MAX_THREADS)
    request = Request(heuristic, order, tie, direction, params, shop, objective, seed, spare)
    flags = Flags(rows, ids, jobs, machines, due, weight, release, quantity, family, setups)
    instances = [each.instance for each in load(file, instance, flags)]
    outputs = Outputs(as_json, out, gantt)
    outputs.check(file, flags, instances)
    with about(file):
        starts = [None if start is None else parse_sequence(start, each) for each in instances]
    plans = [runs_for(each, request, first) for each, first in zip(instances, starts, strict=True)]

    results: list[Schedule] = []
    shown = 0
    try:
        for each, runs in zip(instances, plans, strict=True):
            if results:
                outputs.show(results[-1], brief=True)
                shown += 1
            if not outputs.wanted:
                break
            with _live(runs[0].heuristic.name, results) as watch:
                watch(solve_runs(each, runs, engine, watch))
    except KeyboardInterrupt:
        if results[shown:]:
            tell("note", "interrupted; this is the best schedule so far")
        raise
    finally:
        with outputs.saved(results):
            for schedule in results[shown:]:
                outputs.show(schedule, brief=len(instances) > 1)
    is_default = not (heuristic or order or tie) and len(results) == 1
    if is_default and err.is_terminal and (hint := advice(results[0], time_limit is not None)):
        tell("hint", hint)


@contextmanager
def _live(name: str, results: list[Schedule]) -> Iterator[Callable[[Schedule], None]]:
    """A live line, and a function that puts a schedule on it and keeps the latest in `results`."""
    place, text = len(results), TextColumn("{task.description}", markup=False)
    with progress(SpinnerColumn(), text, TimeElapsedColumn()) as line:
        task = line.add_task(name, total=None)

        def watch(best: Schedule) -> None:
            results[place:] = [best]
            line.update(task, description=f"{name}: {standing(best)}")

        yield watch


def _params(pairs: list[str], **flags: object) -> dict[str, Any]:
    params = {key: value for key, value in flags.items() if value is not None}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--param takes KEY=VALUE, such as iterations=500, not {pair!r}")
        if (key := key.strip()) in params:
            note(f"{key} is given more than once, and only {value.strip()} counts")
        params[key] = scalar(value.strip())
    return params
