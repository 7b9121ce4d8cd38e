"""Intervals, wins and significance tests. The unit is the instance; seeds are averaged first."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from pfsp_cli.problem import Array
from pfsp_cli.report.results import Results

ALL_PAIRS_UP_TO = 12
"""With more methods than this, each is tested against the best alone."""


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
    """The 95% percentile bootstrap interval of the mean."""
    if np.ptp(values) == 0:
        return values[0], values[0]
    result = stats.bootstrap(
        (values,), np.mean, method="percentile", batch=1000, rng=np.random.default_rng(0)
    )
    return float(result.confidence_interval.low), float(result.confidence_interval.high)


def pairwise(results: Results) -> pd.DataFrame:
    """Two-sided Wilcoxon signed-rank tests, with Holm's correction over all of them."""
    deviations, ranking = results.deviations, list(results.ranking.index)
    pairs = (
        combinations(ranking, 2)
        if len(ranking) <= ALL_PAIRS_UP_TO
        else ((ranking[0], other) for other in ranking[1:])
    )
    rows = []
    for first, second in pairs:
        a, b = deviations[first], deviations[second]
        p = 1.0 if a.equals(b) else float(stats.wilcoxon(a, b).pvalue)
        rows.append((first, second, (a - b).mean(), *_record(a, b), p))
    tests = pd.DataFrame(
        rows, columns=["first", "second", "difference", "wins", "ties", "losses", "p"]
    )
    return tests.assign(p_holm=holm(tests["p"].to_numpy(float)))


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


def _record(a: "pd.Series[float]", b: "pd.Series[float]") -> tuple[int, int, int]:
    return int((a < b).sum()), int((a == b).sum()), int((a > b).sum())
