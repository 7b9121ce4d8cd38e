"""The methods as docs/methods.md defines them, in plain Python and with no acceleration."""

import math
from fractions import Fraction
from itertools import cycle, pairwise, permutations

from hypothesis import strategies as st


@st.composite
def instances(draw, jobs=8, machines=5, scales=(1,)):
    """Times with many ties and zeros, as lists."""
    n, m = draw(st.integers(1, jobs)), draw(st.integers(1, machines))
    top, scale = draw(st.sampled_from([1, 3, 9, 99])), draw(st.sampled_from(scales))
    scale = min(scale, 2**61 // (top * n * m))
    rng = draw(st.randoms(use_true_random=True))
    return [[scale * rng.randint(0, top) for _ in range(m)] for _ in range(n)]


def ends(p, sequence):
    rows, before = [], [0] * len(p[0])
    for job in sequence:
        time, row = 0, []
        for free, length in zip(before, p[job], strict=True):
            time = max(time, free) + length
            row.append(time)
        rows.append(before := row)
    return rows


def makespan(p, sequence):
    return ends(p, sequence)[-1][-1]


def optimum(p):
    return min(makespan(p, sequence) for sequence in permutations(range(len(p))))


def inverse(p):
    return [row[::-1] for row in p]


def s1(row):
    return sum((len(row) - i) * time for i, time in enumerate(row, 1))


def s2(row):
    return sum((i - 1) * time for i, time in enumerate(row, 1))


def u(row):
    s = len(row) // 2
    d = [row[s - h] - row[len(row) - s + h - 1] for h in range(1, s + 1)]
    return float(sum((4 * h - 3) * x for h, x in enumerate(d, 1))) / (4 * s - 3) - 1e-6 * sum(d)


def johnson(a, b, tie=lambda j: 0):
    jobs = range(len(a))
    front = sorted((j for j in jobs if a[j] < b[j]), key=lambda j: (a[j], tie(j)))
    return front + sorted((j for j in jobs if a[j] >= b[j]), key=lambda j: (-b[j], tie(j)))


def tr(p):
    return johnson([*map(s1, p)], [*map(s2, p)], lambda j: (s1(p[j]) - s2(p[j]), p[j][0]))


def nm(p):
    def wait(h, j):
        row = ends(p, [h, j])[1]
        return sum(row[i] - p[j][i] - row[i - 1] for i in range(1, len(row)))

    worst = [max((wait(h, j) for h in range(len(p)) if h != j), default=0) for j in range(len(p))]
    return sorted(tr(p), key=lambda j: worst[j] - sum(p[j]))


def mm(p):
    left = tr(p)

    def take(key):
        left.remove(job := min(left, key=key))
        return job

    def misfit(j):
        return 3 * sum(abs(a - b) for a, b in zip(p[j], p[order[-1]][1:], strict=False)) + sum(p[j])

    order = [take(lambda j: (p[j][0], sum(p[j])))]
    last = [take(lambda j: (p[j][-1], -sum(p[j])))] if left else []
    while left:
        order.append(take(misfit))
    return order + last


def pf(p):
    def idle(sequence):
        rows = ends(p, sequence)
        return sum(rows[-1]) - sum(rows[0]) - sum(sum(p[j]) for j in sequence[1:])

    def fit(first):
        sequence = [first]
        while left := [j for j in tr(p) if j not in sequence]:
            sequence.append(min(left, key=lambda j: (idle([*sequence, j]), -sum(p[j]))))
        return sequence

    return min(map(fit, tr(p)), key=lambda sequence: (idle(sequence), makespan(p, sequence)))


def avgdev(row):
    m, total = len(row), sum(row)
    spread = float(m * sum(x * x for x in row) - total**2) / (m * (m - 1)) if m > 1 else 0
    return float(total) / m + math.sqrt(spread)


def skewness(row):
    m, total = len(row), sum(row)
    second, third = (float(sum((m * x - total) ** power for x in row)) / m for power in (2, 3))
    return third / second**1.5 if second else 0


def by_falling(key):
    return lambda p: sorted(range(len(p)), key=lambda j: -key(p[j]))


ORDERS = {
    "lpt": by_falling(sum),
    "spt": by_falling(lambda row: -sum(row)),
    "tr": tr,
    "lpt-tr": lambda p: sorted(tr(p), key=lambda j: -sum(p[j])),
    "nm": nm,
    "mm": mm,
    "pf": pf,
    "avgdev": by_falling(avgdev),
    "kk1": by_falling(lambda r: sum(r) * (len(r) - 1) * (len(r) - 2) // 2 + min(s1(r), s2(r))),
    "kk2": by_falling(lambda row: sum(row) - abs(u(row))),
    "ljp": by_falling(lambda row: avgdev(row) + abs(skewness(row))),
}


def dong(p, sequence, k):
    job, rows, span = p[sequence[k]], ends(p, sequence), makespan(p, sequence)
    tails = [row[::-1] for row in ends(inverse(p), sequence[::-1])][::-1]
    use = []
    for i, time in enumerate(job):
        low = rows[k - 1][i] if k else rows[k][i] - time
        high = span - (tails[k + 1][i] if k + 1 < len(sequence) else tails[k][i] - time)
        use.append(time / max(1, high - low))
    return sum((share - sum(use) / len(use)) ** 2 for share in use)


def ff(p, sequence, k):
    old, new = ends(p, sequence[:k] + sequence[k + 1 :]), ends(p, sequence)
    before, after = (old[k], new[k + 1]) if k < len(old) else (old[-1], new[-1])
    return sum(after[1:]) - sum(before[1:])


def ljp(p, trials, tied):
    held, m, span = tied[0], len(p[0]), makespan(p, trials[tied[0]])
    for k in tied[1:]:
        behind = trials[k][k + 1 :]
        q = ends(inverse(p), behind[::-1])[-1][::-1] if behind else [0] * m
        a, b = (ends(p, trials[at][: k + 1])[-1] for at in (k, held))
        slacks = [[span - x[i] - q[i] for i in range(m)] for x in (a, b)]
        ranked = sorted(range(m), key=lambda i: (-slacks[0][i], -i))
        scores = [
            sum(w * x[i] for w, i in enumerate(ranked))
            + Fraction(34, 10) * sum(abs(s - Fraction(sum(slack), m)) for s in slack) / m
            for x, slack in zip((a, b), slacks, strict=True)
        ]
        held = k if scores[0] < scores[1] else held
    return held


TIES = {
    "first": (None, lambda row: True),
    "last": (None, lambda row: False),
    "ends": (None, lambda row: row[0] <= row[-1]),
    "kk1": (None, lambda row: s1(row) <= s2(row)),
    "kk2": (None, lambda row: u(row) <= 0),
    "idle": (lambda p, sequence, k: sum(ends(p, sequence)[-1]), lambda row: s1(row) <= s2(row)),
    "dong": (dong, lambda row: True),
    "ff": (ff, lambda row: True),
    "ljp": (None, lambda row: True),
}


def neh(p, order, tie):
    score, takes_first = TIES[tie]
    first, *others = ORDERS[order](p)
    sequence = [first]
    for job in others:
        trials = [[*sequence[:k], job, *sequence[k:]] for k in range(len(sequence) + 1)]
        spans = [makespan(p, trial) for trial in trials]
        tied = [k for k, span in enumerate(spans) if span == min(spans)]
        if tie == "ljp":
            tied = [ljp(p, trials, tied)]
        elif score:
            scores = [score(p, trials[k], k) for k in tied]
            tied = [
                k for k, value in zip(tied, scores, strict=True) if value - min(scores) <= 1e-12
            ]
        sequence = trials[tied[0 if takes_first(p[job]) else -1]]
    return sequence


def best_insertion(p, sequence, job):
    trials = [[*sequence[:k], job, *sequence[k:]] for k in range(len(sequence) + 1)]
    return min(trials, key=lambda trial: makespan(p, trial))


def frb5(p):
    order, sequence = ORDERS["lpt"](p), []
    for size in range(1, len(p) + 1):
        sequence, failures = best_insertion(p, sequence, order[size - 1]), 0
        turns = cycle(order[:size])
        while failures < size:
            job = next(turns)
            moved = best_insertion(p, [other for other in sequence if other != job], job)
            gains = makespan(p, moved) < makespan(p, sequence)
            sequence, failures = (moved, 0) if gains else (sequence, failures + 1)
    return sequence


def gupta_index(row):
    sign, least = (1 if row[0] < row[-1] else -1), min(map(sum, pairwise(row)))
    return Fraction(sign, least) if least else sign * math.inf
