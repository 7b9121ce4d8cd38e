"""The table of the paper's claims, against a second implementation's makespans and SciPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import wilcoxon

from data import expected
from paper.claims import verdict_on
from pfsp_cli.library import records

CLAIMS = (Path(__file__).parents[1] / "results/claims.md").read_text(encoding="utf-8")


def deviations(method, instances, directions=1):
    makespans = [min(map(int, row[method].split()[:directions])) for row in expected("makespans")]
    best = np.array([int(row["paper"]) for row in records("taillard")])
    return (100 * (makespans - best) / best)[:instances]


@pytest.mark.parametrize(
    ("name", "order"),
    {"NEHR": "lpt-tr", "NMR": "nm", "MMR": "mm", "PFR": "pf", "TRR": "tr"}.items(),
)
def test_the_committed_gains(name, order):
    direct, both = (deviations(f"{order}+idle", 110, directions).mean() for directions in (1, 2))
    row = next(line for line in CLAIMS.splitlines() if f"improve {name} " in line)
    assert row.split("|")[3].strip() == f"{(direct - both) / both:.0%}"


def test_the_committed_p_values():
    ties = wilcoxon(deviations("lpt-tr+idle", 120), deviations("lpt+kk1", 120))
    orders = wilcoxon(deviations("nm+idle", 110, 2), deviations("lpt-tr+idle", 110, 2))
    assert f"NEHKK1 (p = {ties.pvalue:.2f})" in CLAIMS
    assert f"NEHR2 (p = {orders.pvalue:.2f})" in CLAIMS


@pytest.mark.parametrize(
    ("better", "rivals", "verdict"),
    [
        ("good", ["bad"], "holds"),
        ("bad", ["good"], "fails"),
        ("good", ["bad", "close"], "holds in the means; too close to tell from close (p = 1.00)"),
        ("close", ["bad", "good"], "fails in the means; too close to tell from good (p = 1.00)"),
    ],
)
def test_a_verdict_follows_the_data(better, rivals, verdict):
    table = pd.DataFrame({"good": [1.0] * 10, "bad": range(2, 12), "close": [2] + [1] * 9})
    assert verdict_on(table, better, rivals) == verdict
