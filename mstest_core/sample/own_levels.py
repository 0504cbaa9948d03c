"""Subjects that each lie at a level of their own, and share only a course."""

from collections.abc import Callable

import numpy as np

from mstest_core.arrays import Floats, Ints

_MOST_ROUNDS = 100


def own_levels(y: Floats, subjects: Ints, fitted_to: Callable[[Floats], Floats]) -> Floats:
    """Return for each point how far its subject lies above the subjects' mean level.

    The curve and the levels are fitted in turn, so that a subject who was measured only early or
    only late is not set apart by the curve's own course.
    """
    _, codes, sizes = np.unique(subjects, return_inverse=True, return_counts=True)
    levels = np.zeros(len(sizes))
    for _ in range(_MOST_ROUNDS):
        left = y - fitted_to(y - levels[codes])
        new = np.bincount(codes, left) / sizes
        new -= new.mean()
        change, levels = np.abs(new - levels).max(), new
        if change <= 1e-4 * np.std(left - levels[codes]):
            break
    return levels[codes]
