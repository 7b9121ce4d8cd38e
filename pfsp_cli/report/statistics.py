"""Confidence intervals, counts of wins, and significance tests.

One observation is one instance. The seeds on an instance are averaged first.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from pfsp_cli.arrays import Array
from pfsp_cli.errors import choose
from pfsp_cli.report.results import Results
from pfsp_cli.report.tuning import crossed_values

CONFIDENCE = 0.95
FEWEST_TESTED_INSTANCES = 2
"""With fewer instances than this, there are no tests."""
FEWEST_RANKED_METHODS = 3
ALL_PAIRS_UP_TO = 12
"""With more methods than this, only the best one's tests are listed."""
EXACT_UP_TO = 50
"""Where more instances than this differ, the normal approximation is good enough."""


class Tally(NamedTuple):
    """On how many instances one method is better than another, as good, and worse."""

    wins: int
    ties: int
    losses: int


def summarise_methods(results: Results) -> pd.DataFrame:
    """Return a row for each method, the best first.

    A row has the method's mean deviation with its confidence interval (`low`, `high`), its wins,
    ties and losses against the best method, and its mean seconds per instance. Each parameter that
    an entry crosses is a further column.
    """
    deviations = results.deviations
    best_method = results.ranking.index[0]
    rows = []
    for method in results.ranking.index:
        low, high = confidence_interval(deviations[method].to_numpy())
        rows.append(
            {
                "method": method,
                "mean": deviations[method].mean(),
                "low": low,
                "high": high,
                **_count_wins(deviations[method], deviations[best_method])._asdict(),
                "seconds": results.seconds[method].mean(),
            }
        )
    summary = pd.DataFrame(rows)
    crossed = crossed_values(results).rename(
        columns={name: f"{name} (parameter)" for name in summary}
    )
    return summary.join(crossed, on="method")


def friedman_test(deviations: pd.DataFrame) -> pd.DataFrame:
    """Return each method's `mean_rank`, the best first, with Friedman's `statistic` and `p`.

    There are no rows with fewer than three methods or two instances, or if all methods always tie.
    """
    ranks = deviations.rank(axis=1)
    is_too_small = (
        deviations.shape[1] < FEWEST_RANKED_METHODS or len(ranks) < FEWEST_TESTED_INSTANCES
    )
    if is_too_small or np.ptp(ranks.to_numpy()) == 0:
        return pd.DataFrame(columns=["method", "mean_rank", "statistic", "p"])
    statistic, p = stats.friedmanchisquare(*deviations.to_numpy().T)
    mean_ranks = ranks.mean().sort_values(kind="stable").rename_axis("method")
    return mean_ranks.reset_index(name="mean_rank").assign(statistic=statistic, p=p)


def intervals_by_group(results: Results, method: str) -> pd.DataFrame:
    """Return the confidence interval (`low`, `high`) of a method's mean in each size group.

    The rows are in the order of `results.table`. A group whose instances do not differ has NaNs.
    """
    by_group = results.deviations[method].groupby(results.groups, sort=False)
    intervals = {group: confidence_interval(values.to_numpy()) for group, values in by_group}
    return pd.DataFrame(list(intervals.values()), index=list(intervals), columns=["low", "high"])


def confidence_interval(values: Array) -> tuple[float, float]:
    """Return Student's 95% interval for the mean, or two NaNs if all the values are equal."""
    if np.ptp(values) == 0:
        return np.nan, np.nan
    low, high = stats.t.interval(CONFIDENCE, len(values) - 1, values.mean(), stats.sem(values))
    return float(low), float(high)


def paired_tests(deviations: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Return two-sided Wilcoxon signed-rank tests between methods, with Holm's correction.

    With many methods, only the best one's tests are listed. It is picked from the same data, so
    the correction is still for all pairs.

    Args:
        deviations: A row for each instance and a column for each method.
        baseline: The method to test against each other one. With None, all pairs are tested.

    Returns:
        A row for each listed pair: the methods `first` and `second`, the first's mean `difference`
        from the second, its `wins`, `ties` and `losses`, and the p-values `p` and `p_holm`.
        A single instance gives no rows.

    Raises:
        InputError: The baseline is none of the methods.
    """
    methods = list(deviations.mean().sort_values(kind="stable").index)
    if baseline:
        baseline = choose("baseline", baseline, methods)
        methods.remove(baseline)
        methods.insert(0, baseline)
    columns = ["first", "second", "difference", *Tally._fields]
    if len(deviations) < FEWEST_TESTED_INSTANCES:
        return pd.DataFrame(columns=[*columns, "p", "p_holm"])
    values = deviations[methods].to_numpy().T
    tested = range(1 if baseline else len(methods))  # Each is tested against those after it.
    p_values = np.concatenate([signed_rank_p_values(values[k] - values[k + 1 :]) for k in tested])
    listed = tested if len(methods) <= ALL_PAIRS_UP_TO else range(1)
    rows = []
    for first in listed:
        for second in range(first + 1, len(methods)):
            difference = (values[first] - values[second]).mean()
            tally = _count_wins(values[first], values[second])
            rows.append((methods[first], methods[second], difference, *tally))
    tests = pd.DataFrame(rows, columns=columns)
    return tests.assign(p=p_values[: len(rows)], p_holm=holm_adjusted(p_values)[: len(rows)])


def signed_rank_p_values(differences: Array) -> Array:
    """Return the two-sided p-value of Wilcoxon's signed-rank test for each row of differences.

    Zeros are dropped, and differences of equal size get the mean of their ranks. The p-value is
    exact if few differences are left, whereas SciPy's is approximate as soon as one is zero.
    """
    is_nonzero = differences != 0
    zeros = (~is_nonzero).sum(axis=1, keepdims=True)
    ranks = stats.rankdata(abs(differences), axis=1) - zeros
    ranks = np.where(is_nonzero, 2 * ranks, 0).astype(np.int64)  # Doubled, a mean rank is whole.
    signed_sums = abs((np.sign(differences) * ranks).sum(axis=1))
    standard_deviations = np.sqrt(np.square(ranks).sum(axis=1).clip(1))
    p_values: Array = 2 * stats.norm.sf(signed_sums / standard_deviations)
    for row in np.flatnonzero(is_nonzero.sum(axis=1) <= EXACT_UP_TO):
        smaller_sum = int(ranks[row].sum() - signed_sums[row]) // 2
        distribution = _rank_sum_distribution(tuple(np.sort(ranks[row, is_nonzero[row]])))
        p_values[row] = min(1, 2 * distribution[smaller_sum])
    return p_values


@lru_cache(maxsize=1000)
def _rank_sum_distribution(ranks: tuple[int, ...]) -> Array:
    """Return, for each s, the chance that the ranks picked by a fair coin add up to at most s."""
    chances = np.ones(1)
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return chances.cumsum()


def holm_adjusted(p_values: Array) -> Array:
    """Return the p-values after Holm's correction for multiple tests, in the order given."""
    order = np.argsort(p_values, kind="stable")
    remaining_tests = np.arange(len(order), 0, -1)
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(p_values[order] * remaining_tests)
    capped: Array = np.minimum(adjusted, 1.0)
    return capped


def compare_directions(results: Results) -> pd.DataFrame:
    """Return a row for each heuristic that ran in both directions, on what the inverse one adds.

    A row has the mean deviations `direct`, `inverse` and `both`, the `gain` of both over direct,
    and the inverse direction's wins, ties and losses against the direct one.
    """
    design = results.design
    ran = {(column.heuristic, direction) for column, direction, _ in design.runs_per_instance()}
    rows = []
    for heuristic in dict.fromkeys(column.heuristic for column in design.columns):
        if (heuristic, "direct") in ran and (heuristic, "inverse") in ran:
            direct = results.deviations_of(heuristic, "direct")
            inverse = results.deviations_of(heuristic, "inverse")
            both = results.deviations_of(heuristic, "both")
            if direct.hasnans or inverse.hasnans:
                continue
            means = direct.mean(), inverse.mean(), both.mean()
            gain = direct.mean() - both.mean()
            rows.append((heuristic, *means, gain, *_count_wins(inverse, direct)))
    columns = ["heuristic", "direct", "inverse", "both", "gain", *Tally._fields]
    return pd.DataFrame(rows, columns=columns)


def _count_wins(ours: "Array | pd.Series[float]", theirs: "Array | pd.Series[float]") -> Tally:
    """Return on how many instances our deviation is lower than theirs, equal, and higher."""
    return Tally(
        wins=int((ours < theirs).sum()),
        ties=int((ours == theirs).sum()),
        losses=int((ours > theirs).sum()),
    )
