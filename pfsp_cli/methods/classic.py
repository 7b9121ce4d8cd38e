"""The classic rules, which sort the jobs and insert nothing.

Each is written as the steps of its working, and the last step has its sequence.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import orders
from pfsp_cli.methods.indices import by_falling, johnson_keys, slopes, totals
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.needs import Need, is_plain
from pfsp_cli.toolkit.quick_methods import rule_of_steps
from pfsp_cli.toolkit.working import JobFigures, Sorting, sum_of, weighted_sum

JOHNSONS_RULE = "The jobs with a < b come first, by rising a. The others follow by falling b."


def _by_johnson(title: str, a: JobFigures, b: JobFigures) -> Sorting:
    """Return the step that applies Johnson's rule to two times of each job."""
    keys = johnson_keys(a.values, b.values)
    rule = JOHNSONS_RULE
    if (a.values == b.values).any():
        rule += (
            " A job with a = b is a tie: it is among the others here, and some books put it first."
        )
    return Sorting(title, rule, [a, b], np.lexsort(keys), keys=keys)


def _by_johnson_on_ends(title: str, times: Ints, k: int) -> Sorting:
    """Return the step that applies Johnson's rule to the sums of the first and the last k times."""
    a = JobFigures("a", totals(times[:, :k]), arithmetic=sum_of(slice(k)))
    b = JobFigures("b", totals(times[:, -k:]), arithmetic=sum_of(slice(-k, None)))
    return _by_johnson(title, a, b)


def johnson(problem: Problem) -> list[Sorting]:
    """Apply Johnson's (1954) rule to two machines, or to the sums of neighbours of three."""
    if problem.machines == 2:
        title = "Johnson's rule, where a and b are the two times"
        return [_by_johnson_on_ends(title, problem.times, 1)]
    title = "Johnson's rule, where a is p(1) + p(2) and b is p(2) + p(3)"
    step = _by_johnson_on_ends(title, problem.times, 2)
    return [replace(step, premise=_condition_in_words(problem))]


def _meets_the_condition(problem: Problem) -> bool:
    if problem.machines == 2:
        return True
    first, middle, last = problem.times.T
    return bool(max(first.min(), last.min()) >= middle.max())


def _condition_in_words(problem: Problem) -> str:
    first, middle, last = problem.times.T
    in_units = problem.instance.time_in_units
    condition = (
        "Johnson's condition is that the least time on the first machine, "
        f"{in_units(first.min())}, or on the last, {in_units(last.min())}, is at least the "
        f"greatest on the middle one, {in_units(middle.max())}."
    )
    if _meets_the_condition(problem):
        end = "first" if first.min() >= middle.max() else "last"
        return f"{condition} It holds for the {end} machine."
    return f"{condition} It fails, so JOHNSON's sequence is not sure to be optimal."


def _caveat_of_johnson(problem: Problem) -> str | None:
    return None if _meets_the_condition(problem) else _condition_in_words(problem)


def _is_johnson_optimal(problem: Problem) -> bool:
    return is_plain(problem) and _meets_the_condition(problem)


def _has_two_or_three_machines(problem: Problem) -> bool:
    return problem.machines in (2, 3)


JOHNSON = rule_of_steps(
    johnson,
    name="JOHNSON",
    summary="Johnson's rule, which is optimal on two machines and on a special three",
    key="johnson",
    needs=(
        Need(
            _has_two_or_three_machines,
            "needs 2 machines, or 3, and not {problem.machines}; CDS extends it",
        ),
    ),
    is_optimal_for=_is_johnson_optimal,
    caveat_on=_caveat_of_johnson,
    revision=2,
)


def palmer(problem: Problem) -> list[Sorting]:
    """Sort the jobs by Palmer's (1965) slope index: first those whose work comes latest."""
    s1, s2 = slopes(problem.times)
    title = "Palmer's slope index, the sum over the machines i of (2i - m - 1) p(i)"
    rule = "p(i) is the time on machine i of m. The jobs go by falling index."
    weights = range(1 - problem.machines, problem.machines, 2)
    index = JobFigures("index", s2 - s1, arithmetic=weighted_sum(weights))
    return [Sorting(title, rule, [index], by_falling(index.values), keys=(index.values,))]


PALMER = rule_of_steps(
    palmer,
    name="PALMER",
    summary="Palmer's slope order",
    key="palmer",
)


def cds(problem: Problem) -> list[Sorting]:
    """Apply the rule of Campbell, Dudek and Smith (1970).

    For each k from 1 to m - 1, Johnson's rule sorts the jobs by the sums of their first k and their
    last k times. The sequence of least cost wins, and on a tie that of the least k.
    """
    steps, costs = [], []
    for k in range(1, max(2, problem.machines)):
        title = f"k = {k}: a is the sum of a job's first k times, and b of its last k"
        step = _by_johnson_on_ends(title, problem.times, k)
        costs.append(problem.cost(step.sequence))
        steps.append(replace(step, cost=costs[-1]))
    least = min(costs)
    best_ks = [k for k, cost in enumerate(costs, start=1) if cost == least]
    kept = steps[best_ks[0] - 1]
    return [*steps, Sorting(_verdict_of_cds(best_ks), "", [], kept.sequence, least)]


def _verdict_of_cds(best_ks: list[int]) -> str:
    """Return the title of CDS's last step, which names each k whose sequence has the least cost."""
    *others, last = [f"k = {k}" for k in best_ks]
    if not others:
        return f"The best is {last}"
    return f"{', '.join(others)} and {last} tie, and the rule keeps the first"


CDS = rule_of_steps(
    cds,
    name="CDS",
    summary="Campbell, Dudek and Smith: the best of m - 1 Johnson orders",
    key="cds",
)


def gupta(problem: Problem) -> list[Sorting]:
    """Sort the jobs by Gupta's (1971) falling index e / min(p(i) + p(i+1)).

    e is 1 if the job's first time is less than its last, and else -1.
    """
    times = problem.times
    signs = np.where(times[:, 0] < times[:, -1], 1, -1)
    least_pairs = (times[:, :-1] + times[:, 1:]).min(axis=1)
    with np.errstate(divide="ignore"):
        index = signs / least_pairs
    # This is the order of the falling index, without the rounding of a division.
    sequence = np.lexsort((signs * least_pairs, -signs))
    columns = [
        JobFigures("e", signs, 0),
        JobFigures("least pair", least_pairs, arithmetic=_least_of_pairs),
        JobFigures("index", index, -1),
    ]
    title = "Gupta's index, a sign e divided by the least sum of two neighbouring times"
    rule = "e is 1 if the first time is less than the last, and else -1. Sort by falling index."
    return [Sorting(title, rule, columns, sequence, keys=(signs, least_pairs))]


def _least_of_pairs(times: Sequence[str]) -> str:
    return f"min({', '.join(map(' + '.join, pairwise(times)))})"


def _has_neighbours(problem: Problem) -> bool:
    return problem.machines > 1


GUPTA = rule_of_steps(
    gupta,
    name="GUPTA",
    summary="Gupta's index, from the least sum of two neighbouring times",
    key="gupta",
    needs=(Need(_has_neighbours, "needs at least 2 machines"),),
)


def rapid_access(problem: Problem) -> list[Sorting]:
    """Apply Dannenbring's (1977) rule, which is Johnson's on two weighted sums of the times."""
    s1, s2 = slopes(problem.times)
    total = totals(problem.times)
    title = "a is the sum over the machines i of (m - i + 1) p(i), and b of i p(i)"
    rising = range(1, problem.machines + 1)
    a = JobFigures("a", s1 + total, arithmetic=weighted_sum(reversed(rising)))
    b = JobFigures("b", s2 + total, arithmetic=weighted_sum(rising))
    return [_by_johnson(title, a, b)]


RA = rule_of_steps(
    rapid_access,
    name="RA",
    summary="Dannenbring's rapid access: Johnson's rule on weighted sums",
    key="rapid_access",
)


def _rising(title: str, figures: JobFigures) -> list[Sorting]:
    sequence = np.argsort(figures.values, kind="stable")
    return [Sorting(title, "The least comes first.", [figures], sequence, keys=(figures.values,))]


def first_come(problem: Problem) -> list[Sorting]:
    """Take the jobs by their releases, and otherwise as they are listed."""
    if problem.instance.release is None:
        return [Sorting("First come, first served", "", [], np.arange(problem.jobs))]
    return _rising("First come, first served", JobFigures("release", problem.instance.release))


FCFS = rule_of_steps(
    first_come,
    name="FCFS",
    summary="First come, first served: by release, or else as listed",
)


def shortest_first(problem: Problem) -> list[Sorting]:
    """Sort the jobs by their total times."""
    return _rising("Shortest processing time", orders.total_time(problem))


SORT_SPT = rule_of_steps(
    shortest_first,
    name="SORT_SPT",
    summary="The textbook's SPT: sort by total time, and insert nothing",
)


def earliest_due_first(problem: Problem) -> list[Sorting]:
    """Sort the jobs by their due dates."""
    return _rising("Earliest due date", orders.due_dates(problem))


SORT_EDD = rule_of_steps(
    earliest_due_first,
    name="SORT_EDD",
    summary="The textbook's EDD: sort by due date, and insert nothing",
    needs=orders.EDD.needs,
)
