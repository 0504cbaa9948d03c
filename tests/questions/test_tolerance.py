"""A band around the reference."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from mstest_core import Fitted, InputError, multiscale_test, multiscale_test_2d, plot, screen
from mstest_core.api.result import view_of
from mstest_core.report.words.paragraph import methods_paragraph
from mstest_core.report.words.verdict import verdict
from tests import naive
from tests.command import invoke, record
from tests.samples import samples

X = np.arange(150.0)
LINE = 100 + X
Y = LINE * np.repeat([1.03, 1.1, 0.97], 50) + np.random.default_rng(0).normal(size=150)


@settings(max_examples=25)
@given(samples(smallest=3, largest=8))
def test_each_edge_is_tested_one_sidedly_at_half_the_level(sample):
    x, y = sample
    pvalues = []
    for side in (-1, 1):
        twin = naive.Scan(x, side * y - 1, naive.KERNELS["epanechnikov"])
        patterns = product(*[(-1, 1) if s else (0,) for s in twin.signs])
        maxima = np.array([naive.upward_maximum(twin, signs) for signs in patterns])
        pvalues.append(np.mean(maxima + 1e-4 >= naive.upward_maximum(twin)))
    assert multiscale_test(x, y, tolerance=1).pvalue == pytest.approx(min(1, 2 * min(pvalues)))


@pytest.mark.parametrize("method", ["signed-rank", "combined", "sign"])
def test_on_the_edge_the_level_over_all_signs_is_at_most_half_of_alpha(method):
    sizes = np.array([0.3, 0.9, 0.7, 0.8, 0.1, 0.5, 0.2])
    rejected = [
        multiscale_test(range(7), 5 + sizes * signs, tolerance=5, method=method, alpha=0.2).reject
        for signs in product((-1, 1), repeat=7)
    ]
    assert 0.03 < np.mean(rejected) <= 0.1


@pytest.mark.parametrize("more", [{}, {"method": "combined"}, {"block": 3}, {"method": "gaussian"}])
def test_only_what_is_beyond_the_band_is_found(more):
    assert len(multiscale_test(X, Y, null="100 + x", **more).findings) == 2
    result = multiscale_test(X, Y, null="100 + x", tolerance="5%", **more)
    (found,) = result.findings.itertuples()
    assert (found.direction, 30 <= found.start <= 52, 97 <= found.end <= 120) == ("above", 1, 1)
    for alpha in (0.001, 0.01, 0.5):
        own = result.at(alpha)
        beyond = own.statistic > own.critical_value
        assert own.reject == (own.pvalue <= alpha) == beyond == (len(own.intervals) > 0)
        assert own.all_intervals()["p_adjusted"].between(own.pvalue, alpha).all()
    assert not multiscale_test(X, Y, null="100 + x", tolerance="11%", **more).reject


def test_a_percentage_an_array_and_a_mirror_image_agree():
    expected = multiscale_test(X, Y, null=LINE, tolerance=" 5 % ")
    order, y = np.random.default_rng(1).permutation(151), np.append(Y, np.nan)
    x, line = np.append(X, 7)[order], np.append(LINE, 1)[order]
    given = multiscale_test(x, y[order], null=line, tolerance=pd.Series(line / 20))
    pd.testing.assert_frame_equal(given.intervals, expected.intervals)
    assert (given.settings["tolerance"], expected.settings["tolerance"]) == ("given values", "5%")
    assert "by more than the tolerance" in given.headline
    mirrored = multiscale_test(X, -Y, null=-LINE, tolerance="5%")
    assert (mirrored.pvalue, set(mirrored.intervals["direction"])) == (expected.pvalue, {"below"})
    assert repr(multiscale_test(X, Y, tolerance="0%")) == repr(multiscale_test(X, Y))


def test_a_reading_on_the_edge_counts_for_neither_side():
    """0.4 - 0.1 - 0.3 is not zero in floating point."""
    assert multiscale_test(X, np.full(150, 0.4), null=0.1, tolerance=0.3).pvalue == 1


def test_an_offset_within_the_band_is_no_doubt_and_no_proof():
    result = multiscale_test(X, Y - LINE + 20, tolerance=50)
    assert "one-sided" not in [doubt.topic for doubt in result.doubts]
    headline, detail, _ = verdict(view_of(result))
    assert headline.startswith("No deviation of more than 50 from zero")
    assert "does not show that the truth is within 50" in detail


def test_fitted_curves_surfaces_and_screens_take_a_tolerance():
    bent = 0.001 * (X - 75) ** 2 + 0.1 * np.sin(X * X)
    grid = np.indices((15, 10)).reshape(2, -1).T
    for tolerance, expected in ((0.5, True), (4, False)):
        assert (
            multiscale_test(X, bent, null=Fitted("linear"), tolerance=tolerance).reject is expected
        )
        assert multiscale_test_2d(grid, bent / 2, tolerance=tolerance).reject is expected
    table = pd.DataFrame({"x": X, "off": Y, "near": LINE + 3 + np.sin(X * X)})
    near, off = screen(table, x="x", null="100 + x", tolerance="5%").itertuples()
    assert (near.reject, off.reject) == (False, True)
    own = {"alpha": off.level, "seed": off.seed, "n_resamples": off.interval_resamples}
    alone = multiscale_test(X, Y, null="100 + x", tolerance="5%", **own)
    assert alone.intervals.to_dict("records") == off.intervals != []
    words = ("screen", "-", "--null", "100 + x", "--tolerance", "5%")
    assert "by more than 5%" in invoke(*words, stdin=table.to_csv(index=False)).stdout


@pytest.mark.parametrize("tolerance", ["5%", LINE / 20])
def test_the_band_is_drawn(tolerance):
    result = multiscale_test(X, Y, null="100 + x", tolerance=tolerance)
    for residuals, middle in ((False, 1), (True, 0)):
        low, high = (own for own in plot(result, residuals=residuals).data if own.legendgroup)
        assert low.y == pytest.approx((middle - 0.05) * (100 + low.x))
        assert high.y == pytest.approx((middle + 0.05) * (100 + low.x))


def test_the_command_and_the_paragraph_name_the_tolerance():
    text = pd.DataFrame({"x": X, "y": Y}).to_csv(index=False)
    answer = record("run", "-", "--null", "100 + x", "--tolerance", "8", stdin=text)
    result = multiscale_test(X, Y, null="100 + x", tolerance=8)
    assert (answer["settings"]["tolerance"], answer["pvalue"]) == (8, result.pvalue)
    paragraph = methods_paragraph(view_of(result))
    for words in ("within 8 of the reference", "unimodal law", "by more than 8 somewhere"):
        assert words in paragraph


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tolerance": -1}, "must be a distance"),
        ({"tolerance": "five"}, "must be a distance"),
        ({"tolerance": np.nan}, "must be a distance"),
        ({"tolerance": True}, "must be a distance"),
        ({"tolerance": "5%"}, "5% of a reference of zero"),
        ({"tolerance": [1, 2]}, "tolerance has 2"),
        ({"tolerance": -LINE}, "cannot be negative"),
        ({"tolerance": 1, "kernel": "holder:2"}, "nowhere negative"),
    ],
)
def test_a_bad_tolerance_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        multiscale_test(X, Y, **options)


def test_a_screen_refuses_a_tolerance_for_each_row():
    with pytest.raises(InputError, match="one number, or a percentage"):
        screen(pd.DataFrame({"y": Y}), tolerance=LINE)
