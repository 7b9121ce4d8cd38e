"""The command `pfsp compare`, which runs several rules on each instance in a file."""

from typing import Annotated

from rich.progress import SpinnerColumn, TextColumn

from pfsp_cli.cli.options import OUTPUT, Engine, ProblemOptions, SourceOptions, option, switch
from pfsp_cli.cli.summary import show_title
from pfsp_cli.cli.terminal import out, progress, show
from pfsp_cli.display.grids import Grid, bold_if
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export import records
from pfsp_cli.export.working_tables import MOST_ROWS, names_of
from pfsp_cli.export.writers import to_json
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.enumeration import OPTIMUM
from pfsp_cli.problem import Amount, Problem, Schedule
from pfsp_cli.solving.runs import Run, engine_for
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
from pfsp_cli.toolkit.quick_methods import QuickMethod

HEURISTICS = option(
    "--heuristic --method",
    "NAME",
    "A rule to run, as in solve. Repeat it, or list several. The default is all that fit.",
    "Method",
)
JSON = switch("--json", "Print a line of JSON for each rule.", OUTPUT)


def command(
    *,
    problem: ProblemOptions,
    heuristics: Annotated[list[str] | None, HEURISTICS] = None,
    source: SourceOptions,
    as_json: Annotated[bool, JSON] = False,
    engine: Engine = "auto",
) -> None:
    """Run the quick rules on each instance in a file, and list them with the best first."""
    problems = [
        Problem.of(each.instance, problem.shop, problem.objective) for each in source.read()
    ]
    all_runs = [_runs_by_rule(each, heuristics) for each in problems]
    for each, runs_by_rule in zip(problems, all_runs, strict=True):
        schedules = sorted(_solve_all(runs_by_rule, engine), key=lambda schedule: schedule.value)
        optimum = _optimum(each, schedules)
        if as_json:
            for schedule in schedules:
                fields = records.summary(schedule) | {"optimum": optimum and optimum.value}
                out.out(to_json(fields))
        else:
            show_title(each.instance, records.title(schedules[0]))
            show(_table(schedules, optimum, [runs[0].method.caveat(each) for runs in runs_by_rule]))


def _runs_by_rule(problem: Problem, names: list[str] | None) -> list[list[Run]]:
    """Return the runs of each rule that is named, or else of each quick one that fits."""
    fitting = [
        name
        for name, method in catalogue.HEURISTICS.items()
        if isinstance(method, QuickMethod) and method is not OPTIMUM and not method.refusal(problem)
    ]
    chosen = [each.strip() for name in names or fitting for each in name.split(",")]
    by_rule = {}
    for name in chosen:
        runs = _runs(problem, name)
        by_rule[runs[0].method.name, len(runs)] = runs  # NEH and neh0 are one rule.
    return list(by_rule.values())


def _runs(problem: Problem, name: str) -> list[Run]:
    request = Request(name, shop=problem.shop.name, objective=problem.objective.name)
    return runs_for(problem.instance, request)


def _solve_all(runs_by_rule: list[list[Run]], engine: str) -> list[Schedule]:
    """Solve each rule's runs, on the engine that pays for all of them together."""
    engine = engine_for([run for runs in runs_by_rule for run in runs], engine).name
    schedules = []
    with progress(SpinnerColumn(), TextColumn("{task.description}", markup=False)) as line:
        task = line.add_task("", total=None)
        for runs in runs_by_rule:
            line.update(task, description=runs[0].method.name)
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
