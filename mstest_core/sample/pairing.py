"""Which points of two groups are compared with each other. Only x and the labels choose them."""

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints

_FARTHEST = 8  # points from one of a pair to the other
_MOST_KNOTS, _VALUES_PER_KNOT = 60, 5


def at_one_place(places: Ints) -> tuple[Ints, Ints]:
    """Return the first and the second point of each sorted place that has two."""
    first = np.flatnonzero(np.diff(places) == 0)
    return first, first + 1


def of_neighbours(units: Ints, places: Ints, second: Bools) -> tuple[Ints, Ints]:
    """Return pairs within each unit: at one place where possible, and else of near neighbours.

    The points are sorted by unit, place and group, and a place has one of each group at most.
    """
    pairs = list(zip(*at_one_place(places), strict=True))
    waiting: list[int] = []  # all of one group
    for point in np.flatnonzero(np.bincount(places)[places] == 1).tolist():
        if waiting and (units[waiting[-1]] != units[point] or point - waiting[-1] > _FARTHEST):
            waiting.clear()
        if waiting and second[waiting[-1]] != second[point]:
            pairs.append((waiting.pop(), point) if second[point] else (point, waiting.pop()))
        else:
            waiting.append(point)
    first, other = np.array(pairs, np.int64).reshape(-1, 2).T
    return first, other


def strata_of(places: Ints, second: Bools) -> Ints:
    """Return each point's stratum: the fewest neighbouring places that hold both groups."""
    has_second, has_first = (np.bincount(places, members) > 0 for members in (second, ~second))
    strata, number, seen = np.empty(len(has_first), np.int64), 0, np.zeros(2, bool)
    for place, present in enumerate(zip(has_first, has_second, strict=True)):
        strata[place], seen = number, seen | present
        if seen.all():
            number, seen = number + 1, np.zeros(2, bool)
    return np.minimum(strata, number - 1)[places]


def without_trend(x: Floats, y: Floats) -> Floats:
    """Return y less a robust spline, with a knot at every fifth value of the sorted x."""
    from scipy.interpolate import BSpline

    values = np.unique(x)
    if (degree := min(3, len(values) // 2 - 1)) < 1:
        return y - np.median(y)
    knots = np.quantile(
        values, np.linspace(0, 1, min(max(len(values) // _VALUES_PER_KNOT, 2), _MOST_KNOTS))
    )
    basis = BSpline.design_matrix(x, np.pad(knots, degree, "edge"), degree)
    weights = np.ones(len(x))
    y = y - np.median(y)
    for _ in range(6):
        weighted = basis.T * weights
        left = y - basis @ np.linalg.lstsq((weighted @ basis).toarray(), weighted @ y)[0]
        weights = 1 / np.maximum(np.abs(left) / (2 * np.median(np.abs(left)) or np.inf), 1)
    return left
