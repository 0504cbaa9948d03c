"""Segments into rows, and many points into few."""

import heapq

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.results.view import View

Window = tuple[float, float] | None  # what a visitor has zoomed into, as shares of the x axis


def pack_rows(first: Ints, last: Ints) -> Ints:
    """Return a row for each segment, sorted by `first`, so that none touch and the rows are fewest.

    Each goes into the row that has been free for longest, which leaves the widest gaps.

    >>> pack_rows(np.array([0, 2, 5, 6]), np.array([4, 5, 7, 9]))
    array([0, 1, 0, 1])
    """
    rows: list[int] = []
    ends: list[tuple[int, int]] = []
    reach = -1
    for begin, end in zip(first.tolist(), last.tolist(), strict=True):
        if rows and begin > reach:  # a new pile starts from the bottom
            ends.clear()
        reach = max(reach, end)
        rows.append(heapq.heappop(ends)[1] if ends and ends[0][0] < begin else len(ends))
        heapq.heappush(ends, (end, rows[-1]))
    return np.array(rows, dtype=np.int64)


def bins(values: Floats, count: int) -> Ints:
    """Return which of `count` equal parts of the values' range each value falls in."""
    low, width = values.min(), np.ptp(values)
    shares = (values - low) / width if 0 < width < np.inf else np.zeros(len(values))
    return np.minimum((shares * count).astype(np.int64), count - 1)


def thin(x: Floats, y: Floats, most: int, window: Window = None) -> Ints:
    """Return about `most` of the points, sorted by x: an even sample, and each narrow strip's
    extremes.

    With a window, that many are of it, and a few stand for the rest.
    """
    if len(x) <= most:
        return np.arange(len(x))
    if window:
        inside = np.flatnonzero((window[0] <= x) & (x <= window[1]))
        return np.union1d(inside[thin(x[inside], y[inside], most)], thin(x, y, most // 4))
    strip = bins(x, most // 8)
    begins = np.flatnonzero(np.diff(strip, prepend=-1))
    sizes = np.diff(begins, append=len(x))
    kept = [np.linspace(0, len(x) - 1, most * 3 // 4).astype(np.int64)]
    for extreme in (np.minimum, np.maximum):
        hits = np.flatnonzero(y == np.repeat(extreme.reduceat(y, begins), sizes))
        kept.append(hits[np.searchsorted(hits, begins)])
    return np.unique(np.concatenate(kept))


def far_points(view: View) -> Ints:
    """Return the points of the excursions and the lone wells, or an even thousand of them."""
    points = np.hstack([view.lone_points, *view.excursions])
    return points[:: 1 + len(points) // 1000]


def stack_rows(first: Ints, last: Ints, above: Bools) -> Ints:
    """Return rows as `pack_rows` does: up from 1 for segments above,
    and down from -1 for the rest.
    """
    rows = np.zeros(len(first), np.int64)
    for side, sign in ((above, 1), (~above, -1)):
        rows[side] = sign * (1 + pack_rows(first[side], last[side]))
    return rows
