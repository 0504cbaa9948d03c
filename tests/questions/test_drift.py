"""Strong correlation, slow drift, and correlation on a surface."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import gaussian_filter

from mstest_core import Fitted, InputError, Scenario, multiscale_test, multiscale_test_2d
from mstest_core.api.result import view_of
from mstest_core.inference.test import Test as Assembled
from tests import naive
from tests.command import invoke, record


def topics(result):
    return [doubt.topic for doubt in result.doubts]


def test_strong_correlation_gets_longer_blocks():
    lengths = [
        multiscale_test(
            *Scenario(n=1000, errors=law).sample(), block="auto", n_resamples=9
        ).settings["block"]
        for law in ("ar:0.3", "ar:0.95")
    ]
    assert lengths[0] < 30
    assert lengths[1] == 125


def test_around_a_fit_the_innovations_are_flipped_and_coloured_again():
    x, y = Scenario(n=20, errors="ar:0.6").sample()
    line, psi = Fitted("linear", loss="squares"), naive.KERNELS["epanechnikov"]
    view = view_of(multiscale_test(x, y, null=line, block="auto", n_resamples=9))
    r, rho = view.design.residuals.values, view.design.correlation
    test = Assembled.of(view.design, view.options)
    draws = test.resampling.patterns(9).draws
    found = test.resampling.inner.maxima(test.scanner, draws, range(4))
    for coins, (of_ranks, of_sums) in zip(draws.multipliers(range(4)), found.T, strict=True):
        errors = [coins[0] * r[0]]
        for i in range(1, 20):
            errors.append(rho * errors[-1] + coins[i] * (r[i] - rho * r[i - 1]))
        left = errors - np.polyval(np.polyfit(x, errors, 1), x)
        assert of_ranks == pytest.approx(naive.maximum(x, left, psi), abs=1e-4)
        spread = np.quantile(np.abs(np.diff(left)), 0.75) / 1.15 / (2 - 2 * rho) ** 0.5
        terms = np.round(8 * np.clip(left / spread, -4, 4)) / 8
        sums = (
            abs(terms[j : k + 1].sum()) / (k - j + 1) ** 0.5 - naive.penalty(20, k - j + 1)
            for j, k in combinations(range(20), 2)
        )
        assert of_sums == pytest.approx(max(sums), abs=1e-4)


@pytest.mark.parametrize("shape", ["step", "trend"])
def test_a_deviation_neither_inflates_the_correlation_nor_hides_behind_it(shape):
    for run in range(5):
        x, errors = Scenario(n=300, errors="ar:0.6").sample(0, run)
        y = errors + 30 * (x > 0.6 if shape == "step" else x)
        result = multiscale_test(x, y, null=Fitted("constant"), block="auto", n_resamples=99)
        assert view_of(result).design.correlation == pytest.approx(0.65, abs=0.15)
        assert result.pvalue == 0.01


def test_drift_is_doubted_far_more_often_than_a_shift_and_its_remedy_helps():
    rng, counts = np.random.default_rng(0), np.zeros(3)
    for run in range(30):
        x, slow = Scenario(n=500, errors="ar:0.95").sample(0, run)
        white, options = rng.normal(size=500), {"n_resamples": 99, "scan": "sparse"}
        counts[2] += "drift" in topics(multiscale_test(x, white + (x > 0.7), **options))
        for doubt in multiscale_test(x, white + 0.4 * slow, **options).doubts:
            if doubt.topic == "drift":
                counts[:2] += (
                    1,
                    multiscale_test(x, white + 0.4 * slow, **options | doubt.remedy).reject,
                )
    assert counts[2] <= 4 < 9 <= counts[0]
    assert counts[1] <= counts[0] / 2


def test_sensitivity_is_the_p_value_by_block_and_a_series_in_time_says_it():
    x, y = Scenario(n=200).sample()
    y = y + 2 * (x > 0.4)
    table = multiscale_test(x, y).sensitivity()
    assert table["block"].tolist() == [1, 3, 6, 12, 25]
    assert table["pvalue"].tolist() == [
        multiscale_test(x, y, block=b).pvalue for b in table["block"]
    ]
    texts = [pd.DataFrame({name: x, "y": y}).to_csv(index=False) for name in ("time (s)", "temp")]
    assert record("run", "-", stdin=texts[0])["sensitivity"] == table.to_dict("records")
    assert "would not explain the" in " ".join(
        invoke("run", "-", "-v", stdin=texts[0]).stdout.split()
    )
    assert record("run", "-", stdin=texts[1])["sensitivity"] is None
    with pytest.raises(InputError, match="already allowed for"):
        multiscale_test(x, y, subject=np.arange(200) % 9).sensitivity()


def test_a_correlated_field_is_doubted_and_a_patch_is_not():
    x, noise = np.indices((16, 24)).reshape(2, -1).T, np.random.default_rng(0).normal(size=(16, 24))
    assert "correlated" in topics(multiscale_test_2d(x, gaussian_filter(noise, 1).ravel()))
    patch = multiscale_test_2d(x, noise.ravel() + 3 * (x.max(axis=1) < 8))
    assert patch.reject
    assert "correlated" not in topics(patch)
