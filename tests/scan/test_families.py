import numpy as np
import pytest
from hypothesis import given

from mstest_core import InputError
from mstest_core.scan import intervals, planner
from mstest_core.scan.kernels import kernel_from
from tests import naive
from tests.samples import samples


def pairs(family):
    first, last = family.bounds(np.arange(len(family)))
    return [(j, k) for j, k in zip(first.tolist(), last.tolist(), strict=True) if j < k]


@given(samples(largest=120))
def test_families_hold_whole_x_values_once(sample):
    x, _ = sample
    edges = intervals.edges_of(x)
    assert pairs(intervals.full(edges)) == naive.intervals(x)
    sparse = pairs(intervals.sparse(edges))
    assert len(set(sparse)) == len(sparse)
    assert (0, len(x) - 1) in sparse
    assert set(sparse) <= set(naive.intervals(x))


def test_sparse_family_has_n_log_n_weights_and_every_short_interval():
    n = 20_000
    lengths = np.array([k - j + 1 for j, k in pairs(intervals.sparse(np.arange(n + 1)))])
    assert lengths.sum() < 14 * n * np.log2(n)
    assert [np.sum(lengths == size) for size in range(2, 12)] == [n - s + 1 for s in range(2, 12)]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("epanechnikov", planner.RECURRENCE),
        ("triangular", planner.TENTS),
        ("holder:0.5", planner.PRODUCTS),
    ],
)
def test_auto_switches_by_size_and_a_huge_full_scan_is_refused(name, sizes):
    def plan(n, scan):
        return planner.scanner_for(np.arange(n, dtype=float), kernel_from(name), scan).name

    assert plan(sizes.interactive, "auto") == plan(sizes.limit, "full") == "full"
    assert plan(sizes.interactive + 1, "auto") == plan(10, "sparse") == "sparse"
    with pytest.raises(InputError, match="Use the sparse scan"):
        plan(sizes.limit + 1, "full")


def test_many_repeats_of_few_values_are_scanned_in_full():
    x = np.repeat(np.arange(10.0), 10_000)
    assert planner.scanner_for(x, kernel_from("epanechnikov"), "auto").name == "full"
