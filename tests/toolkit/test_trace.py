"""The thinning of a trace."""

import math
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from pfsp_cli.toolkit.trace import TraceRecorder


def recorded(points):
    recorder = TraceRecorder()
    for seconds, value in points:
        recorder.record(seconds, value)
    return recorder.trace


@given(st.lists(st.tuples(st.floats(1e-4, 0.1), st.integers(0, 50)), min_size=1))
def test_a_thinned_trace_is_true_and_at_most_five_percent_late(steps):
    points = [(1 + sum(gap for gap, _ in steps[:k]), value) for k, (_, value) in enumerate(steps)]
    trace = recorded(points)
    assert trace[0] == points[0]
    assert set(trace) <= set(points)
    for seconds, value in points:
        assert any(late <= 1.05 * seconds and reached <= value for late, reached in trace)


def test_a_long_run_stays_small():
    trace = recorded((k / 100, -k) for k in range(1, 100_001))
    assert trace[-1] == (1000, -100_000)
    assert len(trace) <= 2 * math.log(100_000, 1.05)
    assert all(b <= max(1.05 * a, a + 0.011) for (a, _), (b, _) in pairwise(trace))
