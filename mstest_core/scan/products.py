"""The engine for any kernel and any family: a matrix of weights times a matrix of signs.

Both are formed a block at a time. The signs stay bits until a tile of them is needed.

Under signs, |T| cannot exceed the sum of the weights' sizes. The wide sets come first, and a block
that could raise no resample's maximum is not multiplied: in a large sample, the short sets.
"""

import numpy as np

from mstest_core.arrays import Bits, Floats, Ints, Singles
from mstest_core.scan.draws import Draws, unpack
from mstest_core.scan.interface import Block, Family, Kernel, Points, Scan
from mstest_core.scan.jit import compiled, compiled_sum
from mstest_core.scan.lanes import WIDTH, load, magnitude, maximum, repeat, rows, store
from mstest_core.scan.pool import Progress, each
from mstest_core.scan.weights import local_ranks

TILE = 96  # points whose signs are unpacked together, to fit the first-level cache


def scan(points: Points, family: Family, kernel: Kernel, draws: Draws, progress: Progress) -> Scan:
    """Scan `family` under the observed signs and under the `draws`."""
    statistics = np.zeros(len(family))
    penalties = family.penalties

    def multiply(block: Block) -> Singles | None:
        chosen, numbers, first, last, starts, psi = family.piece(block, points.x, kernel)
        ranks = local_ranks(points.size_ranks[chosen], first, last, starts)
        weights, statistics[numbers] = _standardize(psi, ranks, points.signs[chosen], first, starts)
        sets = (weights, first, last, starts, penalties[last - first])
        if not len(draws.pool) and _reach(weights, starts, sets[-1]) < maxima.min(initial=np.inf):
            return None
        words = np.ascontiguousarray(draws.words[:, chosen])
        return _maxima(*sets, words, draws.pool, points.signed)

    maxima = np.full(len(draws.words) * WIDTH, -np.inf)
    blocks = family.blocks()[::-1]
    for block_maxima in each(multiply, blocks, progress, [block.weights for block in blocks]):
        if block_maxima is not None:
            np.maximum(maxima, block_maxima, out=maxima)
    return Scan(statistics, maxima)


@compiled_sum
def _reach(weights: Singles, starts: Ints, penalties: Floats) -> float:
    """Return a little more than the highest score that any signs could give."""
    highest = -1e9
    for t in range(len(penalties)):
        total = 0.0
        for w in weights[starts[t] : starts[t + 1]]:
            total += abs(w)
        highest = max(highest, total - penalties[t])
    return highest + 1e-3


@compiled_sum
def _standardize(
    psi: Floats, ranks: Singles, s: Floats, first: Ints, starts: Ints
) -> tuple[Singles, Floats]:
    """Return the weights psi R / sqrt(sum psi^2 R^2), 0 where s is; and the observed T_jk."""
    weights, statistics = np.empty(len(psi), np.float32), np.empty(len(first))
    for t in range(len(first)):
        size = starts[t + 1] - starts[t]
        psi_t, R, s_t, w = psi[starts[t] :], ranks[starts[t] :], s[first[t] :], weights[starts[t] :]
        total = 0.0
        for i in range(size):
            total += abs(psi_t[i]) * (s_t[i] != 0)
        unit = 1.0 / total if total > 1e-300 else 0.0  # keeps the squares within range
        numerator, squares = 0.0, 0.0
        for i in range(size):
            term = unit * psi_t[i] * (s_t[i] != 0) * R[i]
            numerator += term * s_t[i]
            squares += term * term
        scale = 1.0 / np.sqrt(squares) if squares > 0 else 0.0
        statistics[t] = numerator * scale
        for i in range(size):
            w[i] = psi_t[i] * (s_t[i] != 0) * R[i] * unit * scale
    return weights, statistics


@compiled
def _maxima(
    weights: Singles,
    first: Ints,
    last: Ints,
    starts: Ints,
    penalties: Floats,
    words: Bits,
    pool: Singles,
    signed: bool,
) -> Singles:
    """Return max over t of |sum_i weight_t(i) s_i| - penalty_t, for every resample in `words`."""
    maxima, s, carried = rows(len(words)), rows(TILE), rows(len(first))
    for group in range(len(words)):
        best = repeat(-np.inf)
        open_from = 0
        for low in range(first[0], last[-1] + 1, TILE):
            high = min(low + TILE, last[-1] + 1)
            for i in range(low, high):
                store(s, i - low, unpack(words[group, i], pool))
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
                    best = maximum(best, magnitude(T, signed) - penalties[t])
                    open_from = t + 1
        store(maxima, group, best)
    return maxima
