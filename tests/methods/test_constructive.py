from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given

import naive
from data import expected
from pfsp_cli import InputError, RunError, read, solve
from pfsp_cli.library.benchmarks import best_known, deviation
from pfsp_cli.problem import Problem
from pfsp_cli.solving.choosing import Choice, method_for
from pfsp_cli.solving.runs import Run, execute
from pfsp_cli.toolkit.engines import load_engine

EXPECTED = expected("makespans")


def test_expected_makespans_on_taillard(engine):
    """NumPy takes the first 90 here; `make reproduce` runs it on the larger ones."""
    batches = defaultdict(list)
    for row in EXPECTED if engine == "numba" else EXPECTED[:90]:
        problem = Problem.of(read(row["instance"]))
        for name in list(row)[1:]:
            for direction, value in zip(("direct", "inverse"), row[name].split(), strict=True):
                run = Run(problem, method_for(Choice(None, *name.split("+"))).method, direction)
                batches[run.batch_key].append((run, int(value)))
    for batch in batches.values():
        runs, expected = zip(*batch, strict=True)
        assert tuple(each.makespan for each in execute(runs, load_engine(engine))) == expected


def test_nehljp1_gives_the_published_makespans(engine):
    for row in expected("benavides_ritt")[: 120 if engine == "numba" else 60]:
        assert solve(row["instance"], "NEHLJP1", engine=engine).makespan == int(row["NEHLJP1"])


def test_nehs_well_known_sequence_on_ta001():
    sequence = " ".join(str(job + 1) for job in solve("ta001", "neh").sequence)
    assert sequence == "3 17 9 8 15 14 11 16 13 19 6 4 5 18 1 2 10 7 20 12"


def test_small_cases():
    assert solve([[3, 8, 7], [9, 5, 3], [3, 9, 2], [5, 1, 8]], "NEH0").makespan == 31
    p = [[4, 5, 3], [9, 7, 2], [8, 1, 8], [5, 5, 5]]
    assert [solve(p, order="lpt", tie=tie).makespan for tie in ("first", "last")] == [35, 34]


def test_both_keeps_the_better_and_the_direct_on_a_tie():
    better = solve("ta001", "trr2")
    assert (better.makespans, better.direction) == ({"direct": 1335, "inverse": 1286}, "inverse")
    assert solve("ta001", "NEH1", direction="both").direction == "direct"


@pytest.mark.parametrize(("alias", "name"), [("NYMR", "NMR"), ("mmer2", "MMR"), ("PFER", "PFR")])
def test_aliases(alias, name):
    assert solve("ta002", alias).heuristic == name


@given(naive.instances(jobs=6, machines=2))
def test_johnson_is_optimal(p):
    p = [[row[0], row[-1]] for row in p]
    schedule = solve(p, "JOHNSON")
    assert schedule.optimal
    assert schedule.makespan == naive.optimum(p)


@given(naive.instances(scales=(1, 2**62)))
def test_classic_rules_equal_their_definitions(p):
    palmer = sorted(range(len(p)), key=lambda j: naive.s1(p[j]) - naive.s2(p[j]))
    rapid = naive.johnson(*([slope(row) + sum(row) for row in p] for slope in (naive.s1, naive.s2)))
    cds = [
        naive.johnson([sum(row[:k]) for row in p], [sum(row[-k:]) for row in p])
        for k in range(1, max(2, len(p[0])))
    ]
    expected = [palmer, rapid, min(cds, key=lambda sequence: naive.makespan(p, sequence))]
    assert [list(solve(p, name).sequence) for name in ("PALMER", "RA", "CDS")] == expected


@pytest.mark.parametrize(("name", "mean"), [("PALMER", 10.8), ("CDS", 10.1), ("RA", 11.6)])
def test_classic_rules_on_taillard(name, mean):
    schedules = [solve(row["instance"], name) for row in EXPECTED]
    values = [
        deviation(each.makespan, best_known(each.instance, edition="paper")) for each in schedules
    ]
    assert np.mean(values) == pytest.approx(mean, abs=0.05)


def test_a_users_functions_serve_as_order_and_tie(engine):
    def longest(times):
        return np.argsort(-times.sum(axis=1), kind="stable")

    def latest(ties):
        ties.heads[:] = 0  # its arrays are its own
        return -ties.position

    mine = solve("ta031", order=longest, tie=latest, engine=engine)
    assert (mine.heuristic, mine.sequence) == (
        "longest+latest",
        solve("ta031", tie="last").sequence,
    )


@pytest.mark.parametrize(
    "rule",
    [{"order": lambda times: [0] * 20}, {"tie": lambda ties: 1}, {"tie": lambda t: t.run * np.nan}],
)
def test_a_users_output_is_checked(rule):
    with pytest.raises(RunError, match="returned"):
        solve("ta001", **rule)


@pytest.mark.parametrize(
    ("times", "arguments", "cause"),
    [
        ("ta001", {"heuristic": "JOHNSON"}, "needs 2 machines"),
        ([[1]] * 1001, {"heuristic": "PFR"}, "limit of 1,000"),
        ([[1]] * 1001, {"heuristic": "FRB5"}, "limit of 1,000"),
        ("ta001", {"heuristic": "NEHR", "tie": "ff"}, "not both"),
        ("ta001", {"heuristic": "NEHR2", "direction": "inverse"}, "both directions"),
        ("ta001", {"heuristic": "NEHR", "time_limit": 1}, "takes no time_limit"),
        ("ta001", {"heuristic": "NEHR", "start": range(20)}, "builds its own"),
        ("ta001", {"heuristic": "IG", "iteration": 1}, "did you mean 'iterations'"),
        ("ta001", {"heuristic": "IG", "iterations": 1.5}, "whole number"),
        ("ta001", {"time_limit": float("nan")}, "above 0"),
        ("ta001", {"heuristic": "IG", "engine": "numpy"}, "numba engine"),
    ],
)
def test_refusals(times, arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(times, **arguments)
