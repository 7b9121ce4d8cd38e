"""The four published iterated greedies against plain versions that draw the same random numbers."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
import pfsp_cli
from naive_problems import cases
from pfsp_cli.methods import baselines
from pfsp_cli.methods.search_view import SearchView
from pfsp_cli.solving.runs import engine_for, execute
from pfsp_cli.solving.solver import Request, runs_for

pytest.importorskip("numba")
ITERATIONS = 6


class Naive:
    def __init__(self, p, cost, rng, tie):
        self.p, self.cost, self.rng, self.tie = p, cost, rng, tie

    def insert(self, sequence, jobs, tie=None):
        for job in jobs:
            trials = [[*sequence[:k], job, *sequence[k:]] for k in range(len(sequence) + 1)]
            is_ff = (tie or self.tie) == "ff" and len(sequence) > 0
            keys = [
                (self.cost(each), is_ff and naive.ff(self.p, each, k))
                for k, each in enumerate(trials)
            ]
            sequence = trials[keys.index(min(keys))]
        return sequence

    def tried(self, sequence, jobs):
        """Return the sequence with these jobs inserted again, if that is better."""
        out = [job for job in sequence if job in jobs]
        trial = self.insert([job for job in sequence if job not in jobs], out)
        return trial if self.cost(trial) < self.cost(sequence) else sequence

    def descend(self, sequence):
        before = None
        while len(sequence) > 1 and sequence != before:
            before, order = sequence, list(sequence)
            for k in range(len(order) - 1, 0, -1):
                other = int(self.rng.random() * (k + 1))
                order[k], order[other] = order[other], order[k]
            for job in order:
                sequence = self.tried(sequence, [job])
        return sequence

    def is_turning(self, sequence, k):
        """A path turns in job k if the line can be cut there into two parts that fill the time."""
        return any(
            naive.makespan([row[:i] for row in self.p], sequence[: k + 1])
            + naive.makespan([row[i:] for row in self.p], sequence[k:])
            == self.cost(sequence)
            for i in range(1, len(self.p[0]))
        )

    def descend_by_pairs(self, sequence):
        before = None
        while sequence != before:
            before = sequence
            turning = [k for k in range(len(sequence)) if self.is_turning(sequence, k)]
            firsts = [j for k in turning for j in (k - 1, k) if 0 <= j < len(sequence) - 1]
            for first in self.rng.permutation(np.array(firsts, int)):
                sequence = self.tried(sequence, before[first : first + 2])
        return sequence

    def start(self, name):
        order = sorted(range(len(self.p)), key=lambda job: -sum(self.p[job]))
        if name == "IG_ALL":
            return naive.frb5(self.p)
        if name != "IG_BOB":
            return self.insert(self.insert([], order[:-1]), order[-1:], tie="first")
        sequence = []
        for job in order:
            sequence = self.insert(sequence, [job])
            for first in range(0, len(sequence) - 1, 2) if len(sequence) >= 5 else []:
                sequence = self.tried(sequence, sequence[first : first + 2])
        return sequence

    def offers(self, name):
        is_newer = name in ("IG_ALL", "IG_BOB")
        removed, tau = (2, 0.7) if is_newer else (4, 0.4)
        descend = self.descend_by_pairs if name == "IG_BOB" else self.descend
        yield (start := self.start(name))
        yield (current := descend(start))
        for _ in range(ITERATIONS):
            out = [current[k] for k in self.rng.permutation(len(current))[:removed]]
            rest = [job for job in current if job not in out]
            yield (trial := descend(self.insert(self.descend(rest) if is_newer else rest, out)))
            rise = self.cost(trial) - self.cost(current)
            if rise <= 0 or self.rng.random() < math.exp(-rise / (tau * np.mean(self.p) / 10)):
                current = trial


def check_step_for_step(name, instance, cost=None, **problem):
    (run,) = runs_for(instance, Request(name, params={"iterations": ITERATIONS}, **problem))
    offers, offer = [], SearchView.offer
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            SearchView,
            "offer",
            lambda view, jobs: offers.append(jobs.tolist()) or offer(view, jobs),
        )
        (outcome,) = execute([run], engine_for([run], "numba"))
    p = instance.times.tolist()
    plain = Naive(
        p,
        cost or (lambda jobs: naive.makespan(p, jobs)),
        run.make_rng(),
        "first" if name == "IG_RS" else "ff",
    )
    assert offers == list(plain.offers(name))
    assert (outcome.value, outcome.iterations) == (min(map(plain.cost, offers)), ITERATIONS)


@pytest.mark.parametrize("name", ["IG_RS", "IG_FF", "IG_ALL", "IG_BOB"])
@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    jobs=st.integers(1, 11),
    machines=st.integers(1, 5),
    longest=st.sampled_from([2, 3, 9]),
)
def test_a_baseline_follows_its_plain_version(name, seed, jobs, machines, longest):
    times = np.random.default_rng(seed).integers(1, longest + 1, (jobs, machines))
    check_step_for_step(name, pfsp_cli.Instance(times))


def test_a_descent_over_more_jobs_than_a_vector_holds_follows_it_too():
    check_step_for_step(
        "IG_FF", pfsp_cli.Instance(np.random.default_rng(1).integers(1, 9, (35, 3)))
    )


@settings(max_examples=25)
@given(case=cases())
def test_ig_rs_follows_it_on_every_problem(case):
    check_step_for_step("IG_RS", case.instance, case.cost, shop=case.shop, objective=case.objective)


def test_a_copy_of_the_file_runs_as_a_search_of_ones_own(folder):
    Path("mine.py").write_text(Path(baselines.__file__).read_text("utf-8"), "utf-8")
    found = pfsp_cli.solve("ta011", search="mine.py:ig_all", start="FRB5", iterations=30)
    assert found.makespan < pfsp_cli.solve("ta011", "FRB5").makespan


def test_a_start_may_name_a_method():
    def first_offer(search):
        assert (search.has_start, search.time_limit) == (True, 50)
        search.offer(search.start)

    for name in "CDS", "FRB5":
        found = pfsp_cli.solve("ta021", search=first_offer, start=name, time_limit=50)
        assert found.sequence == pfsp_cli.solve("ta021", name).sequence
    with pytest.raises(pfsp_cli.InputError, match="BEST cannot be a start"):
        pfsp_cli.solve("ta021", "IG", start="BEST")


def test_a_baseline_whose_start_is_cut_short_still_has_a_good_sequence():
    assert (
        pfsp_cli.solve("ta081", "IG_BOB", time_limit=1e-4).makespan
        <= pfsp_cli.solve("ta081").makespan
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda search: search.insert([0], 1, tie="idle"), "tie must be first or ff"),
        (
            lambda search: search.move_pairs([0, 1, 2], [[1, 3]]),
            "two jobs that are in the sequence",
        ),
        (lambda search: search.move_pairs([0, 1, 2], [0, 1]), "rows of two jobs"),
        (lambda search: search.move_pairs([0, 1, 2], [[1, 1]]), "job 1 is twice"),
    ],
)
def test_a_bad_argument_of_a_move_is_refused(call, words):
    with pytest.raises(pfsp_cli.RunError, match=words):
        pfsp_cli.solve("ta001", search=call)
