from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
import naive_problems
from data import expected
from naive_problems import HUGE, OBJECTIVES, SHOPS, Case, cases
from pfsp_cli import InputError, Instance, read, solve
from pfsp_cli.library.benchmarks import deviation
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.problem import Problem

TIES = st.sampled_from(["first", "last", "ends", "kk1", "kk2", "idle"])
PAN_WANG = {
    1: [5.69, 6.24, 5.55, 5.19, 6.82, 8.10, 2.86, 3.26, 4.90, 1.60, 2.50, -1.07],
    2: [4.84, 4.67, 4.80, 4.97, 6.11, 7.33, 2.36, 3.06, 4.61, 1.42, 2.25, -1.22],
    5: [3.90, 4.06, 3.95, 4.33, 5.48, 6.45, 2.21, 2.45, 4.29, 1.06, 1.94, -1.33],
}


@settings(max_examples=300)
@given(case=cases(scales=HUGE), order=st.sampled_from(list(naive.ORDERS)), tie=TIES)
def test_insertion_equals_its_definition(engine, case, order, tie):
    expected = naive_problems.insert(case, [], naive.ORDERS[order](case.p), tie)
    schedule = case.solve(order=order, tie=tie, engine=engine)
    assert (list(schedule.sequence), schedule.value) == (expected, case.cost(expected))


@settings(max_examples=60)
@given(case=cases(jobs=60, machines=6, scales=(1, 10**6)), tie=TIES)
def test_the_engines_agree_beyond_one_vector(case, tie):
    pytest.importorskip("numba")
    sequences = {
        case.solve(order="edd", tie=tie, engine=each).sequence for each in ("numpy", "numba")
    }
    assert len(sequences) == 1


@given(case=cases(scales=HUGE, objectives=["makespan"], releases=False))
def test_the_inverse_direction_solves_the_mirrored_line(case):
    mirrored = replace(case, p=naive.inverse(case.p))
    mirrored.setups = case.setups and [np.transpose(table).tolist() for table in case.setups[::-1]]
    inverse = case.solve("NEHR", direction="inverse")
    assert inverse.sequence[::-1] == mirrored.solve("NEHR").sequence


@given(case=cases(scales=HUGE), starts=st.integers(1, 3), last=st.integers(1, 8))
def test_pfneh_equals_its_definition(engine, case, starts, last):
    schedule = case.solve("PFNEH", starts=starts, last=last, engine=engine)
    assert list(schedule.sequence) == naive_problems.pfneh(case, starts, last, False)


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("seed", range(4))
def test_the_weighted_rules_equal_their_definitions(shop, seed):
    case = Case(np.random.default_rng(seed).integers(1, 9999, (11, 4)).tolist(), shop, "flowtime")
    assert list(case.solve("LR").sequence) == naive_problems.liu_reeves(case, 2)
    weighted = case.solve("PFNEH", weighted=True, last=2)
    assert list(weighted.sequence) == naive_problems.pfneh(case, 5, 2, True)


@given(case=cases(jobs=12, objectives=["tardiness"]), reach=st.integers(1, 5))
def test_window_equals_its_definition(engine, case, reach):
    due = [2**62 if date is None else date for date in case.due]
    order = sorted(range(len(case.p)), key=lambda job: (due[job], sum(case.p[job])))
    expected = naive_problems.insert(case, [], order, "last", reach)
    assert list(case.solve("WINDOW", reach=reach, engine=engine).sequence) == expected


def test_expected_values_on_taillard(engine):
    """NumPy takes the first of each size, up to 100 jobs."""
    rows = expected("values")
    for row in rows if engine == "numba" else rows[:90:10]:
        instance = read(row["instance"])
        for name in list(row)[1:]:
            shop, objective, method, direction = name.split()
            problem = {"shop": shop, "objective": objective, "direction": direction}
            assert solve(instance, method, **problem, engine=engine).value == int(row[name])


@pytest.mark.parametrize("starts", PAN_WANG)
def test_pfneh_gives_pan_and_wangs_table(starts):
    pytest.importorskip("numba")
    deviations = [
        deviation(
            solve(row["instance"], "PFNEH", shop="blocking", starts=starts, engine="numba").value,
            int(row["bound"]),
        )
        for row in expected("pan_wang_bounds")
    ]
    assert np.reshape(deviations, (12, 10)).mean(axis=1) == pytest.approx(
        PAN_WANG[starts], abs=0.07
    )


@given(cases())
def test_a_users_rules_see_the_problem(case):
    def order(times, problem):
        return sorted(range(len(times)), key=lambda job: problem.cost([job]))

    def tie(ties, problem):
        *placed, job = ties.jobs.tolist()
        trials = [[*placed[:k], job, *placed[k:]] for k in ties.position]
        assert len({problem.cost(trial) for trial in trials}) == 1
        assert ties.makespan.tolist() == [case.fronts(trial)[-1][-1] for trial in trials]
        return -ties.position

    jobs = sorted(range(len(case.p)), key=lambda job: case.cost([job]))
    assert list(case.solve(order=order, tie=tie).sequence) == naive_problems.insert(
        case, [], jobs, "last"
    )


def test_johnson_proves_the_plain_problem_only():
    p = [[1, 9], [1, 9], [9, 1], [9, 1]]
    assert [solve(p, "JOHNSON", shop=shop).optimal for shop in SHOPS[:2]] == [True, False]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("jobs", [1, 1001])
def test_the_default_is_never_refused(objective, shop, jobs):
    for release in (None, [1] * jobs):
        instance = Instance([[1]] * jobs, due=[1] * jobs, weights=[1] * jobs, release=release)
        problem = Problem.of(instance, shop, objective)
        assert quick_rule(problem).refusal(problem) is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"objective": "tardiness"}, "needs due dates; name their column with --due"),
        ({"objective": "weighted-flowtime"}, "needs weights; .* or choose from makespan, flowtime"),
        ({"shop": "blocked"}, "did you mean 'blocking'"),
        ({"shop": "blocking", "tie": "ff"}, "ff is for the plain problem, .*; use idle"),
        ({"shop": "no-wait", "heuristic": "FRB5"}, "not for makespan in a no-wait shop"),
        ({"objective": "flowtime", "direction": "both"}, "has no inverse"),
        ({"heuristic": "NEHEDD"}, "edd needs due dates"),
        ({"objective": "flowtime", "heuristic": "NEH0"}, "limit of 1,000"),
        ({"heuristic": "LR"}, "limit of 1,000"),
    ],
)
def test_what_does_not_fit_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve([[1, 2]] * 1001, **arguments)
