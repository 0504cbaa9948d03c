"""The share of true hypotheses rejected, over seeded simulations."""

import itertools

import numpy as np
import pytest
from scipy import stats

from mstest_core import multiscale_test
from mstest_core.api.result import view_of

pytestmark = pytest.mark.slow

X = np.linspace(0, 1, 40)


def assert_level(rejections, level=0.1):
    assert stats.binomtest(int(np.sum(rejections)), len(rejections), level).pvalue > 0.001


@pytest.mark.parametrize(
    ("draw", "options"),
    [
        (lambda rng: rng.standard_cauchy(40), {}),
        (lambda rng: rng.normal(size=40) * np.exp(6 * X), {}),
        (lambda rng: np.round(rng.normal(0.3, 0.12, 40), 1), {"null": 0.3}),
        (lambda rng: rng.standard_cauchy(40), {"scan": "sparse", "kernel": "triangular"}),
    ],
    ids=["cauchy", "heteroscedastic", "rounded", "sparse"],
)
def test_level(draw, options):
    rng = np.random.default_rng(0)
    runs = [multiscale_test(X, draw(rng), n_resamples=59, seed=s, **options) for s in range(600)]
    assert_level([run.reject for run in runs])


def test_over_all_signs_the_randomized_test_has_exactly_its_level():
    magnitudes = np.array([1, 2, 2, 3, 5, 1])
    runs = [
        multiscale_test(range(6), magnitudes * signs, kernel="rectangular")
        for signs in itertools.product((-1, 1), repeat=6)
    ]
    for alpha in (0.01, 0.1, 0.37):
        chances = [view_of(run).calibration.chance_to_reject(alpha) for run in runs]
        assert np.mean(chances) == pytest.approx(alpha)
        assert np.mean([run.at(alpha).reject for run in runs]) <= alpha


def test_randomized_rejections_come_from_the_seed_and_are_explained():
    runs = [multiscale_test(range(4), [1, 2, 3, 4], randomized=True, seed=s) for s in range(300)]
    assert_level([run.reject for run in runs], 0.2)  # these signs have p = 1/2
    lucky = next(run for run in runs if run.reject)
    assert lucky.at(0.1).reject
    assert lucky.intervals.empty
    assert any("drawing lots" in note for note in lucky.notes)
