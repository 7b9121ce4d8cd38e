"""The other problems as docs/problems.md defines them, in plain Python."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from hypothesis import strategies as st

import naive
from pfsp_cli import Instance, Schedule, solve

SHOPS = "buffered", "blocking", "no-wait"
OBJECTIVES = "makespan", "flowtime", "tardiness", "weighted-flowtime", "weighted-tardiness"
HUGE = 1, 1, 1, 10**6, 2**62


@dataclass
class Case:
    p: list
    shop: str = "buffered"
    objective: str = "makespan"
    due: list | None = None
    weights: list | None = None
    release: list | None = None
    setups: list | None = None
    families: list | None = None
    ready: list | None = None
    last_family: int | None = None

    @property
    def instance(self):
        extras = "due", "weights", "release", "setups", "families", "ready", "last_family"
        return Instance(self.p, **{name: getattr(self, name) for name in extras})

    def solve(self, *arguments, **keywords):
        return solve(
            self.instance, *arguments, shop=self.shop, objective=self.objective, **keywords
        )

    def schedule(self, sequence):
        return Schedule(self.instance, sequence, shop=self.shop, objective=self.objective)

    def setup(self, i, last, job):
        if not self.setups:
            return 0
        before = self.last_family if last is None else self.families[last]
        return 0 if before is None else self.setups[i][before][self.families[job]]

    def arrival(self, job):
        return self.release[job] if self.release else 0

    def fronts(self, sequence):
        front, last = self.ready or [0] * len(self.p[0]), None
        rows = [front]
        for job in sequence:
            ready = [free + self.setup(i, last, job) for i, free in enumerate(front)]
            ready[0] = max(ready[0], self.arrival(job))
            front, last = RULES[self.shop](ready, self.p[job]), job
            rows.append(front)
        return rows

    def cost(self, sequence):
        ends = [front[-1] for front in self.fronts(sequence)]
        if self.objective == "makespan":
            return max(ends[1:], default=0)
        total = 0
        for job, end in zip(sequence, ends[1:], strict=True):
            date = self.due[job] if "tardiness" in self.objective else self.arrival(job)
            weight = self.weights[job] if "weighted" in self.objective else 1
            total += 0 if date is None else weight * max(0, end - date)
        return total

    def optimum(self):
        return min(map(self.cost, permutations(range(len(self.p)))))


def buffered(ready, times):
    t = 0
    return [t := max(t, free) + time for free, time in zip(ready, times, strict=True)]


def blocking(ready, times):
    t = ready[0]
    return [t := max(t + time, free) for free, time in zip([*ready[1:], 0], times, strict=True)]


def no_wait(ready, times):
    t = max(free - sum(times[:i]) for i, free in enumerate(ready))
    return [t := t + time for time in times]


RULES = dict(zip(SHOPS, (buffered, blocking, no_wait), strict=True))


@st.composite
def cases(draw, jobs=7, machines=4, scales=(1,), objectives=OBJECTIVES, releases=True):
    """Every shop and objective, with or without setups and a late start, and with many ties."""
    rng = draw(st.randoms(use_true_random=True))
    n, m, top = rng.randint(1, jobs), rng.randint(1, machines), rng.choice([1, 3, 9, 99])
    scale = min(rng.choice(scales), 2**59 // (top * n * (m + 2)))

    def some(count, most=top):
        return [scale * rng.randint(0, most) for _ in range(count)]

    case = Case([some(m) for _ in range(n)], rng.choice(SHOPS), rng.choice(objectives))
    case.due = [rng.choice([date] * 6 + [None, -date]) for date in some(n, top * (n + m) // 2)]
    case.weights = [weight // 8 if scale > 1 else weight for weight in some(n, 5)]
    if releases and rng.random() < 0.4:
        case.release = some(n, top * n // 2)
    if rng.random() < 0.5:
        count = rng.randint(1, n + 1)
        case.setups = [[some(count, 2 * top) for _ in range(count)] for _ in range(m)]
        case.families = [rng.randrange(count) for _ in range(n)]
        if releases and rng.random() < 0.3:
            case.last_family = rng.randrange(count)
    if releases and rng.random() < 0.3:
        case.ready = some(m, top * n // 2)
    return case


def insert(case, sequence, jobs, tie="first", reach=None):
    for job in jobs:
        first = 0 if reach is None else max(0, len(sequence) - reach)
        trials = [[*sequence[:k], job, *sequence[k:]] for k in range(first, len(sequence) + 1)]
        if not naive.TIES[tie][1](case.p[job]):
            trials.reverse()
        idle = tie == "idle" or reach is not None
        sequence = min(trials, key=lambda t: (case.cost(t), idle and sum(case.fronts(t)[-1])))
    return sequence


def lost_times(case, sequence, job, weighted):
    (n, m), k = (len(case.p), len(case.p[0])), len(sequence)
    *_, old, new = case.fronts([*sequence, job])
    return [
        (new[i - 1] - old[i - 1] - case.p[job][i - 1])
        * (m / (i + Fraction(k * (m - i), max(1, n - 2))) if weighted else 1)
        for i in range(1, m + 1)
    ]


def append_all(case, first, key):
    sequence = [first]
    while left := [job for job in range(len(case.p)) if job not in sequence]:
        sequence.append(min(left, key=lambda job: key(sequence, job)))
    return sequence


def pfneh(case, starts, last, weighted):
    kept, sequences = max(0, len(case.p) - last), []
    for first in naive.ORDERS["spt"](case.p)[:starts]:
        fitted = append_all(case, first, lambda s, job: sum(lost_times(case, s, job, weighted)))
        sequences.append(insert(case, fitted[:kept], fitted[kept:]))
    return min(sequences, key=case.cost)


def liu_reeves(case, starts):
    n = len(case.p)

    def index(sequence, job):
        others = [case.p[j] for j in range(n) if j != job and j not in sequence]
        average = [Fraction(sum(column), len(others)) for column in zip(*others, strict=True)]
        front, lost = (
            case.fronts([*sequence, job])[-1],
            sum(lost_times(case, sequence, job, True)[1:]),
        )
        behind = RULES[case.shop](front, average)[-1] if others else 0
        return (n - len(sequence) - 2) * lost + front[-1] + behind, lost

    firsts = sorted(range(n), key=lambda job: index([], job))[:starts]
    return min((append_all(case, first, index) for first in firsts), key=case.cost)
