import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from mstest_core import multiscale_test
from tests.samples import bump, samples


def assert_same(one, other):
    assert one.statistic == pytest.approx(other.statistic, abs=1e-5)
    assert one.null_distribution == pytest.approx(other.null_distribution, abs=1e-4)
    assert one.pvalue == other.pvalue
    assert list(one.intervals["n_points"]) == list(other.intervals["n_points"])


@given(samples(largest=60))
def test_row_order_does_not_even_change_the_draws(sample):
    x, y = sample
    order = np.random.default_rng(0).permutation(len(x))
    one, other = multiscale_test(x, y), multiscale_test(x[order], y[order])
    assert np.array_equal(one.null_distribution, other.null_distribution)
    pd.testing.assert_frame_equal(one.intervals, other.intervals)


@given(samples(largest=60))
def test_unit_and_sign_of_y(sample):
    x, y = sample
    result, mirrored = multiscale_test(x, y), multiscale_test(x, -3.7e-20 * y)
    assert_same(result, mirrored)
    assert (result.intervals["direction"] != mirrored.intervals["direction"]).all()


@pytest.mark.parametrize("kernel", ["epanechnikov", "triangular", "holder:0.1"])
@pytest.mark.parametrize(
    "convert",
    [
        lambda i: i / 10,
        lambda i: i * 1e-200,
        lambda i: i * 1e200,
        lambda i: 1.7e9 + i / 10,
        lambda i: 1_700_000_000_000_000_000 + i,
        lambda i: pd.Timestamp("2020-01-01", tz="Europe/Paris") + pd.to_timedelta(i, unit="min"),
        lambda i: pd.to_timedelta(i, unit="ns"),
    ],
)
def test_origin_and_unit_of_x(convert, kernel):
    i, y = np.arange(50), bump(50)[1]
    result = multiscale_test(convert(i), y, kernel=kernel)
    plain = multiscale_test(i, y, kernel=kernel)
    assert_same(result, plain)
    assert list(result.intervals["start"]) == list(convert(plain.intervals["start"].to_numpy()))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_tenths_against_three_tenths_are_whole_numbers_against_three(dtype):
    x, whole = np.arange(120), np.round(np.random.default_rng(0).normal(3, 2, 120))
    tenths = (whole / 10).astype(dtype)
    assert_same(multiscale_test(x, tenths, null=0.3), multiscale_test(x, whole, null=3))


def test_ties_survive_a_formula_that_cancels():
    years, noise = np.arange(1950, 2050), np.round(np.random.default_rng(0).normal(0, 2, 100))
    rounded = multiscale_test(years, (years - 2000 + noise) / 10, null="0.1*x - 200")
    assert_same(rounded, multiscale_test(years, noise))


def test_real_differences_are_not_taken_for_rounding():
    x, y = bump(60)
    assert_same(multiscale_test(x, 1e7 + 1e-4 * y, null=1e7), multiscale_test(x, y))
    decay = 10.0 ** np.linspace(0, -40, 60)
    assert_same(
        multiscale_test(x, decay * (50 + y), null=50 * decay), multiscale_test(x, decay * y)
    )


def test_four_ways_to_give_a_curve():
    x, y = bump()
    expected = multiscale_test(x, y)
    assert_same(multiscale_test(x, y + 2, null=2), expected)
    for null in ("2*x + 1", 2 * x + 1, lambda t: 2 * t + 1, lambda t: 2 * float(t) + 1):
        assert_same(multiscale_test(x, y + 2 * x + 1, null=null), expected)
