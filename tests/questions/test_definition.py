"""The whole call against the definition."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mstest_core import multiscale_test
from mstest_core.sample.medians import range_medians
from mstest_core.scan.interface import ERROR_BOUND
from tests import naive
from tests.samples import bump, samples

kernels = st.sampled_from(sorted(naive.KERNELS))


def rows(table):
    return list(zip(table["start"], table["end"], table["direction"], strict=True))


@given(samples(12, 32), kernels)
def test_intervals_at_any_level(sample, name):
    x, y = sample
    twin = naive.Scan(x, y, naive.KERNELS[name])
    scanned = multiscale_test(x, y, kernel=name, n_resamples=199)
    assert scanned.statistic == pytest.approx(twin.maximum(), abs=1e-7)
    for alpha in (0.005, 0.1, 0.5, 0.999):
        result = scanned.at(alpha)
        found = twin.significant(result.critical_value + ERROR_BOUND)
        for table, expected in (
            (result.all_intervals(), found),
            (result.intervals, naive.minimal(found)),
        ):
            assert rows(table) == [(x[j], x[k], ["", "above", "below"][s]) for j, k, s in expected]
            assert list(table["n_points"]) == [k - j + 1 for j, k, _ in expected]
            medians = [np.median(y[j : k + 1]) for j, k, _ in expected]
            assert list(table["median_residual"]) == pytest.approx(medians)
            assert (table["p_adjusted"] <= alpha).all()
        assert result.reject == (result.pvalue <= alpha) == bool(found)
        assert result.reject == (result.statistic > result.critical_value)


@settings(max_examples=25)
@given(samples(2, 8), kernels)
def test_small_samples_list_every_pattern(sample, name):
    twin = naive.Scan(*sample, naive.KERNELS[name])
    maxima = np.sort(twin.all_maxima())
    result = multiscale_test(*sample, kernel=name, alpha=0.3)
    assert np.sort(result.null_distribution) == pytest.approx(maxima, abs=ERROR_BOUND)
    assert result.pvalue == np.mean(maxima >= twin.maximum() - ERROR_BOUND)
    kappa = maxima[math.ceil(0.7 * len(maxima)) - 1]
    assert result.critical_value == pytest.approx(kappa, abs=ERROR_BOUND)


@pytest.mark.parametrize(("n_resamples", "listed"), [(1022, 1022), (1023, 1024), (5000, 1024)])
def test_patterns_are_listed_from_exactly_b_plus_one(n_resamples, listed):
    assert len(multiscale_test(*bump(10), n_resamples=n_resamples).null_distribution) == listed


def test_pvalues_and_critical_value_follow_the_simulated_maxima():
    x, y = bump(40)
    result = multiscale_test(x, y, n_resamples=99, alpha=0.29)  # 0.29 * 100 is 28.999...
    maxima = result.null_distribution
    assert result.critical_value == np.sort(maxima)[71 - 1]
    assert result.pvalue == (1 + np.sum(maxima >= result.statistic)) / 100
    for row in result.intervals.itertuples():
        score = abs(row.statistic) - naive.penalty(40, row.n_points)
        assert row.p_adjusted == (1 + np.sum(maxima >= score - ERROR_BOUND)) / 100


def test_whole_sample_rectangular_statistic_is_wilcoxons_z_with_pratts_rule():
    y = np.round(np.random.default_rng(0).normal(1.5, 2, 60))
    table = multiscale_test(np.arange(60), y, kernel="rectangular").all_intervals()
    z = stats.wilcoxon(y, zero_method="pratt", correction=False, method="asymptotic").zstatistic
    assert (y == 0).any()
    assert table.query("n_points == 60")["statistic"].item() == pytest.approx(abs(z), abs=1e-10)


@pytest.mark.parametrize(
    "psi", [lambda u: np.cos(5 * u), lambda u: math.sin(3 * u), lambda u: u if u < 0.51 else 0.0]
)
def test_callable_kernels_may_be_lopsided_negative_or_scalar(psi):
    x, y = bump(20)
    expected = naive.Scan(x, y, lambda u: psi(float(u))).maximum()
    assert multiscale_test(x, y, kernel=psi).statistic == pytest.approx(expected)


def test_one_x_value_can_be_an_interval():
    x = np.repeat([1.0, 2.0, 3.0], 25)
    y = np.random.default_rng(0).normal(size=75) - 5 * (x == 2)
    assert rows(multiscale_test(x, y).intervals) == [(2.0, 2.0, "below")]


@given(st.integers(1, 300), st.integers(1, 30))
def test_range_medians(n, count):
    rng = np.random.default_rng([n, count])
    values = np.round(rng.normal(size=n), 1)
    first, last = np.sort(rng.integers(0, n, (2, count)), axis=0)
    expected = [np.median(values[j : k + 1]) for j, k in zip(first, last, strict=True)]
    assert range_medians(values, first, last) == pytest.approx(expected)
