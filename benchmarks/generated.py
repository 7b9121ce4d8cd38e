"""Random instances of every kind, for tuning and for choosing the defaults."""

from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from pfsp_cli import Instance
from pfsp_cli.line.model import LAST_TURN, Line, Lot, Machine, WorkOrder


def generate(jobs, machines, seed, releases=False, setups=False):
    """Every third seed has times that go with the job, and every second has families of jobs."""
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 100, (jobs, machines))
    if seed % 3 == 2:
        times = (times + 2 * rng.integers(1, 100, (jobs, 1))) // 3
    span = (jobs + machines) * (75 if setups else 55)
    extras = {
        "due": rng.integers(span // 10, span * rng.integers(6, 11) // 10, jobs),
        "weights": rng.integers(1, 10, jobs),
        "release": rng.integers(0, span * 6 // 10, jobs) * releases,
    }
    if setups:
        count, longest = max(2, jobs // 6) if seed % 2 else jobs, rng.choice([50, 100])
        table = rng.integers(1, longest, (machines, count, count)) * ~np.eye(count, dtype=bool)
        extras |= {"setups": table, "families": np.arange(jobs) % count}
    return Instance(times, **extras)


def order_book(jobs, machines, families, seed, shop="buffered"):
    """A factory's orders: a few products in varying lots, weekly due dates, and changeovers.

    A product has one family. Two machines have changeovers, which take about as long as an order.
    """
    rng = np.random.default_rng(seed)
    products = rng.integers(0, 3 * families, jobs)
    times = rng.integers(2, 20, (3 * families, machines))[products] * rng.integers(1, 12, (jobs, 1))
    setups = np.zeros((machines, families, families), int)
    for machine in rng.choice(machines, 2, replace=False):
        setups[machine] = rng.integers(15, 150, (families, families)) * ~np.eye(
            families, dtype=bool
        )
    week = times.sum(axis=0).max() * (1.1 if shop == "buffered" else 1.4) / 6
    due = (rng.integers(1, 7, jobs) * week).astype(int)
    weights = rng.choice([1, 1, 1, 2, 4], jobs)
    return Instance(times, due=due, weights=weights, setups=setups, families=products % families)


def line_of(counts, times, families, changeovers, orders):
    """A line with `counts` machines at its steps, whose orders are one lot each."""
    steps = tuple(range(*pair) for pair in pairwise(accumulate(counts, initial=0)))
    free = (LAST_TURN,) * len(steps), (None,) * len(steps)
    rows = enumerate(zip(families, np.asarray(times).tolist(), strict=True))
    lots = tuple(Lot(order, int(family), tuple(row), *free) for order, (family, row) in rows)
    machines = tuple(Machine(changeovers=table) for table in changeovers)
    return Line(steps, machines, tuple(orders), lots, margin=120, working_day=480)


def factory(orders, counts, families, seed):
    """A line with unequal machines that take only some products, and with five due dates.

    Times are in minutes. The first and the last step have changeovers, and the middle ones can be
    skipped. The last due date is a tenth after the busiest step could end without changeovers.
    """
    rng = np.random.default_rng(seed)
    products = rng.integers(0, 2 * families, orders)
    pieces = rng.integers(1, 10, (orders, 1))
    columns, changeovers, loads = [], [], []
    for step, count in enumerate(counts):
        is_outer = step in (0, len(counts) - 1)
        usual = count * rng.integers(4, 24, (2 * families, 1))
        usual *= is_outer or rng.random(usual.shape) < 0.8
        is_able = rng.random((2 * families, count)) < 0.65
        is_able[range(2 * families), rng.integers(0, count, 2 * families)] = True
        speeds = rng.uniform(0.75, 1.35, count)
        columns.append((np.ceil(usual * speeds).astype(int) * is_able)[products] * pieces)
        loads.append((usual[products] * pieces).sum() / count)
        table = count * rng.integers(15, 100, (families, families)) * ~np.eye(families, dtype=bool)
        changeovers += [table if is_outer else None] * count
    dues = (rng.integers(1, 6, orders) * 1.1 * max(loads) / 5).astype(int).tolist()
    weights = map(Fraction, rng.choice([1, 1, 1, 3], orders).tolist())
    work = [WorkOrder(0, due, weight) for due, weight in zip(dues, weights, strict=True)]
    return line_of(counts, np.hstack(columns), products % families, changeovers, work)
