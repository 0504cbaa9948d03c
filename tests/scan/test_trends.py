from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mstest_core.scan.jumps import Jumps, correlated, usual_noise
from mstest_core.scan.trends import MOST_IN_FULL, Trends, running_totals
from tests import naive

SERIES = st.lists(st.integers(-4, 4), min_size=4, max_size=24).filter(lambda y: len(set(y)) > 1)


def signed(windows):
    return {
        (first, last): (score, bool(rises))
        for part in windows
        for first, last, score, rises in zip(*part, strict=True)
    }


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for window, (score, direction) in expected.items():
        assert found[window][0] == pytest.approx(score, abs=1e-5)
        assert found[window][1] == (direction > 0)


@given(SERIES)
def test_kendalls_sums_are_those_of_the_definition(y):
    ranks, family = np.array(naive.mid_ranks(y)), Trends(len(y))
    expected = naive.trend_scores(y)
    assert_same(signed(family.windows(ranks)), expected)
    largest = max(score for score, _ in expected.values())
    assert family.maxima(running_totals(ranks[:, None]))[0] == pytest.approx(largest)


def test_a_long_series_is_scanned_on_the_means_of_blocks():
    n = MOST_IN_FULL + 31
    ranks = np.column_stack([np.random.default_rng(seed).permutation(n) for seed in range(9)]) + 1.0
    family, expected = Trends(n), {}
    for edges, lengths in family.tiers:
        means = [ranks[start:end, 8].mean() for start, end in pairwise(edges)]
        for (j, k), found in naive.trend_scores(means, lengths.tolist()).items():
            expected[edges[j], edges[k + 1] - 1] = found
    assert (0, n - 1) in expected
    assert_same(signed(family.windows(ranks[:, 8])), expected)
    largest = max(score for score, _ in expected.values())
    assert family.maxima(running_totals(ranks))[8] == pytest.approx(largest)


@given(SERIES, st.sampled_from([0.0, 0.5, 0.9]), st.sampled_from([1, 2]))
def test_neighbouring_means_are_those_of_the_definition(y, rho, shortest):
    values, family = np.array(y, float)[:, None], Jumps(len(y), rho, shortest)
    expected, floors = naive.jump_scores(y, family.lengths, rho), usual_noise(values)
    assert_same(signed(family.windows(values[:, 0], floors[:, 0])), expected)
    largest = max(score for score, _ in expected.values())
    assert family.maxima(values, running_totals(values), floors)[0] == pytest.approx(largest, 1e-5)


def test_a_long_series_has_some_of_the_neighbouring_means():
    y = np.random.default_rng(0).standard_t(2, MOST_IN_FULL + 20)
    family, values = Jumps(len(y), 0.3, 4), y[:, None]
    found = signed(family.windows(y, (floors := usual_noise(values))[:, 0]))
    expected = naive.jump_scores(y.tolist(), family.lengths[:5], 0.3)
    shared = expected.keys() & found.keys()
    assert len(expected) / 2 < len(shared) < len(expected)
    assert_same({one: found[one] for one in shared}, {one: expected[one] for one in shared})
    largest = max(score for score, _ in found.values())
    assert family.maxima(values, running_totals(values), floors)[0] == pytest.approx(largest)


def test_simulated_errors_have_their_correlations_and_unit_variance():
    errors = np.random.default_rng(0).standard_normal((3, 40_000), np.float32)
    covariances = np.cov(correlated(errors, np.array([0.8, 0.25])))
    assert covariances == pytest.approx(
        np.array([[1, 0.8, 0.2], [0.8, 1, 0.25], [0.2, 0.25, 1]]), abs=0.03
    )
