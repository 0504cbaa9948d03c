"""No verdict rests on one random draw: replicates of two groups, and rounded values."""

from itertools import combinations_with_replacement
from statistics import median

import numpy as np
import pytest

from mstest_core import Fitted, compare, multiscale_test
from mstest_core.api.result import view_of
from mstest_core.sample.residuals import ranked
from mstest_core.scan.kernels import kernel_from
from mstest_core.scan.planner import scanner_for
from tests import naive

PSI = naive.KERNELS["epanechnikov"]
X, SECOND = np.tile(np.arange(10.0), 8), np.arange(80) >= 30
NOISE = np.random.default_rng(0).normal(size=80)


def naive_contrasts(x, y, labels):
    centres = {
        place: median(a / 2 + b / 2 for a, b in combinations_with_replacement(y[x == place], 2))
        for place in set(x)
    }
    return np.array(
        [2 * side * (v - centres[at]) for at, v, side in zip(x, y, labels, strict=True)]
    ).round(12)


def test_shuffled_labels_agree_with_their_naive_twin():
    x, second = np.repeat(np.arange(4.0), 5), np.tile([0, 0, 1, 1, 1], 4)
    view = view_of(compare(x, NOISE[:20], second, n_resamples=6))
    sample, draws = view.design, view.resampling.patterns(6).draws
    y, contrasts = sample.groups.y, sample.residuals
    assert contrasts.tested == pytest.approx(naive_contrasts(x, y, contrasts.labels))
    for signs, found in zip(draws.multipliers(range(6)), view.calibration.maxima, strict=True):
        labels = signs * np.where(contrasts.signs * contrasts.labels < 0, -1, 1)
        assert (labels.reshape(4, 5) > 0).sum(axis=1).tolist() == [3] * 4
        statistics = naive.Scan(x, naive_contrasts(x, y, labels), PSI).statistics()
        unit = (4 * 2 * 3 / (5 * 4)) ** 0.5
        scores = (abs(T) - unit * naive.penalty(20, k - j + 1) for (j, k), T in statistics.items())
        assert found == pytest.approx(max(scores), abs=1e-4)


def test_each_way_to_deal_the_labels_is_as_likely():
    view = view_of(compare([0] * 4 + [1] * 4, NOISE[:8], [0, 0, 1, 1] * 2))
    signs = view.resampling.patterns(6000).draws.multipliers(range(6000))[:, :4]
    counts = np.unique(signs, axis=0, return_counts=True)[1]
    assert counts == pytest.approx([1000] * 6, rel=0.1)


@pytest.mark.parametrize(
    "x", [X, np.random.default_rng(1).random(80), np.arange(80) % 50 // 2 * 2 + SECOND / 2]
)
def test_seed_order_and_sign_move_the_p_of_two_groups_by_resampling_error_only(x):
    y = NOISE + 0.45 * SECOND
    results = [
        compare(x, sign * y, SECOND, levels=levels, seed=seed, n_resamples=1999)
        for seed, (sign, levels) in enumerate(
            [(1, [0, 1]), (1, [1, 0]), (-1, [0, 1]), (-1, [1, 0])]
        )
    ]
    assert [one.statistic for one in results] == pytest.approx([results[0].statistic] * 4)
    assert np.ptp([one.pvalue for one in results]) < 5 * (0.25 / 1999) ** 0.5


def test_every_replicate_counts_and_a_tolerance_moves_the_groups():
    y = NOISE + 4 * SECOND * (X > 4)
    result = compare(X, y, SECOND)
    assert (result.n, result.exact, result.settings["design"]) == (80, True, "shared x")
    assert result.findings[["core_start", "core_end"]].values.tolist() == [[5, 9]]
    assert result.findings["offset"].item() == pytest.approx(
        y[SECOND & (X > 4)].mean() - y[~SECOND & (X > 4)].mean(), abs=0.6
    )
    assert 2 < result.size_bound() < 4
    assert [compare(X, y, SECOND, tolerance=band).reject for band in (1, 5)] == [True, False]


@pytest.mark.parametrize("method", ["sign", "combined", "gaussian"])
def test_replicates_take_every_method_and_blocks(method):
    y = NOISE + 4 * SECOND
    assert compare(X, y, SECOND, method=method).reject
    assert compare(X, y, SECOND, block=2).reject


def test_the_average_over_copies_agrees_with_its_naive_twin():
    x, copies = np.arange(12.0), NOISE[:72].reshape(2, 3, 12)
    scanner = scanner_for(x, kernel_from("epanechnikov"), "full", refitted=True)
    found = scanner.maxima(*ranked(copies, 0 * copies)[:2])
    for row, largest in zip(copies, found, strict=True):
        scans = [naive.Scan(x, copy, PSI).statistics() for copy in row]
        scores = (
            abs(np.mean([scan[j, k] for scan in scans])) - naive.penalty(12, k - j + 1)
            for j, k in scans[0]
        )
        assert largest == pytest.approx(max(scores), abs=1e-4)


def test_seed_and_sign_move_the_p_of_rounded_values_by_resampling_error_only():
    y = np.round(0.3 + 0.6 * NOISE[:40] + 0.3 * (np.arange(40) > 24))
    results = [
        multiscale_test(range(40), (-1) ** seed * y, null=Fitted("constant"), seed=seed)
        for seed in range(4)
    ]
    assert [one.statistic for one in results] == pytest.approx([results[0].statistic] * 4)
    assert np.ptp([one.pvalue for one in results]) < 5 * (0.25 / 999) ** 0.5
