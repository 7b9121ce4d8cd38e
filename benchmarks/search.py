"""BEST's quality and punctuality on one core. `make bench-search VRF=folder` runs this."""

import sys
from pathlib import Path

import numpy as np

import pfsp_cli
from pfsp_cli.library import records, taillard
from pfsp_cli.library.benchmarks import best_known, deviation

LOWER = {row["name"]: int(row["lower_latest"]) for row in records("taillard")}


def measure(title, instances, factor):
    schedules = [pfsp_cli.solve(each, "BEST", time_factor=factor) for each in instances]
    for each in schedules:
        assert each.makespan >= LOWER.get(each.instance.name, 0)
        assert not each.optimal or each.makespan <= best_known(each.instance)
    paper, latest = (
        np.mean(
            [
                deviation(each.makespan, best_known(each.instance, edition=edition))
                for each in schedules
            ]
        )
        for edition in ("paper", "latest")
    )
    limits = np.array([factor * each.instance.times.size / 1000 for each in schedules])
    late = np.array([each.seconds for each in schedules]) - limits
    over = np.count_nonzero(late > np.maximum(0.05 * limits, 0.05))
    print(
        f"{title} at {factor} n m ms: mean I {paper:.3f} (paper), {latest:.3f} (latest); "
        f"{sum(each.optimal for each in schedules)} proofs; "
        f"at most {1000 * late.max():.0f} ms late, {over} past both 5% and 50 ms",
        flush=True,
    )


if __name__ == "__main__":
    for factor in (0.25, 2):
        measure("Taillard", list(map(taillard.instance, taillard.recipes())), factor)
    for folder in sys.argv[1:]:
        files = sorted(Path(folder).rglob("VFR?00_*_1_Gap.txt"))
        measure(f"{len(files)} large VRF", list(map(pfsp_cli.read, files)), 1)
    for limit in (1, 5):
        seconds = pfsp_cli.solve(taillard.generate(5000, 20, 3), time_limit=limit).seconds
        print(f"5000x20 with a limit of {limit} s: {seconds:.3f} s")
