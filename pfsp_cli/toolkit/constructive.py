"""From a constructive method and a problem to a sequence."""

from dataclasses import replace
from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.method import Direct, Insertion, bind


def construct(method: Insertion | Direct, problem: Problem, engine: Engine, **more: Any) -> Ints:
    """`more` is offered to the method's function too."""
    if isinstance(method, Direct):
        offered = method.params | more
        return np.array(
            bind(method.function, times=problem.times, problem=problem, engine=engine, **offered)()
        )
    score = method.tie.score and replace(
        method.tie.score, function=bind(method.tie.score.function, problem=problem)
    )
    order, earliest = first_order(method, problem, engine), method.tie.side(problem.times)
    return engine.insert_from(problem.data, order, 0, earliest, score, problem.jobs)


def first_order(method: Insertion, problem: Problem, engine: Engine) -> Ints:
    function = bind(method.order.function, times=problem.times, problem=problem, engine=engine)
    return np.array(function())
