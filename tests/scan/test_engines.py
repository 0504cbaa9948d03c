import numpy as np
import pytest
from hypothesis import given, settings

from mstest_core.scan import intervals, planner, products, recurrence
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import ERROR_BOUND, Points
from mstest_core.scan.kernels import kernel_from
from mstest_core.scan.pool import silent
from tests import naive
from tests.samples import DESIGNS, samples


def points_of(x, residuals):
    return Points(x, np.unique(np.abs(residuals), return_inverse=True)[1], np.sign(residuals))


def random_bits(words, n):
    return np.random.default_rng(n).integers(0, 2**64, (words, n), dtype=np.uint64)


def assert_agrees_with_naive(engine, family_of, name, x, residuals):
    family, bits = family_of(intervals.edges_of(x)), random_bits(2, len(x))
    scan = engine.scan(points_of(x, residuals), family, kernel_from(name), Draws(bits), silent)
    pairs = zip(*(ends.tolist() for ends in family.bounds(np.arange(len(family)))), strict=True)
    found = {(j, k): T for (j, k), T in zip(pairs, scan.statistics, strict=True) if j < k}

    chosen = None if family_of is intervals.full else list(found)
    twin = naive.Scan(x, residuals, naive.KERNELS[name], chosen)
    assert found == pytest.approx(twin.statistics(), abs=1e-7)
    for b in range(0, 128, 9):
        signs = [1 if int(word) >> b % 64 & 1 else -1 for word in bits[b // 64]]
        assert scan.maxima[b] == pytest.approx(twin.maximum(signs), abs=1e-5)


@pytest.mark.parametrize("name", ["epanechnikov", "rectangular", "triangular"])
@settings(max_examples=60)
@given(samples(largest=36))
def test_recurrence_agrees_with_the_definition(name, sample):
    assert_agrees_with_naive(recurrence, intervals.full, name, *sample)


@pytest.mark.parametrize("name", naive.KERNELS)
@given(samples())
def test_products_agree_with_the_definition(name, sample):
    assert_agrees_with_naive(products, intervals.full, name, *sample)


@pytest.mark.parametrize("name", naive.KERNELS)
@settings(max_examples=3)
@given(samples(100, 130))
def test_products_agree_across_tiles_and_blocks(name, sample):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(intervals, "BLOCK", 300)
        assert_agrees_with_naive(products, intervals.sparse, name, *sample)


@pytest.mark.parametrize("name", ["epanechnikov", "rectangular", "triangular"])
@pytest.mark.parametrize("design", DESIGNS)
def test_engines_agree_on_larger_samples(design, name):
    rng = np.random.default_rng(0)
    x = np.sort(DESIGNS[design](rng, 300))
    task = points_of(x, rng.standard_t(3, 300)), intervals.full(intervals.edges_of(x))
    fast, plain = (
        engine.scan(*task, kernel_from(name), Draws(random_bits(2, 300)), silent)
        for engine in (recurrence, products)
    )
    first, last = task[1].bounds(np.arange(len(task[1])))
    assert np.abs(fast.statistics - plain.statistics)[first < last].max() < 1e-9
    assert np.abs(fast.maxima - plain.maxima).max() < ERROR_BOUND / 10


@pytest.mark.parametrize("name", ["epanechnikov", "triangular"])
def test_rounding_does_not_pile_up_over_long_stretches_of_equal_steps(name):
    """With all but a few residuals zero, a running sum takes the same small step many times."""
    n, rng = 2500, np.random.default_rng(0)
    x, residuals = np.arange(n, dtype=float), np.zeros(n)
    free = np.concatenate((np.arange(1, 9), np.arange(n - 9, n - 1)))
    residuals[free] = rng.normal(size=16) + 5
    bits = np.full((1, n), 2**64 - 1, np.uint64)
    family = intervals.full(intervals.edges_of(x))
    scan = recurrence.scan(points_of(x, residuals), family, kernel_from(name), Draws(bits), silent)
    first, last = family.bounds(np.arange(len(family)))
    exact = np.max(np.abs(scan.statistics) - family.penalties[last - first])
    assert scan.maxima[0] == pytest.approx(exact, abs=ERROR_BOUND / 10)


def test_a_design_beyond_float32_goes_to_the_products():
    x = 10.0 ** np.linspace(-100, 100, 20)
    assert planner.scanner_for(x, kernel_from("epanechnikov"), "full").engine is products.scan
    residuals = np.random.default_rng(0).normal(size=20)
    assert_agrees_with_naive(products, intervals.full, "epanechnikov", x, residuals)


def test_blocks_that_can_raise_no_maximum_are_skipped_to_no_effect(monkeypatch):
    n, rng = 5000, np.random.default_rng(0)
    points, bits = points_of(np.sort(rng.random(n)), rng.normal(size=n)), random_bits(2, n)
    family, plain, counts = intervals.sparse(np.arange(n + 1)), products._maxima, []
    monkeypatch.setattr(products, "_maxima", lambda *given: counts.append(1) or plain(*given))
    arguments = points, family, kernel_from("epanechnikov"), Draws(bits), silent
    pruned = products.scan(*arguments)
    assert len(counts) < len(family.blocks())
    monkeypatch.setattr(products, "_reach", lambda *given: np.inf)
    assert np.array_equal(products.scan(*arguments).maxima, pruned.maxima)
