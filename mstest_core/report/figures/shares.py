"""Sparse counts and yes/no outcomes, pooled so that the eye can compare them with a reference."""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.sample.counts import CountResiduals
from mstest_core.scan.intervals import edges_of

_FEWEST, _MOST_WINDOWS = 20, 600


class Shares(NamedTuple):
    """For each window of neighbouring points."""

    place: Floats  # its mean x, from 0 at the first point to 1 at the last
    observed: Floats  # as rates
    expected: Floats
    spread: Floats  # the standard deviation of `observed`, under the reference
    rows: int  # in a running window; 0 if each is one x value


def are_sparse(r: CountResiduals) -> bool:
    """Return whether the points themselves would be a few rows of dots."""
    is_binary = r.law.top == 1 and r.sizes.max() == 1
    return len(r.y) >= _FEWEST and bool(is_binary or (r.y.mean() < 1 and r.y.max() <= 6))


def shares_of(x: Floats, r: CountResiduals) -> Shares:
    """Return the shares at each x where they repeat often,
    or in windows that shrink at the ends.
    """
    edges, n = edges_of(x), len(x)
    rarer = min(r.y.sum(), np.sum(r.sizes - r.y) if r.law.top == 1 else n) / n
    rows = int(min(max(1.2 * n ** (2 / 3), 4 / max(rarer, 1e-9)), n / 3))
    first, beyond = edges[:-1], edges[1:]
    if n / len(first) >= rows / 2:
        rows = 0
    else:
        middles = np.linspace(-rows / 6, n - 1 + rows / 6, min(n, _MOST_WINDOWS))
        low, high = (np.clip(middles + side * rows / 2, 0, n - 1).astype(int) for side in (-1, 1))
        first, beyond = np.unique(
            [np.searchsorted(x, x[low]), np.searchsorted(x, x[high], "right")], axis=1
        )
    sizes = _sums(r.sizes, first, beyond)
    place = _sums((x - x[0]) / (x[-1] - x[0] or 1), first, beyond) / (beyond - first)
    observed, expected = (_sums(events, first, beyond) / sizes for events in (r.y, r.reference))
    spread = np.sqrt(_sums(r.variances * r.inflations, first, beyond)) / sizes
    return Shares(np.clip(place, 0, 1), observed, expected, spread, rows)


def local_offsets(x: Floats, r: CountResiduals) -> tuple[Floats, int]:
    """Return each point's offset on a surface, pooled with its nearest neighbours; and how many."""
    from scipy.spatial import KDTree
    from scipy.stats import rankdata

    count, cells = int(np.clip(np.sqrt(len(x)), 5, 100)), rankdata(x, axis=0)
    near = KDTree(cells).query(cells, count)[1]
    return r.values[near].sum(axis=1) / r.sizes[near].sum(axis=1), count


def _sums(values: Floats, first: Ints, beyond: Ints) -> Floats:
    running = np.append(0, values.cumsum())
    return running[beyond] - running[first]
