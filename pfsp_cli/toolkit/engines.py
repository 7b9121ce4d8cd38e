"""The two engines. They give the same sequences; one starts at once and the other runs faster."""

from collections.abc import Callable
from dataclasses import dataclass

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError, choose, missing_extra
from pfsp_cli.kernels import all_pairs, insertion, lock_step
from pfsp_cli.kernels.problem_data import ProblemData
from pfsp_cli.kernels.ties import Score
from pfsp_cli.runtime import clock

ENGINES = "auto", "numpy", "numba"
LOADING_SECONDS = 2.0
"""From this much work on NumPy, loading Numba pays."""


@dataclass(frozen=True)
class Engine:
    name: str
    insert_jobs: Callable[[Ints, Array, Score | None], Ints]
    insert_from: Callable[[ProblemData, Ints, int, Array, Score | None, int], Ints]
    fit_profiles: Callable[[Ints], tuple[Ints, Ints]]


NUMPY = Engine("numpy", lock_step.insert_batch, insertion.insert_from, all_pairs.fit_profiles)


def load_engine(name: str, numpy_seconds: float = 0, needed_by: str | None = None) -> Engine:
    """The engine of that name. `auto` takes Numba where it loads, and is needed or repays it."""
    name = choose("engine", name, ENGINES)
    if name == "numpy" and needed_by:
        raise InputError(f"{needed_by} runs on the numba engine only; leave the engine on auto")
    optional = name != "numba" and not needed_by
    if name == "numpy" or (optional and numpy_seconds < LOADING_SECONDS):
        return NUMPY
    try:
        import numba
    except ImportError:
        if optional:
            return NUMPY
        raise missing_extra(needed_by or "the numba engine", "fast") from None
    if numba.config.DISABLE_JIT:  # the vector instructions have no meaning in Python
        if optional:
            return NUMPY
        raise InputError(f"{needed_by or 'the numba engine'} must compile; unset NUMBA_DISABLE_JIT")
    with clock.paused():
        from pfsp_cli.kernels import compiled

    return Engine("numba", compiled.insert_jobs, compiled.insert_from, compiled.fit_profiles)
