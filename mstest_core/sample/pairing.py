"""Pairs of points, one from each group. Only x, the labels and a seeded shuffle choose them."""

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints

_FARTHEST = 8  # points from one of a pair to the other
_MOST_KNOTS, _VALUES_PER_KNOT = 60, 5


def at_one_place(places: Ints, second: Bools) -> tuple[Ints, Ints]:
    """Within each place, the k-th point of one group goes with the k-th of the other."""
    points = pd.DataFrame({"place": places, "second": second, "point": range(len(places))})
    points["k"] = points.groupby(["place", "second"]).cumcount()
    pairs = points[~second].merge(points[second], on=["place", "k"])
    return pairs["point_x"].to_numpy(), pairs["point_y"].to_numpy()


def of_neighbours(units: Ints, second: Bools) -> tuple[Ints, Ints]:
    """For points that are sorted by unit and then by x. No pair joins two units."""
    waiting: list[int] = []  # all of one group
    pairs = []
    for point, (unit, is_second) in enumerate(zip(units.tolist(), second.tolist(), strict=True)):
        if waiting and (units[waiting[-1]] != unit or point - waiting[-1] > _FARTHEST):
            waiting.clear()
        if waiting and second[waiting[-1]] != is_second:
            pairs.append((waiting.pop(), point)[:: 1 if is_second else -1])
        else:
            waiting.append(point)
    first, other = np.array(pairs, np.int64).reshape(-1, 2).T
    return first, other


def without_trend(x: Floats, y: Floats) -> Floats:
    """Less a robust spline through all points, with a knot at every fifth x value. x is sorted."""
    from scipy.interpolate import BSpline

    values = np.unique(x)
    if (degree := min(3, len(values) // 2 - 1)) < 1:
        return y - np.median(y)
    knots = np.quantile(
        values, np.linspace(0, 1, min(max(len(values) // _VALUES_PER_KNOT, 2), _MOST_KNOTS))
    )
    basis, weights = (
        BSpline.design_matrix(x, np.pad(knots, degree, "edge"), degree),
        np.ones(len(x)),
    )
    y = y - np.median(y)
    for _ in range(6):
        weighted = basis.T * weights
        left = y - basis @ np.linalg.lstsq((weighted @ basis).toarray(), weighted @ y)[0]
        weights = 1 / np.maximum(np.abs(left) / (2 * np.median(np.abs(left)) or np.inf), 1)
    return left
