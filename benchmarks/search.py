"""BEST's quality and punctuality on one core. `make bench-search DATA=folder` runs this.

The folder holds the VRF, setup and tardiness files, under any names and at any depth. Without it,
their rows are left out. Further arguments pick rows by name.
"""

import re
import sys
import warnings
from collections import defaultdict
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

import books
import pfsp_cli
from generated import generate
from pfsp_cli.errors import Note
from pfsp_cli.library.benchmarks import best_known, deviation, recognise

FILES = {
    "VRF": r"VFR[1-8]00_\d+_1",
    "setups": r"SDST\d+_ta0\d1",
    "tardiness": r"I_[\d.]+_[\d.]+_(50|150)_(10|30)_1",
}
LOOSE_DATES = """
    0.2_0.2_50_10_1 0.2_0.2_50_10_2 0.2_0.2_50_10_3 0.2_0.2_50_10_4 0.2_0.2_50_10_5
    0.4_1_50_10_4 0.4_0.6_50_10_2 0.2_0.6_50_30_1 0.2_0.6_50_30_2 0.2_1_50_30_1
    0.2_0.2_150_10_1 0.2_0.2_150_10_2 0.4_1_150_10_1 0.4_1_150_10_2 0.4_0.6_150_10_2
    0.2_0.6_150_30_1 0.2_0.6_150_30_2 0.2_0.6_150_30_3 0.2_0.6_150_30_4 0.2_0.6_150_30_5
    0.2_0.2_150_30_2 0.4_1_250_10_4
"""
"""The best-known tardiness of these instances is small, but not 0."""
ROWS = {
    "plain, quick": ("taillard", 0.25, {}),
    "plain": ("taillard", 2, {}),
    "VRF": ("VRF", 1, {}),
    "flow time": ("taillard", 1, {"objective": "flowtime"}),
    "blocking": ("taillard", 2, {"shop": "blocking"}),
    "no-wait": ("taillard", 2, {"shop": "no-wait"}),
    "setups": ("setups", 2, {}),
    "tardiness": ("tardiness", 2, {"objective": "tardiness"}),
}


@cache
def recognised(folder):
    warnings.simplefilter("ignore", Note)  # a file that is recognised was read rightly
    found = {}
    for file in Path(folder).rglob("*.txt"):
        with suppress(pfsp_cli.InputError):  # The folder may hold other files too.
            instance = pfsp_cli.read(file)
            if known := recognise(instance):
                found[known.name] = instance
    return found


def instances(name, folder):
    if name == "taillard":
        return pfsp_cli.read_all(name)
    found = recognised(folder) if folder else {}
    return [found[each] for each in sorted(found) if re.fullmatch(FILES[name], each)]


def measure(title, instances, factor, problem):
    schedules = [pfsp_cli.solve(each, "BEST", time_factor=factor, **problem) for each in instances]
    pairs = [(each.value, best_known(each.instance, each.problem)) for each in schedules]
    assert all(each.bound <= best for each, (_, best) in zip(schedules, pairs, strict=True))
    if title == "tardiness":
        by_class_of_due_dates(instances, pairs)
        pairs = [np.sum(pairs, axis=0)]  # A best value may be 0.
    limits = np.array([factor * each.times.size / 1000 for each in instances])
    late = np.array([each.seconds for each in schedules]) - limits
    print(
        f"{title}: {len(instances)} at {factor} n m ms, "
        f"{np.mean([deviation(*pair) for pair in pairs]):.3f}% above the best known; "
        f"{sum(each.optimal for each in schedules)} proofs; at most {1000 * late.max():.0f} ms "
        f"late, {np.count_nonzero(late > np.maximum(0.05 * limits, 0.05))} past both 5% and 50 ms",
        flush=True,
    )
    return schedules


def excess_tardiness(value, best):
    """The 1000 allows for a best of 0."""
    return 100 * (value - best) / (best + 1000)


def by_class_of_due_dates(instances, pairs):
    """The names give the tardiness factor T and the range R."""
    classes = defaultdict(list)
    for instance, (value, best) in zip(instances, pairs, strict=True):
        _, factor, spread, *_ = recognise(instance).name.split("_")
        classes[factor, spread].append(excess_tardiness(value, best))
    for (factor, spread), excess in sorted(classes.items()):
        print(f"T {factor}, R {spread}: mean {np.mean(excess):+.1f}, worst {max(excess):+.1f}")


def loose_dates(folder):
    """These results vary much from run to run, so each is the mean of three seeds."""
    excess = {}
    for name in LOOSE_DATES.split():
        if instance := recognised(folder).get(f"I_{name}"):
            runs = [
                pfsp_cli.solve(instance, "BEST", objective="tardiness", time_factor=2, seed=seed)
                for seed in (1, 2, 3)
            ]
            best = best_known(instance, runs[0].problem)
            excess[name] = np.mean([excess_tardiness(run.value, best) for run in runs])
    if excess:
        worst = max(excess, key=excess.get)
        mean = np.mean(list(excess.values()))
        print(f"loose dates: {len(excess)}, mean {mean:+.1f}, worst {excess[worst]:+.1f} ({worst})")


def punctuality():
    """A limit holds from the first schedule on, which a limit of next to nothing times."""
    for title, (name, _, problem) in ROWS.items():
        if title not in ("plain, quick", "VRF"):
            instance = generate(2000, 20, 1, setups=name == "setups")
            first, whole = (
                pfsp_cli.solve(instance, time_limit=limit, **problem).seconds for limit in (1e-6, 5)
            )
            print(f"2000x20, {title}: a first schedule in {first:.2f} s; 5 s take {whole:.3f} s")


if __name__ == "__main__":
    folder, *picked = sys.argv[1:] or [""]
    for title, (name, factor, problem) in ROWS.items():
        if (not picked or title in picked) and (found := instances(name, folder)):
            measure(title, found, factor, problem)
    if folder and (not picked or "loose dates" in picked):
        loose_dates(folder)
    if not picked or "2000x20" in picked:
        punctuality()
    if not picked or "order books" in picked:
        books.compare()
        books.growth()
