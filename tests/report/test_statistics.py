from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pfsp_cli.report.statistics import (
    confidence_interval,
    holm_adjusted,
    paired_tests,
    signed_rank_p_values,
)


def test_holm():
    adjusted = holm_adjusted(np.array([0.01, 0.04, 0.03, 0.005, 0.7, 0.6]))
    assert adjusted == pytest.approx([0.05, 0.12, 0.12, 0.03, 1, 1])


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=10))
def test_the_exact_p_equals_a_count_of_all_signs(differences):
    kept = [each for each in differences if each]
    ranks = stats.rankdata(np.abs(kept))
    sums = [abs(np.dot(signs, ranks)) for signs in product((-1, 1), repeat=len(kept))]
    share = np.mean(sums >= abs(np.dot(np.sign(kept), ranks)))
    assert signed_rank_p_values(np.array([differences])) == pytest.approx([share])


def test_many_differences_get_scipys_p():
    differences = np.random.default_rng(0).integers(-5, 7, (5, 120))
    assert signed_rank_p_values(differences) == pytest.approx(
        stats.wilcoxon(differences, axis=1).pvalue
    )


@pytest.mark.parametrize(
    ("methods", "instances", "baseline", "reports"),
    [(2, 20, None, 300), (6, 60, "0", 300), (72, 120, None, 60)],
)
def test_equally_good_methods_seldom_differ(methods, instances, baseline, reports):
    rng, names, alarms = np.random.default_rng(1), list(map(str, range(methods))), 0
    for _ in range(reports):
        hardness = rng.gamma(4, size=(instances, 1))
        deviations = pd.DataFrame(hardness + rng.normal(size=(instances, methods)), columns=names)
        alarms += paired_tests(deviations, baseline)["p_holm"].min() < 0.05
    least, most = stats.binom.interval(0.99, reports, 0.05)
    assert least <= alarms <= most


@pytest.mark.parametrize("instances", [2, 3, 5, 10, 30])
def test_the_interval_covers_about_95_percent(instances):
    """The deviations are skewed, as NEH's are."""
    samples = np.random.default_rng(2).gamma(4, size=(500, instances))
    covered = [low <= 4 <= high for low, high in map(confidence_interval, samples)]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.03)
