"""BEST beside a scalar annealer in C on generated order books. `make bench-search` runs this."""

import ctypes
import subprocess
import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np

import pfsp_cli
from generated import order_book

SECONDS = 3
SIZES = (50, 4, 5), (100, 6, 6), (200, 5, 8), (300, 6, 6), (400, 4, 10)
"""Each size is a number of orders, of machines and of families."""
SEEDS = 1, 2, 3
HOT, COLD = 0.03, 0.001
"""The baseline cools between these temperatures, in mean processing times for each order."""


def load_annealer(folder):
    library = Path(folder) / "anneal.so"
    source = Path(__file__).with_name("anneal.c")
    flags = "-O3", "-march=native", "-shared", "-fPIC"
    subprocess.run(["cc", *flags, source, "-o", library, "-lm"], check=True)
    return ctypes.CDLL(library).anneal


def baseline(anneal, book):
    tables = book.times, book.due, book.families, book.setups
    arrays = [np.ascontiguousarray(each, np.int64) for each in tables]
    sizes = book.jobs, book.machines, len(book.family_names)
    fields = np.array([*sizes, *(each.ctypes.data for each in arrays)], np.int64)
    sequence = np.argsort(book.due, kind="stable")
    unit = book.times.mean() * book.jobs
    anneal(
        fields.ctypes, sequence.ctypes, *map(ctypes.c_double, (SECONDS, HOT * unit, COLD * unit))
    )
    return pfsp_cli.Schedule(book, tuple(sequence), objective="tardiness").value


def best(book, seconds):
    return pfsp_cli.solve(book, "BEST", objective="tardiness", time_limit=seconds)


def compare():
    with tempfile.TemporaryDirectory() as folder:
        anneal = load_annealer(folder)
    for size in SIZES:
        books = [order_book(*size, seed) for seed in SEEDS]
        theirs = np.array([baseline(anneal, book) for book in books])
        for seconds in SECONDS, SECONDS / 5:
            ours = np.array([best(book, seconds).value for book in books])
            excess = 100 * (ours - theirs) / (theirs + 1000)
            print(
                f"{size[0]} orders, BEST in {seconds:g} s against the annealer in {SECONDS} s: "
                f"mean {excess.mean():+.1f}, worst {excess.max():+.1f}",
                flush=True,
            )


def growth():
    for jobs in 1000, 4000:
        book = order_book(jobs, 6, 10, seed=1)
        book = replace(book, due=book.due * 3 // 4)  # Some orders are late, so no proof ends it.
        best(book, 1)  # This compiles the kernels, or loads them.
        seconds = best(book, SECONDS).seconds
        tracemalloc.start()
        best(book, SECONDS)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        print(f"{jobs} orders: {SECONDS} s take {seconds:.3f} s and {peak:.0f} MB", flush=True)


if __name__ == "__main__":
    compare()
    growth()
