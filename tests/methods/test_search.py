import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from data import expected
from pfsp_cli import read, solve
from pfsp_cli.library import records

pytest.importorskip("numba")

SMALL = naive.instances(jobs=6, scales=(1, 10**7, 10**9, 2**62))


@given(SMALL, st.sampled_from(["walpha", "gap", "slack"]), st.sampled_from([1, 2, 5, 1000]))
def test_optimal_agrees_with_enumeration(p, guide, width):
    schedule = solve(p, "BEAM", guide=guide, width=width, start=range(len(p)))
    assert schedule.makespan == naive.makespan(p, schedule.sequence)
    assert schedule.optimal or width < 1000
    assert not schedule.optimal or schedule.makespan == naive.optimum(p)


@given(SMALL)
def test_best_solves_small_instances(p):
    schedule = solve(p, "BEST", width=1000, iterations=5)
    assert (schedule.makespan, schedule.optimal) == (naive.optimum(p), True)


def test_proofs_agree_with_taillards_closed_optima():
    proofs = 0
    for row in records("taillard")[:100]:
        schedule = solve(row["name"], "BEST", width=32, iterations=10)
        assert schedule.makespan >= int(row["lower_latest"])
        if schedule.optimal:
            proofs += 1
            assert schedule.makespan == int(row["latest"]) == int(row["lower_latest"])
    assert proofs > 30


def naive_beam(p, width, guide, upper):
    """One pass, as the docs give it. Gives the least makespan under `upper`, or `upper`."""
    n, m, loads = len(p), len(p[0]), np.sum(p, axis=0)

    def judge(front, back):
        f = np.array(naive.ends(p, front)[-1] if front else [0] * m)
        b = np.array(naive.ends(naive.inverse(p), back)[-1][::-1] if back else [0] * m)
        work_f, work_b = (
            np.sum([[0] * m] + [p[j] for j in side], axis=0) for side in (front, back)
        )
        bound = max(f + loads - work_f - work_b + b)
        w = sum(2 - work_f / np.maximum(f, 1) - work_b / np.maximum(b, 1))
        a, gap = len(front + back) / n, max(upper - bound, 1) / upper
        value = bound * (a + (1 - a) * w) if guide == "walpha" else bound / gap + w * gap
        return value, bound, front, back

    beam = [([], [])]
    for depth in range(n):
        children = []
        for front, back in beam:
            left = [j for j in range(n) if j not in front + back]
            ends = (
                [judge([*front, j], back) for j in left],
                [judge(front, [*back, j]) for j in left],
            )
            ends = [[child for child in end if child[1] < upper] for end in ends]
            fewer = min(ends, key=lambda end: (len(end), -sum(child[1] for child in end)))
            children += ends[depth] if depth < 2 else fewer
        children = sorted(children)[:width]
        beam = [child[2:] for child in children]
    return min([upper] + [child[1] for child in children])


@pytest.mark.parametrize("guide", ["walpha", "gap"])
@pytest.mark.parametrize(("seed", "jobs"), [(0, 9), (1, 12), (2, 20), (3, 36)])
def test_the_beam_equals_its_definition(guide, seed, jobs):
    p = np.random.default_rng(seed).integers(1, 1000, (jobs, 6)).tolist()
    upper = naive.makespan(p, range(jobs))
    for width in (1, 2, 4):
        upper = naive_beam(p, width, guide, upper)
    assert solve(p, "BEAM", guide=guide, width=4, start=range(jobs)).makespan == upper


@settings(max_examples=30)
@given(naive.instances(jobs=22, machines=4, scales=(1, 10**4, 10**9)))
def test_frb5_equals_its_definition(p):
    assert list(solve(p, "FRB5").sequence) == naive.frb5(p)


def test_frb5_gives_the_published_makespans():
    for row in expected("benavides_ritt")[:112]:
        assert solve(row["instance"], "FRB5").makespan == int(row["FRB5"])


@settings(max_examples=50)
@given(naive.instances(jobs=40, machines=8, scales=(1, 10**9)), st.integers(1, 50), st.booleans())
def test_a_search_never_loses_what_it_starts_from(p, removed, partial):
    start = list(range(len(p)))[::-1]
    greedy = solve(p, "IG", start=start, iterations=3, removed=removed, partial=partial)
    assert naive.makespan(p, greedy.sequence) == greedy.makespan <= naive.makespan(p, start)
    assert solve(p, time_limit=1e-6).makespan <= solve(p, "NEHR2").makespan


def test_ig_reaches_a_known_optimum():
    assert solve("ta021", "IG", iterations=20_000).makespan == 2297


@pytest.mark.parametrize("limits", [{"heuristic": "IG"}, {"heuristic": "BEST", "width": 8}])
def test_a_seed_reproduces_a_counted_search(limits):
    first, again, other = (solve("ta051", **limits, iterations=50, seed=k) for k in (7, 7, 8))
    assert first.sequence == again.sequence != other.sequence


def test_the_inverse_starts_from_the_same_schedule():
    start = solve("ta051", "BEST", width=16, iterations=50)
    assert (
        solve("ta051", "IG", direction="inverse", start=start.sequence, iterations=1).makespan
        <= start.makespan
    )


def test_memory_caps_the_width():
    from pfsp_cli.kernels.compiled import beam_pass as beam

    widest = beam.widest(solve("ta081").problem.data, 2**20)
    capped = solve("ta081", "BEAM", guide="slack", width=10**12, memory=1)
    assert capped.sequence == solve("ta081", "BEAM", guide="slack", width=widest).sequence


def test_a_compiled_insertion_in_slices_equals_one_in_whole_and_can_be_stopped(monkeypatch):
    from pfsp_cli.kernels.compiled import twins

    whole = solve("ta041", "NEHR", engine="numpy").sequence
    monkeypatch.setattr(twins, "SLICE_CELLS", 3000)
    assert solve("ta041", "NEHR", engine="numba").sequence == whole
    times, stops = read("ta041").times[None], iter([False, True])
    (sequence,) = twins.insert_batch(times, np.ones((1, 50), bool), None, lambda: next(stops))
    assert sequence[7:].tolist() == list(range(7, 50)) != sequence.tolist()


@pytest.mark.parametrize("threads", [1, 2])
def test_best_starts_from_both_directions(threads):
    assert solve("ta042", time_limit=1e-9, threads=threads).value == solve("ta042", "NEHR2").value
