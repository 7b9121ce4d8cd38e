"""`solve` and `run`, which do for a program what the commands of those names do."""

import inspect
import os
from collections.abc import Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pfsp_cli.errors import InputError, choose, excerpt, nearest, unknown
from pfsp_cli.formats.flags import KEYWORDS
from pfsp_cli.formats.reader import read
from pfsp_cli.library.configs import find_config
from pfsp_cli.methods.catalogue import HEURISTICS
from pfsp_cli.problem import Schedule
from pfsp_cli.solving.choosing import NameOrFunction
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
from pfsp_cli.solving.user_files import names_a_function
from pfsp_cli.toolkit.engines import ENGINES

if TYPE_CHECKING:
    import pandas as pd


def solve(
    instance: Any,
    heuristic: NameOrFunction = None,
    *,
    method: NameOrFunction = None,
    search: NameOrFunction = None,
    order: NameOrFunction = None,
    tie: NameOrFunction = None,
    direction: str | None = None,
    shop: str = "buffered",
    objective: str = "makespan",
    seed: int = 1,
    start: Sequence[int] | str | None = None,
    engine: str = "auto",
    **params: Any,
) -> Schedule:
    """Find a good sequence for an instance, and return its schedule.

    Without a method, this runs the quick rule that suits the problem, or BEST under a time limit.

    Args:
        instance: An `Instance`, or anything that `read` takes, such as a path or "ta001".
        heuristic: The name of a method, such as "NEHR" or "IG". `pfsp list` shows them all.
            A method of your own is "FILE.py:function", or a function that takes the times and a
            random generator and returns the job indices.
        method: This is another name for `heuristic`, and the one that configs use.
        search: In place of a heuristic, a search of your own: "FILE.py:function", or a function
            that takes a search's moves and offers it sequences.
        order: In place of a heuristic, NEH's initial order: a name, "FILE.py:function", or a
            function that takes the times and returns the job indices.
        tie: NEH's tie-breaker, in the same forms. A function takes the tied positions, and returns
            a score for each.
        direction: "direct", "inverse" (with the machines reversed), or "both" for the better.
        shop: "buffered", "blocking" or "no-wait".
        objective: "makespan", "flowtime", "tardiness", "weighted-flowtime" or "weighted-tardiness".
        seed: The seed of a search's random numbers.
        start: A sequence for a search to improve, as job indices from 0, or the name of the method
            that builds it, such as "FRB5".
        engine: "auto", "numpy" or "numba". They give the same sequence.
        **params: The method's parameters, such as `time_limit` in seconds. None means the default.
            With `then="makespan"`, BEST or EXACT seeks the least makespan among the best sequences.
            Your own method or search gets its keyword arguments in this way too.

    Raises:
        InputError: An argument is wrong, or the method does not suit the problem.
        RunError: A user's function or a solver's process failed.
    """
    given = {key: value for key, value in params.items() if value is not None}
    if heuristic and method:
        raise InputError("`method` is another name for `heuristic`; give only one of them")
    heuristic = heuristic or method
    is_users = search or callable(heuristic) or names_a_function(str(heuristic))
    if not is_users:
        _refuse_unknown_keywords(given)
    if isinstance(start, str):
        given["start"], start = start, None
    request = Request(heuristic, order, tie, search, direction, given, shop, objective, seed)
    return solve_runs(runs_for(read(instance), request, start), engine)


def _refuse_unknown_keywords(params: Mapping[str, Any]) -> None:
    """Refuse a keyword that no method takes, and name the argument that was probably meant."""
    of_methods = {each.name for method in HEURISTICS.values() for each in method.parameters}
    for name in params:
        if name.lower().replace("-", "_") in of_methods:
            continue
        accepted = sorted(of_methods | set(inspect.signature(solve).parameters) - {"params"})
        meant = nearest(name, accepted + KEYWORDS)
        if meant in KEYWORDS:
            raise InputError(f"solve() takes no {name}; pass {meant} to read(), and solve that")
        raise unknown("argument", name, accepted)


def run(
    config: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] = "results",
    workers: int = 1,
    scheduler: str | None = None,
    fresh: bool = False,
    engine: str = "auto",
) -> "pd.DataFrame":
    """Run an experiment, solving only what is not stored yet, and write its tables.

    Args:
        config: The path of a YAML config, or the name of a packaged one such as "table3".
        out: The folder for the tables and the store.
        workers: How many processes solve. With more than one, a script must make this call under
            `if __name__ == "__main__":`.
        scheduler: The address of a Dask scheduler, to solve on its workers.
        fresh: Whether to solve the stored runs again too.
        engine: "auto", "numpy" or "numba". They give the same sequences.

    Returns:
        The rows of runs.csv, one for each run.

    Raises:
        InputError: The config, an instance or an argument is wrong. Nothing has been solved.
        RunError: A run failed. The finished runs are kept.
    """
    from pfsp_cli.experiment.preparation import prepare_experiment
    from pfsp_cli.experiment.runner import Resources
    from pfsp_cli.workflow import run_experiment, write_tables

    if workers is not None and not (isinstance(workers, Integral) and workers > 0):
        raise InputError(f"workers must be a whole number above 0, not {excerpt(workers)}")
    resources = Resources(choose("engine", engine, ENGINES), workers, scheduler)
    experiment = prepare_experiment(find_config(config))
    results, _ = run_experiment(experiment, Path(out), resources, fresh)
    write_tables(results, Path(out), experiment.name)
    return results.runs
