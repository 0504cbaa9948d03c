"""The engine for any kernel and any family: a matrix of weights times a matrix of signs.

Both are formed a block at a time. The signs stay bits until a tile of them is needed.
"""

from itertools import pairwise

import numpy as np

from mstest_core.arrays import Bits, Floats, Ints, Singles
from mstest_core.scan.families import Family
from mstest_core.scan.jit import compiled, compiled_sum
from mstest_core.scan.lanes import WIDTH, load, magnitude, maximum, repeat, rows, signs, store
from mstest_core.scan.pool import Progress, each
from mstest_core.scan.problem import Kernel, Points, Scan
from mstest_core.scan.weights import flat_starts, kernel_weights, local_ranks

BLOCK = 1 << 16  # weights formed at a time, unless one interval has more
TILE = 96  # points whose signs are unpacked together, to fit the first-level cache


def scan(points: Points, family: Family, kernel: Kernel, bits: Bits, progress: Progress) -> Scan:
    """Scan `family` under the observed signs and under the patterns in `bits`."""
    statistics = np.empty(len(family))
    penalties = family.penalties

    def multiply(block: tuple[int, int]) -> Singles:
        first, last = family.bounds(np.arange(*block))
        starts = flat_starts(first, last)
        psi = kernel_weights(points.x, first, last, starts, kernel)
        ranks = local_ranks(points.levels, first, last, starts)
        weights = _standardize(psi, ranks, points.signs, first, starts, statistics[slice(*block)])
        return _maxima(weights, first, last, starts, penalties[last - first], bits)

    maxima = np.full(len(bits) * WIDTH, -np.inf)
    for block_maxima in each(multiply, _blocks(family), progress):
        np.maximum(maxima, block_maxima, out=maxima)
    return Scan(statistics, maxima)


def _blocks(family: Family) -> list[tuple[int, int]]:
    """Ranges of interval numbers, each within one run and with about BLOCK weights."""
    blocks: list[tuple[int, int]] = []
    for begin, end in pairwise(family.offsets):
        first, last = family.bounds(np.arange(begin, end))
        filled = flat_starts(first, last)[:-1] // BLOCK
        cuts = [begin, *(begin + 1 + np.flatnonzero(np.diff(filled))), end]
        blocks.extend(pairwise(cuts))
    return blocks


@compiled_sum
def _standardize(
    psi: Floats, ranks: Floats, s: Floats, first: Ints, starts: Ints, statistics: Floats
) -> Singles:
    """The weights psi |s| R / sqrt(sum psi^2 s^2 R^2). Writes the observed T_jk on the way."""
    weights = np.empty(len(psi), np.float32)
    for t in range(len(first)):
        size = starts[t + 1] - starts[t]
        psi_t, R, s_t, w = psi[starts[t] :], ranks[starts[t] :], s[first[t] :], weights[starts[t] :]
        total = 0.0
        for i in range(size):
            total += abs(psi_t[i] * s_t[i])
        unit = 1.0 / total if total > 1e-300 else 0.0  # keeps the squares within range
        numerator, squares = 0.0, 0.0
        for i in range(size):
            term = unit * psi_t[i] * s_t[i] * R[i]
            numerator += term
            squares += term * term
        scale = 1.0 / np.sqrt(squares) if squares > 0 else 0.0
        statistics[t] = numerator * scale
        for i in range(size):
            w[i] = psi_t[i] * abs(s_t[i]) * R[i] * unit * scale
    return weights


@compiled
def _maxima(
    weights: Singles, first: Ints, last: Ints, starts: Ints, penalties: Floats, bits: Bits
) -> Singles:
    """max over t of |sum_i weight_t(i) s_i| - penalty_t, for every sign pattern in `bits`."""
    maxima, s, carried = rows(len(bits)), rows(TILE), rows(len(first))
    for group in range(len(bits)):
        best = repeat(-np.inf)
        open_from = 0
        for low in range(first[0], last[-1] + 1, TILE):
            high = min(low + TILE, last[-1] + 1)
            for i in range(low, high):
                store(s, i - low, signs(bits[group, i]))
            for t in range(open_from, len(first)):
                if first[t] >= high:
                    break
                begin, end = max(first[t], low), min(last[t] + 1, high)
                at = starts[t] + begin - first[t]
                T = repeat(0)
                for i in range(end - begin):
                    T = T + weights[np.uint64(at + i)] * load(s, begin - low + i)
                if first[t] < low:
                    T = T + load(carried, t)
                if last[t] >= high:
                    store(carried, t, T)
                else:
                    best = maximum(best, magnitude(T) - penalties[t])
                    open_from = t + 1
        store(maxima, group, best)
    return maxima
