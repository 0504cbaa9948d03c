"""On a surface: errors that resemble their neighbours."""

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View

_FEWEST, _MOST, _SHUFFLES = 60, 5000, 40
_NEAR, _FAR = slice(1, 5), slice(9, 21)  # among each place's nearest


def check(view: View) -> Notes:
    if view.sample.shape == "surface" and len(view.findings) and _looks_correlated(view):
        yield doubt(
            "correlated",
            "Neighbouring errors look correlated. That makes chance look like a deviation, so read "
            "the rectangles as a description. For a test, average the values over cells that are "
            "wider than the correlation reaches.",
        )


def _looks_correlated(view: View) -> bool:
    """Whether nearest neighbours differ less than places a little further apart.

    A smooth deviation hardly shows over such distances, and no pair crosses a finding's edge.
    """
    from scipy.spatial import KDTree

    sample = view.sample
    cells = np.column_stack([pd.factorize(own, sort=True)[0] for own in sample.positions.T])
    points = np.unique(cells, axis=0, return_index=True)[1]  # one of each place
    if len(points) < _FEWEST or len(points) < len(sample) / 2:
        return False
    region, cores = np.zeros(len(sample), np.int64), [core.points for core in view.cores]
    for number, own in enumerate([*view.findings.points, *view.far_groups, *cores], 1):
        region[own] = number
    some = np.unique(np.linspace(0, len(points) - 1, _MOST).astype(int))
    around = points[KDTree(cells[points]).query(cells[points[some]], _FAR.stop)[1]]
    ranks = pd.Series(sample.residuals.symmetric()).groupby(region).rank(pct=True).to_numpy()
    rng, by_region = np.random.default_rng(0), np.argsort(region, kind="stable")
    shuffled = []
    for _ in range(_SHUFFLES):
        mixed = np.empty(len(ranks))
        mixed[by_region] = ranks[np.lexsort((rng.random(len(ranks)), region))]
        shuffled.append(_likeness(mixed, around, region))
    return bool(_likeness(ranks, around, region) > max(3 * np.std(shuffled), 0.06))


def _likeness(ranks: Floats, around: Ints, region: Ints) -> float:
    """By what share the near differences are smaller than the far ones."""
    same = region[around] == region[around[:, :1]]
    differences = np.abs(ranks[around] - ranks[around[:, :1]]) * same
    near, far = (differences[:, own].sum() / max(same[:, own].sum(), 1) for own in (_NEAR, _FAR))
    return float(1 - near / far) if far else 0.0
