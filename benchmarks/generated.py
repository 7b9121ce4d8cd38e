"""Random instances of every kind, for tuning and for choosing the defaults."""

import numpy as np

from pfsp_cli import Instance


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
