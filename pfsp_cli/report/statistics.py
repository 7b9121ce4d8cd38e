"""Intervals, wins and significance tests. The unit is the instance; seeds are averaged first."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import stats

from pfsp_cli.arrays import Array
from pfsp_cli.errors import choose
from pfsp_cli.report.results import Results

ALL_PAIRS_UP_TO = 12
"""With more methods than this, only the best one's tests are listed."""
EXACT_UP_TO = 50
"""Where more instances than this differ, the normal approximation is good enough."""


def summary(results: Results) -> pd.DataFrame:
    """A row per method, the best first. Wins, ties and losses are against the best."""
    deviations, ranking = results.deviations, list(results.ranking.index)
    rows = [
        (
            method,
            deviations[method].mean(),
            *interval(deviations[method].to_numpy()),
            *_record(deviations[method], deviations[ranking[0]]),
            results.seconds[method].mean(),
        )
        for method in ranking
    ]
    return pd.DataFrame(
        rows, columns=["method", "mean", "low", "high", "wins", "ties", "losses", "seconds"]
    )


def interval(values: Array) -> tuple[float, float]:
    """Student's 95% interval of the mean. NaN where the values have no spread to judge it by."""
    if np.ptp(values) == 0:
        return np.nan, np.nan
    low, high = stats.t.interval(0.95, len(values) - 1, values.mean(), stats.sem(values))
    return float(low), float(high)


def pairwise(deviations: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Two-sided Wilcoxon signed-rank tests of all pairs, or of the baseline against each other.

    The best method is picked from the same data. So where its tests alone are listed, Holm's
    correction is still for all pairs.
    """
    ranking = list(deviations.mean().sort_values(kind="stable").index)
    if baseline:
        ranking.insert(0, ranking.pop(ranking.index(choose("baseline", baseline, ranking))))
    values = deviations[ranking].to_numpy().T
    firsts = range(1 if baseline else len(ranking))
    p = np.concatenate([signed_rank(values[k] - values[k + 1 :]) for k in firsts])
    listed = firsts if len(ranking) <= ALL_PAIRS_UP_TO else [0]
    rows = [
        (ranking[a], ranking[b], (values[a] - values[b]).mean(), *_record(values[a], values[b]))
        for a in listed
        for b in range(a + 1, len(ranking))
    ]
    tests = pd.DataFrame(rows, columns=["first", "second", "difference", "wins", "ties", "losses"])
    return tests.assign(p=p[: len(rows)], p_holm=holm(p)[: len(rows)])


def signed_rank(differences: Array) -> Array:
    """Wilcoxon's two-sided p for each row. Zeros are dropped, and equal sizes share their ranks.

    SciPy's test is approximate as soon as a difference is zero, however few of them are left.
    """
    differ = differences != 0
    ranks = stats.rankdata(abs(differences), axis=1) - (~differ).sum(axis=1, keepdims=True)
    ranks = np.where(differ, 2 * ranks, 0).astype(np.int64)  # doubled, a shared rank is whole
    excess = abs((np.sign(differences) * ranks).sum(axis=1))
    p: Array = 2 * stats.norm.sf(excess / np.sqrt(np.square(ranks).sum(axis=1).clip(1)))
    for row in np.flatnonzero(differ.sum(axis=1) <= EXACT_UP_TO):
        lesser = int(ranks[row].sum() - excess[row]) // 2
        p[row] = min(1, 2 * _chance_of_at_most(tuple(np.sort(ranks[row, differ[row]])))[lesser])
    return p


@lru_cache(maxsize=1000)
def _chance_of_at_most(ranks: tuple[int, ...]) -> Array:
    """For each sum, the chance that the ranks that a fair coin picks add up to no more."""
    chances = np.ones(1)
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return chances.cumsum()


def holm(p_values: Array) -> Array:
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    capped: Array = np.minimum(adjusted, 1.0)
    return capped


def reversal(results: Results) -> pd.DataFrame:
    """What the inverse direction adds, for each heuristic that ran in both."""
    ran = {(column.heuristic, direction) for column, direction, _ in results.layout.variants()}
    rows = []
    for heuristic in dict.fromkeys(column.heuristic for column in results.layout.columns):
        if {(heuristic, "direct"), (heuristic, "inverse")} <= ran:
            direct, inverse, both = (
                results.per_instance(heuristic, way) for way in ("direct", "inverse", "both")
            )
            means = direct.mean(), inverse.mean(), both.mean()
            rows.append((heuristic, *means, means[0] - means[2], *_record(inverse, direct)))
    return pd.DataFrame(
        rows, columns=["heuristic", "direct", "inverse", "both", "gain", "wins", "ties", "losses"]
    )


def _record(a: "Array | pd.Series[float]", b: "Array | pd.Series[float]") -> tuple[int, int, int]:
    return int((a < b).sum()), int((a == b).sum()), int((a > b).sum())
