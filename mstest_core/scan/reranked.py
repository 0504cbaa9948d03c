"""The engine for resamples that have ranks of their own, as after a refit.

Each resample's points are met from the smallest magnitude up, so that a point's rank in a set is
the number of points that the set has met so far. The sets of one width that hold a point have
consecutive numbers, so one step serves FEW of them.

A set with k weighted points cannot have |T| above sqrt(k). Short sets are the most numerous, and in
a large sample that is below their penalty. So the sets are sorted into tiers by the highest score
that they can reach, and a tier is scanned only if those before it leave it a chance.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mstest_core.arrays import Floats, Ints, Singles
from mstest_core.scan.interface import Family, Kernel
from mstest_core.scan.jit import compiled
from mstest_core.scan.lanes import FEW, load_few, prefetch, store_few
from mstest_core.scan.weights import flat_points

_REACHES = (np.inf, 1.2, 0.5, 0.0, -0.5)  # of the tiers
_AHEAD = 4  # points
_TIERED = 500  # points; with fewer, one pass is quicker


class Tier(NamedTuple):
    """Point i has the steps `starts[i]` to `starts[i + 1] - 1`.

    Step t is for `counts[t]` sets from number `sets[t]` on, with FEW weights from `psi[FEW t]` on.
    """

    starts: Ints
    sets: NDArray[np.int32]
    counts: NDArray[np.uint8]
    psi: Singles
    penalties: Floats


Memberships = list[tuple[float, Tier]]  # each with its reach


def memberships(x: Floats, family: Family, kernel: Kernel) -> Memberships:
    tiers: dict[int, list[list[np.ndarray]]] = {}
    reaches = np.full(len(_REACHES), -np.inf)
    everyone = np.arange(len(x), dtype=np.int32)
    for block in family.blocks():
        piece = family.piece(block, x, kernel)
        sizes, begins = np.diff(piece.starts), piece.starts[:-1]
        points = everyone[piece.points][flat_points(piece.first, piece.starts)]
        units = np.maximum(np.maximum.reduceat(np.abs(piece.psi), begins), 1e-300)
        psi = (piece.psi / np.repeat(units, sizes)).astype(np.float32)
        penalties = family.penalties[sizes - 1]
        reach = np.sqrt(np.add.reduceat(1.0 * (psi != 0), begins)) - penalties
        places = np.digitize(reach, _REACHES[1:]) * (len(x) >= _TIERED)
        for place in np.unique(places):
            inside = np.repeat(chosen := places == place, sizes)
            own = [points[inside], psi[inside], sizes[chosen], penalties[chosen]]
            tiers.setdefault(place, []).append(own)
            reaches[place] = max(reaches[place], reach[chosen].max())
    members = []
    for place in sorted(tiers):
        points, psi, sizes, penalties = map(np.concatenate, zip(*tiers.pop(place), strict=True))
        members.append((reaches[place], Tier(*_steps(len(x), points, psi, sizes), penalties)))
    return members


@compiled
def _steps(
    n: int, points: NDArray[np.int32], weights: Singles, sizes: Ints
) -> tuple[Ints, NDArray[np.int32], NDArray[np.uint8], Singles]:
    """From the points and the weights of each set in turn. The first pass only counts."""
    starts = np.zeros(n + 1, np.int64)
    sets, counts, psi = np.zeros(0, np.int32), np.zeros(0, np.uint8), np.zeros(0, np.float32)
    for is_filling in (False, True):
        step, first, last, entry = starts[:n] - 1, np.full(n, -FEW), np.full(n, -2), 0
        for t in range(len(sizes)):
            for i in points[entry : entry + sizes[t]]:
                if t > last[i] + 1 or t == first[i] + FEW:
                    step[i], first[i] = step[i] + 1, t
                if is_filling:
                    sets[step[i]], counts[step[i]] = first[i], t - first[i] + 1
                    psi[FEW * step[i] + t - first[i]] = weights[entry]
                last[i], entry = t, entry + 1
        if not is_filling:
            starts[1:] = np.cumsum(step + 1)
            sets, counts = np.zeros(starts[n], np.int32), np.zeros(starts[n], np.uint8)
            psi = np.zeros(FEW * starts[n], np.float32)
    return starts, sets, counts, psi


def maxima(members: Memberships, levels: Ints, signs: Floats, signed: bool = False) -> Floats:
    """T_n for each row of `levels` and `signs`. `signed` is as in `Points`."""
    levels, signs = np.ascontiguousarray(levels), np.ascontiguousarray(signs)
    best, are_signs = np.full(len(levels), -np.inf), np.abs(signs).max(initial=0) <= 1
    orders = _by_level(levels)
    for reach, tier in members:
        _raise(best, reach if are_signs else np.inf, *tier, orders, levels, signs, signed)
    return best


@compiled
def _raise(
    maxima: Floats,
    reach: float,
    starts: Ints,
    sets: NDArray[np.int32],
    counts: NDArray[np.uint8],
    psi: Singles,
    penalties: Floats,
    orders: Ints,
    levels: Ints,
    signs: Floats,
    signed: bool,
) -> None:
    """Raise each maximum to that over the sets of |sum psi s R| / sqrt(sum psi^2 R^2) - penalty.

    Points that tie are counted half before they are ranked and half after, which gives mid-ranks.
    """
    n, size = levels.shape[1], len(penalties) + FEW
    met, numerator, squares = np.empty(size), np.empty(size), np.empty(size)
    ones = np.zeros(2 * FEW)  # from place FEW - c on, c ones and then zeros
    ones[:FEW] = 1
    for b in range(len(levels)):
        if maxima[b] >= reach:
            continue
        met[:], numerator[:], squares[:] = 0, 0, 0
        order, begin = orders[b], 0
        while begin < n:
            end = begin + 1
            while end < n and levels[b, order[end]] == levels[b, order[begin]]:
                end += 1
            tied = end > begin + 1
            if tied:
                _count_half(starts, sets, counts, ones, order[begin:end], met)
            own_share, count = (0.5, 0.0) if tied else (1.0, 1.0)
            for place in range(begin, end):
                i = order[place]
                s = signs[b, i]
                # The points come in no order, so half the time would go to waiting for memory.
                prefetch(starts, order[min(place + 2 * _AHEAD, n - 1)])
                ahead = starts[order[min(place + _AHEAD, n - 1)]]
                prefetch(counts, ahead)
                prefetch(sets, ahead)
                prefetch(sets, ahead + 16)
                active = 1.0 if s != 0 else 0.0
                for step in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                    prefetch(psi, FEW * ahead)
                    t, before, ahead = sets[step], load_few(met, sets[step]), ahead + 1
                    term = load_few(psi, FEW * np.int64(step)) * (before + own_share) * active
                    store_few(met, t, before + load_few(ones, FEW - np.int64(counts[step])) * count)
                    store_few(numerator, t, load_few(numerator, t) + term * s)
                    store_few(squares, t, load_few(squares, t) + term * term)
            if tied:
                _count_half(starts, sets, counts, ones, order[begin:end], met)
            begin = end
        best = maxima[b]
        for t in range(len(penalties)):
            bar = best + penalties[t]
            if bar < 0 or not numerator[t] ** 2 <= bar * bar * squares[t]:  # saves most roots
                T = numerator[t] / np.sqrt(squares[t]) if squares[t] > 0 else 0.0
                best = max(best, (T if signed else abs(T)) - penalties[t])
        maxima[b] = best


@compiled
def _by_level(levels: Ints) -> Ints:
    """For each row: the points from the lowest level up, by counting."""
    orders = np.empty(levels.shape, np.int64)
    for b in range(len(levels)):
        own, order = levels[b], orders[b]
        places = np.zeros(own.max() + 2, np.int64)
        for level in own:
            places[level + 1] += 1
        for level in range(1, len(places)):
            places[level] += places[level - 1]
        for i, level in enumerate(own):
            order[places[level]] = i
            places[level] += 1
    return orders


@compiled
def _count_half(
    starts: Ints,
    sets: NDArray[np.int32],
    counts: NDArray[np.uint8],
    ones: Floats,
    points: Ints,
    met: Floats,
) -> None:
    for i in points:
        for step in range(starts[i], starts[i + 1]):
            half = load_few(ones, FEW - np.int64(counts[step])) * 0.5
            store_few(met, sets[step], load_few(met, sets[step]) + half)
