"""The time and the memory of `pfsp plan` outside its search. `make bench` runs this."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

STEPS = "Mix", "Mill", "Tint", "Fill", "Pack"
MACHINES_OF_STEP = 4
EXAMPLE = Path(__file__).parents[1] / "instances/examples/paint"
COLOURS = "clear", "white", "yellow", "red", "blue", "black"
START = date(2027, 3, 8)
SECONDS = 3


def write_files(folder, orders):
    """Write the paint example with several machines at each step, and with this many orders."""
    rng = np.random.default_rng(orders)
    shutil.copy(EXAMPLE / "washing.csv", folder)
    line = (EXAMPLE / "line.yaml").read_text()
    steps = ", ".join(f"{step}: {MACHINES_OF_STEP}" for step in STEPS)
    (folder / "line.yaml").write_text(line.replace(", ".join(STEPS), steps))
    routing = [["Product", *STEPS]]
    routing += [[f"Paint {k}", *rng.integers(32, 200, len(STEPS)) / 100] for k in range(20)]
    rows = [["Order", "Product", "Colour", "Cans", "Material ready", "Due", "Priority", "Status"]]
    for k in range(orders):
        product, cans = f"Paint {rng.integers(20)}", 20 * rng.integers(2, 12)
        due = START + timedelta(int(rng.integers(1 + orders // 8)))
        priority = rng.choice(["rush", "normal", "normal"])
        rows.append([f"WO-{4000 + k}", product, rng.choice(COLOURS), cans, "", due, priority, ""])
    for name, table in ("routing.csv", routing), ("orders.csv", rows):
        (folder / name).write_text("".join(",".join(map(str, row)) + "\n" for row in table))


def run(folder):
    """Return the seconds and the peak megabytes of one command."""
    flags = f"--from {START} --time-limit {SECONDS} --out plan.html --out plan.xlsx".split()
    began = time.perf_counter()
    command = [sys.executable, "-m", "pfsp_cli", "plan", "orders.csv", *flags]
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, process.stderr.read()
    return time.perf_counter() - began, usage.ru_maxrss / 1024


if __name__ == "__main__":
    for orders in 300, 3000:
        with tempfile.TemporaryDirectory() as name:
            write_files(Path(name), orders)
            seconds, megabytes = min(run(name) for _ in range(3))
        print(f"{orders} orders: {seconds - SECONDS:.1f} s beside the search, {megabytes:.0f} MB")
