"""The engine for resamples that have ranks of their own, as after a refit.

Each resample's points are met from the smallest magnitude up, so that a point's rank in a set is
the number of points that the set has met so far. That is one step for each weight.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.interface import Family, Kernel
from mstest_core.scan.jit import compiled
from mstest_core.scan.weights import flat_points


class Memberships(NamedTuple):
    """Point i is in the sets `sets[starts[i] : starts[i + 1]]`, with the weights `psi` there."""

    starts: Ints
    sets: NDArray[np.uint32]
    psi: Floats
    penalties: Floats


def memberships(x: Floats, family: Family, kernel: Kernel) -> Memberships:
    points, sets, psi, penalties = [], [], [], []
    everyone, count = np.arange(len(x), dtype=np.int32), 0
    for block in family.blocks():
        piece = family.piece(block, x, kernel)
        sizes = np.diff(piece.starts)
        points.append(everyone[piece.points][flat_points(piece.first, piece.starts)])
        sets.append(
            np.repeat(np.arange(count, count := count + len(sizes), dtype=np.uint32), sizes)
        )
        psi.append(piece.psi)
        penalties.append(family.penalties[sizes - 1])
    point = np.concatenate(points)
    order = np.argsort(point, kind="stable")
    return Memberships(
        np.concatenate(([0], np.cumsum(np.bincount(point, minlength=len(x))))),
        np.concatenate(sets)[order],
        np.concatenate(psi)[order],
        np.concatenate(penalties),
    )


def maxima(members: Memberships, levels: Ints, signs: Floats, signed: bool = False) -> Floats:
    """T_n for each row of `levels` and `signs`. `signed` is as in `Points`."""
    return _maxima(*members, np.argsort(levels, axis=1), levels, signs, signed)


@compiled
def _maxima(
    starts: Ints,
    sets: NDArray[np.uint32],
    psi: Floats,
    penalties: Floats,
    orders: Ints,
    levels: Ints,
    signs: Floats,
    signed: bool,
) -> Floats:
    """max over the sets of |sum psi s R| / sqrt(sum psi^2 R^2) - penalty.

    Points that tie are counted half before they are ranked and half after, which gives mid-ranks.
    """
    result = np.empty(len(orders))
    state = np.empty((len(penalties), 3))
    met, numerator, squares = state[:, 0], state[:, 1], state[:, 2]
    for b in range(len(orders)):
        state[:] = 0
        order, level = orders[b], levels[b]
        begin = 0
        while begin < len(order):
            end = begin + 1
            while end < len(order) and level[order[end]] == level[order[begin]]:
                end += 1
            tied = end > begin + 1
            if tied:
                _count_half(starts, sets, order[begin:end], met)
            own_share, count = (0.5, 0.0) if tied else (1.0, 1.0)
            for place in range(begin, end):
                i = order[place]
                s = signs[b, i]
                active = 1.0 if s != 0 else 0.0
                for entry in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                    t = sets[entry]
                    term = psi[entry] * (met[t] + own_share)
                    met[t] += count
                    numerator[t] += s * term
                    squares[t] += active * term * term
            if tied:
                _count_half(starts, sets, order[begin:end], met)
            begin = end
        best = -np.inf
        for t in range(len(penalties)):
            bar = best + penalties[t]
            if bar < 0 or not numerator[t] ** 2 <= bar * bar * squares[t]:  # saves most roots
                T = numerator[t] / np.sqrt(squares[t]) if squares[t] > 0 else 0.0
                best = max(best, (T if signed else abs(T)) - penalties[t])
        result[b] = best
    return result


@compiled
def _count_half(starts: Ints, sets: NDArray[np.uint32], points: Ints, met: Floats) -> None:
    for i in points:
        for entry in range(starts[i], starts[i + 1]):
            met[sets[entry]] += 0.5
