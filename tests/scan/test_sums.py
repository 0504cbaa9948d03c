"""The engine of running sums, and every engine's one-sided maxima, against the definitions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core.scan import intervals, products, rectangles, sums
from mstest_core.scan.draws import Draws
from mstest_core.scan.kernels import kernel_from
from mstest_core.scan.planner import scanner_for
from mstest_core.scan.pool import silent
from tests import naive
from tests.samples import samples

FLAT = naive.KERNELS["rectangular"]


def draws_for(n):
    return Draws(np.random.default_rng(n).integers(0, 2**64, (2, n), dtype=np.uint64))


@pytest.mark.parametrize("family_of", [intervals.full, intervals.sparse])
@given(samples(largest=30))
def test_sums_agree_with_the_definition_on_intervals(family_of, sample):
    x, terms = sample[0], np.array(naive.capped(sample[1]))
    family, draws = family_of(intervals.edges_of(x)), draws_for(len(x))
    first, last = family.bounds(np.arange(len(family)))
    scan = sums.scan(terms, family, draws, silent, False)
    pairs = list(zip(first, last, strict=True))
    assert scan.statistics == pytest.approx(
        [naive.capped_sum(0, terms[j : k + 1]) for j, k in pairs]
    )
    assert list(sums.sizes(family)) == list(last - first + 1)

    rows = np.abs(terms) * draws.multipliers(range(70))
    chosen = [(j, k) for j, k in pairs if j < k]
    expected = [naive.maximum(x, row, FLAT, naive.capped_sum, chosen) for row in rows[::23]]
    assert scan.maxima[:70:23] == pytest.approx(expected, abs=1e-5)
    assert sums.maxima(rows, family, False)[::23] == pytest.approx(expected, abs=1e-5)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(4, 30))
def test_sums_agree_with_the_definition_on_rectangles(seed, n):
    rng = np.random.default_rng(seed)
    x = rng.integers(0, 4, (n, 2)) * 1.0
    x, terms = x[np.lexsort(x.T[::-1])], np.array(naive.capped(rng.standard_cauchy(n)))
    family, draws = rectangles.family_for(x, "full", False)[1], draws_for(n)
    scan = sums.scan(terms, family, draws, silent, False)

    def twin(values):
        return naive.rectangles(x.tolist(), values, FLAT, statistic=naive.capped_sum).values()

    assert list(sums.sizes(family)) == list(family.counts.ravel())
    found = scan.statistics[family.counts.ravel() > 1]
    assert sorted(found) == pytest.approx(sorted(M for M, _ in twin(terms)))
    for b, row in enumerate(np.abs(terms) * draws.multipliers(range(3))):
        assert scan.maxima[b] == pytest.approx(max(score for _, score in twin(row)), abs=1e-5)


def test_a_long_past_costs_a_short_interval_no_digits():
    """After 300,000 points of one sign, the running sum has left the range of plain float32."""
    terms = np.append(np.full(300_000, 2.875), [0.125, 0.375])
    last_two = intervals.Intervals(np.arange(300_003), np.array([[300_000, 300_001, 1, 1, 1]]))
    expected = 0.5 / np.sqrt(2) - naive.penalty(300_002, 2)
    assert sums.maxima(terms[None], last_two, False) == pytest.approx([expected], abs=1e-5)


@pytest.mark.parametrize("name", ["epanechnikov", "triangular"])
@given(samples())
def test_one_sided_maxima_agree_with_the_definition(name, sample):
    x, residuals = sample
    levels, signs = np.unique(np.abs(residuals), return_inverse=True)[1], np.sign(residuals)
    scanner, draws = scanner_for(x, kernel_from(name), "full").one_sided, draws_for(len(x))
    twin, rows = naive.Scan(x, residuals, naive.KERNELS[name]), draws.multipliers(range(5))
    expected = [naive.upward_maximum(twin, row) for row in rows]
    for own in (scanner, replace(scanner, engine=products.scan)):
        scan = own.scan(levels, signs, draws, silent)
        assert scan.maxima[:5] == pytest.approx(expected, abs=1e-5)
        assert own.family.largest_score(scan.statistics) == pytest.approx(
            naive.upward_maximum(twin), abs=1e-6
        )
    found = scanner.maxima(np.tile(levels, (5, 1)), rows * np.abs(signs))
    assert found == pytest.approx(expected, abs=1e-6)

    terms = np.abs(naive.capped(residuals))
    expected = [
        max(
            max(naive.capped_sum(0, row[j : k + 1]), 0) - naive.penalty(len(x), k - j + 1)
            for j, k in naive.intervals(x)
        )
        for row in terms * rows
    ]
    assert scanner.scan_sums(terms, draws, silent).maxima[:5] == pytest.approx(expected, abs=1e-5)
    assert scanner.maxima_of_sums(terms * rows) == pytest.approx(expected, abs=1e-5)
