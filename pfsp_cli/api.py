"""`solve` and `run`, as the commands of those names but for programs."""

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
from pfsp_cli.solving.solver import NameOrFunction, Request, runs_for, solve_runs
from pfsp_cli.toolkit.engines import ENGINES

if TYPE_CHECKING:
    import pandas as pd


def solve(
    instance: Any,
    heuristic: str | None = None,
    *,
    order: NameOrFunction = None,
    tie: NameOrFunction = None,
    direction: str | None = None,
    shop: str = "buffered",
    objective: str = "makespan",
    seed: int = 1,
    start: Sequence[int] | None = None,
    engine: str = "auto",
    **params: Any,
) -> Schedule:
    """Schedule an `Instance`, or anything that `read` takes.

    Name a heuristic, or give an order and a tie-breaker as names or functions. The default is
    the problem's best quick rule, and with `time_limit` (seconds) it is BEST. `direction` is
    "direct", "inverse" or "both". `start` is a sequence for a search to improve, and `params` are
    the method's parameters.
    """
    given = {key: value for key, value in params.items() if value is not None}
    _refuse_strays(given)
    request = Request(heuristic, order, tie, direction, given, shop, objective, seed)
    instance = read(instance)
    return solve_runs(instance, runs_for(instance, request, start), engine)


def _refuse_strays(params: Mapping[str, Any]) -> None:
    """Refuse a keyword that no method takes, and name the argument that was probably meant."""
    of_methods = {each.name for method in HEURISTICS.values() for each in method.parameters}
    of_solve = set(inspect.signature(solve).parameters) - {"params"}
    of_read = set(KEYWORDS)
    for name in params:
        if name.lower().replace("-", "_") in of_methods:
            continue
        if (meant := nearest(name, of_methods | of_solve | of_read)) in of_read:
            raise InputError(
                f"solve() takes no {name}; pass {meant} to read(), and solve its result"
            )
        raise unknown("argument", name, sorted(of_methods | of_solve))


def run(
    config: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] = "results",
    workers: int = 1,
    scheduler: str | None = None,
    fresh: bool = False,
    engine: str = "auto",
) -> "pd.DataFrame":
    """Run a config, write its files under `out`, and give the rows of runs.csv.

    With more than one worker, a script must make the call under `if __name__ == "__main__":`.
    """
    from pfsp_cli import workflow as lab
    from pfsp_cli.experiment.plan import make_plan
    from pfsp_cli.experiment.runner import Resources

    if workers is not None and not (isinstance(workers, Integral) and workers >= 0):
        raise InputError(f"workers must be a whole number above 0, not {excerpt(workers)}")
    resources = Resources(choose("engine", engine, ENGINES), workers, scheduler)
    plan = make_plan(find_config(config))
    results, _ = lab.conduct(plan, Path(out), resources, fresh)
    lab.write_tables(results, Path(out), plan.name)
    return results.runs
