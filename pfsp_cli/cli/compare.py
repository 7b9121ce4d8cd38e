"""The command `pfsp compare`, which runs several rules on each instance in a file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from rich.progress import SpinnerColumn, TextColumn

from pfsp_cli.cli.options import OUTPUT, Engine, ProblemOptions, SourceOptions, option, switch
from pfsp_cli.cli.steps import Working
from pfsp_cli.cli.summary import show_title
from pfsp_cli.cli.terminal import out, progress, show, tell
from pfsp_cli.display.grids import Grid, bold_if
from pfsp_cli.display.wording import format_amount
from pfsp_cli.errors import InputError
from pfsp_cli.export import records
from pfsp_cli.export.working_tables import MOST_ROWS, names_of
from pfsp_cli.export.writers import to_json
from pfsp_cli.files import write_whole
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.enumeration import OPTIMUM
from pfsp_cli.problem import Amount, Problem, Schedule
from pfsp_cli.solving.runs import Run, engine_for
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
from pfsp_cli.toolkit.method import Method
from pfsp_cli.toolkit.quick_methods import QuickMethod

HEURISTICS = option(
    "--heuristic --method",
    "NAME",
    "A rule to run, as in solve. Repeat it, or list several. The default is all that fit.",
    "Method",
)
JSON = switch("--json", "Print a line of JSON for each rule.", OUTPUT)
STEPS = switch(
    "--steps", "Show each rule's working. The default rules are then the textbook's.", OUTPUT
)
PAGE = option("--out", "FILE", "Write it all, with a chart for each rule, as .html.", OUTPUT)
TEXTBOOK_RULES = "JOHNSON", "PALMER", "CDS", "GUPTA", "RA", "NEH0"


def command(
    *,
    problem: ProblemOptions,
    heuristics: Annotated[list[str] | None, HEURISTICS] = None,
    source: SourceOptions,
    as_json: Annotated[bool, JSON] = False,
    steps: Annotated[bool, STEPS] = False,
    page: Annotated[Path | None, PAGE] = None,
    engine: Engine = "auto",
) -> None:
    """Run the quick rules on each instance in a file, and list them with the best first."""
    if steps and as_json:
        raise InputError("--steps is for people to read; leave out --json")
    problems = [
        Problem.of(each.instance, problem.shop, problem.objective) for each in source.read()
    ]
    if page:
        source.check_picture(page, [".html"], len(problems))
    default_names = TEXTBOOK_RULES if steps else catalogue.HEURISTICS
    all_workings = [_workings(each, heuristics, default_names) for each in problems]
    for each, workings in zip(problems, all_workings, strict=True):
        schedules = _solve_all(workings, engine, steps)
        ranked = sorted(schedules, key=lambda schedule: schedule.value)
        optimum = _optimum(each, ranked)
        caveats = [working.runs[0].method.caveat(each) for working in workings]
        results = _table(ranked, optimum, caveats)
        sections = [
            (_label(schedule), schedule, list(working.tables(schedule)))
            for working, schedule in zip(workings, schedules, strict=True)
            if steps or page
        ]
        if page:
            from pfsp_cli.export.comparison_page import page_bytes

            write_whole(page, page_bytes(results, sections))
        elif steps:
            for label, _, tables in sections:
                for table in Grid(label, [], []), *tables:
                    show(table)
        if as_json:
            _print_json(ranked, optimum)
        else:
            show_title(each.instance, records.title(ranked[0]))
            show(results)
    if page:
        tell("wrote", str(page))


def _print_json(schedules: list[Schedule], optimum: Schedule | None) -> None:
    for schedule in schedules:
        out.out(to_json(records.summary(schedule) | {"optimum": optimum and optimum.value}))


def _workings(
    problem: Problem, names: list[str] | None, default_names: Iterable[str]
) -> list[Working]:
    """Return the runs of each rule that is named, or else of each quick default one that fits."""
    fitting = [name for name in default_names if _fits(catalogue.HEURISTICS[name], problem)]
    chosen = [each.strip() for name in names or fitting for each in name.split(",")]
    by_rule = {}
    for name in chosen:
        runs = _runs(problem, name)
        by_rule[runs[0].method.name, len(runs)] = Working(runs)  # NEH and neh0 are one rule.
    return list(by_rule.values())


def _fits(method: Method, problem: Problem) -> bool:
    return isinstance(method, QuickMethod) and method is not OPTIMUM and not method.refusal(problem)


def _runs(problem: Problem, name: str) -> list[Run]:
    request = Request(name, shop=problem.shop.name, objective=problem.objective.name)
    return runs_for(problem.instance, request)


def _solve_all(workings: list[Working], engine: str, with_steps: bool) -> list[Schedule]:
    """Solve each rule's runs, on the engine that pays for all of them together."""
    engine = engine_for([run for working in workings for run in working.runs], engine).name
    schedules = []
    with progress(SpinnerColumn(), TextColumn("{task.description}", markup=False)) as line:
        task = line.add_task("", total=None)
        for working in workings:
            line.update(task, description=working.runs[0].method.name)
            runs = working.recording_runs() if with_steps else working.runs
            schedules.append(solve_runs(runs, engine))
    return schedules


def _optimum(problem: Problem, schedules: list[Schedule]) -> Schedule | None:
    """Return an optimal schedule, if a rule has proven one or the problem is tiny."""
    if proven := [schedule for schedule in schedules if schedule.optimal]:
        return proven[0]
    return None if OPTIMUM.refusal(problem) else solve_runs(_runs(problem, OPTIMUM.name))


def _table(schedules: list[Schedule], optimum: Schedule | None, caveats: list[str | None]) -> Grid:
    """Return a row for each rule, under one for the optimum if that is known."""
    first = schedules[0]
    least = (optimum or first).value
    has_sequences = first.instance.jobs <= MOST_ROWS
    named = [("optimum", optimum)] if optimum else []
    named += [(_label(schedule), schedule) for schedule in schedules]
    rows = []
    for name, schedule in named:
        sequence = [names_of(first.instance, schedule.sequence)] if has_sequences else []
        value = bold_if(schedule.value == least, format_amount(schedule.value))
        rows.append([name, *sequence, value, _excess(schedule.value, least)])
    labels = ["rule", "sequence"] if has_sequences else ["rule"]
    header = [*labels, first.objective, "above optimum" if optimum else "above best"]
    notes = [caveat for caveat in caveats if caveat]
    if not optimum:
        notes.append(
            f"No sequence is below {format_amount(first.bound)}. `pfsp solve --time-limit 5` "
            "searches for a better one than these, and may prove it."
        )
    return Grid("", header, rows, notes, len(labels))


def _label(schedule: Schedule) -> str:
    both = " (both directions)" if len(schedule.values) > 1 else ""
    return f"{schedule.heuristic}{both}"


def _excess(value: Amount, least: Amount) -> str:
    """Return how far a value is above the least, in percent unless that is 0."""
    return f"{(value - least) / least:.1%}" if least else format_amount(value)
