"""The optimal kernels for Hölder smoothness between 1 and 2.

Each is the function gamma of least norm with gamma(0) = 1 whose slope obeys
|gamma'(x) - gamma'(y)| <= |x - y|^(beta - 1): problem (2) of Rohde (2008). It is even, and given
here on [0, radius].
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats

LEONOV_RATIO = (3 + np.sqrt(33) - np.sqrt(26 + 6 * np.sqrt(33))) ** 2 / 16
_FIRST_SWING = 2 * np.sqrt(1 + LEONOV_RATIO)
LEONOV_RADIUS = _FIRST_SWING / (1 - np.sqrt(LEONOV_RATIO))

_CELLS, _REACH = 120, 3.0
_NEGLIGIBLE = 2e-4


def leonov(distance: Floats) -> Floats:
    """Return Leonov's solution for beta = 2, at `distance` from the end of its support.

    It swings from 1 to -q, to q^2 and so on, each time along two parabolas of curvature 1. Every
    swing is a copy of the first, q times as high and sqrt(q) times as long.
    """
    q = LEONOV_RATIO
    share = np.clip(distance / LEONOV_RADIUS, 1e-100, 1)
    swing = np.floor(2 * np.log(share) / np.log(q))
    x = LEONOV_RADIUS * (1 - share / q ** (swing / 2))
    first = np.where(x < _FIRST_SWING / 2, 1 - x**2 / 2, (_FIRST_SWING - x) ** 2 / 2 - q)
    return np.where(distance > 0, (-q) ** swing * first, 0.0)


class Solution(NamedTuple):
    x: Floats
    gamma: Floats


@lru_cache(maxsize=32)
def on_a_grid(beta: float) -> Solution:
    """Solve for the slopes g between grid points, where gamma = 1 + C g and G g <= bound.

    With z = 1 + C g, that is the shortest z in a polyhedron, and
    its dual is a non-negative least-squares problem (Lawson and Hanson's least-distance method).
    """
    from scipy.optimize import nnls

    step, identity = _REACH / _CELLS, np.eye(_CELLS)
    middles = step * (np.arange(_CELLS) + 0.5)
    i, j = np.triu_indices(_CELLS, 1)
    G = np.vstack((identity[i] - identity[j], 2 * identity))  # the last rows: against the mirror
    bound = np.concatenate((middles[j] - middles[i], 2 * middles)) ** (beta - 1)
    G, bound = np.vstack((G, -G)), np.tile(bound, 2)

    slopes_of_z = (identity - np.eye(_CELLS, k=-1)) / step  # g = slopes_of_z (z - 1)
    A = G @ slopes_of_z
    dual = np.vstack((-A.T, -(bound + A.sum(axis=1))))
    dual /= np.linalg.norm(dual, axis=0)
    target = np.eye(_CELLS + 1)[-1]
    misfit = dual @ nnls(dual, target)[0] - target
    gamma = np.append(1.0, -misfit[:-1] / misfit[-1])

    end = min(np.flatnonzero(np.abs(gamma) > _NEGLIGIBLE)[-1] + 1, _CELLS)
    return Solution(step * np.arange(end + 1), np.append(gamma[:end], 0.0))
