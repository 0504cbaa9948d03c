"""The full scan in O(n^2) steps per resample, for the rectangular and Epanechnikov kernels.

Let c(i, l) be 1, 1/2 or 0 as |r_i| is above, equal to or below |r_l|. A local rank splits into a
part that knows only the left end and a part that knows only the right end:

    R_jk(i) = A_j(i) + B_k(i)       A_j(i) = sum_{l=j..i} c(i, l)    B_k(i) = sum_{l=i..k} c(i, l)

With the weights (x_i - x_j)(x_k - x_i), the numerator of T_jk is therefore U + V, where

    P(j,k) = P(j,k-1) + (x_k - x_j) A_j(k) s_k       U(j,k) = U(j,k-1) + (x_k - x_{k-1}) P(j,k-1)
    Q(j,k) = Q(j+1,k) + (x_k - x_j) B_k(j) s_j       V(j,k) = V(j+1,k) + (x_{j+1} - x_j) Q(j+1,k)

With flat weights it is P + Q, without the factor (x_k - x_j). No coefficient is negative, so
nothing cancels but the signs themselves, and float32 is enough however the x values cluster.
"""

import numpy as np

from mstest_core.arrays import Bits, Bools, Floats, Ints, Singles
from mstest_core.scan import families, products
from mstest_core.scan.draws import Draws, unpack
from mstest_core.scan.families import Family
from mstest_core.scan.jit import compiled, compiled_sum
from mstest_core.scan.lanes import WIDTH, load, magnitude, maximum, repeat, rows, store
from mstest_core.scan.pool import Progress, each, silent, stage
from mstest_core.scan.problem import Kernel, Points, Scan

TILE = 16  # left ends swept together; their sums stay in the first-level cache
_WIDEST_RATIO = 1e24  # of the range of x to its smallest gap; past it the sums leave float32


def applies(x: Floats, kernel: Kernel) -> bool:
    """Whether the recurrence can compute this kernel on this design."""
    gaps = np.diff(np.unique(x))
    if kernel.polynomial == "parabola":
        return len(gaps) > 0 and gaps.sum() / _WIDEST_RATIO <= gaps.min()
    return kernel.polynomial == "flat"


def scan(points: Points, family: Family, kernel: Kernel, draws: Draws, progress: Progress) -> Scan:
    """Scan the full `family` under the observed signs and under the `draws`."""
    n, parabola = len(points.x), kernel.polynomial == "parabola"
    x = _near_unit_scale(points.x) if parabola else np.zeros(n)
    levels = points.levels.astype(np.float64)
    value_of = np.repeat(np.arange(len(family.runs)), np.diff(family.edges))
    statistics = np.empty(len(family))

    def observe(bottom: int) -> Singles:
        return _observe(
            x, levels, points.signs, value_of, family.offsets, bottom, parabola, statistics
        )

    share = n / (n + 3 * len(draws.words) * WIDTH)  # roughly the O(n^3) step's part of the time
    scales = np.concatenate(list(each(observe, range(0, n, TILE), stage(progress, 0, share))))
    penalties = family.penalties.astype(np.float32)

    def simulate(words: Bits) -> Singles:
        return _maxima(x, levels, points.signs != 0, words, draws.pool, scales, penalties, parabola)

    maxima = np.concatenate(list(each(simulate, list(draws.words), stage(progress, share, 1))))
    if parabola and len(family.runs) < n:  # repeats of one x have no width to stretch it over
        repeats = products.scan(points, families.single_values(family.edges), kernel, draws, silent)
        maxima = np.maximum(maxima, repeats.maxima)
    return Scan(statistics, maxima.astype(np.float64))


def _near_unit_scale(x: Floats) -> Floats:
    """x times the power of two that puts 1 midway between its smallest gap and its range."""
    gaps = np.diff(np.unique(x))
    return np.ldexp(x, -round((np.log2(gaps.min()) + np.log2(gaps.sum())) / 2))


@compiled
def _c(level: float, other: float) -> float:
    """c(i, l) from the two levels, which are whole numbers."""
    return 1.0 if level > other else 0.5 if level == other else 0.0


@compiled_sum
def _observe(
    x: Floats,
    levels: Floats,
    s: Floats,
    value_of: Ints,
    offsets: Ints,
    bottom: int,
    parabola: bool,
    statistics: Floats,
) -> Singles:
    """Write the observed T_jk of one tile of left ends, by the definition and in float64.

    Returns 1 / denominator at [k - bottom, j - bottom], and 0 where j..k splits an x value.
    """
    n = len(x)
    scales = np.zeros((n - bottom, TILE), np.float32)
    for j in range(bottom, min(bottom + TILE, n)):
        if j > 0 and value_of[j - 1] == value_of[j]:
            continue
        x_, levels_, s_ = x[j:], levels[j:], s[j:]  # indexed from the left end
        R = np.zeros(n - j)
        for k in range(n - j):
            x_j, x_k, level_k = x_[0], x_[k], levels_[k]
            flat = not parabola or x_k == x_j
            rank_k, numerator, squares = 1.0, 0.0, 0.0
            for i in range(k):
                c = _c(levels_[i], level_k)
                R[i] += c
                rank_k += 1.0 - c
                term = (1.0 if flat else (x_[i] - x_j) * (x_k - x_[i])) * (s_[i] != 0) * R[i]
                numerator += term * s_[i]
                squares += term * term
            R[k] = rank_k
            if flat:
                numerator += s_[k] * rank_k
                squares += (s_[k] != 0) * rank_k**2
            if j + k + 1 == n or value_of[j + k + 1] != value_of[j + k]:
                scale = 1.0 / np.sqrt(squares) if squares > 0 else 0.0
                statistics[offsets[value_of[j]] + value_of[j + k] - value_of[j]] = numerator * scale
                scales[j + k - bottom, j - bottom] = scale
    return scales


@compiled
def _maxima(
    x: Floats,
    levels: Floats,
    nonzero: Bools,
    words: Bits,
    pool: Singles,
    scales: Singles,
    penalties: Singles,
    parabola: bool,
) -> Singles:
    """T_n under the 64 sign patterns in `words`, by the recurrence at the top of this file.

    U and V gather their steps in dU and dV and take them in TILE at a time. Added one by one,
    thousands of equal small steps would all round the same way.
    """
    n = len(x)
    s, Q, V, A = rows(n), rows(n), rows(n), np.zeros(n)
    for i in range(n):
        store(s, i, unpack(words[i], pool) if nonzero[i] else repeat(0))
    best = repeat(-np.inf)
    tile_row = len(scales)
    for bottom in range((n - 1) // TILE * TILE, -1, -TILE):
        tile_row -= n - bottom
        P, U, dU, B = rows(TILE), rows(TILE), rows(TILE), np.zeros(TILE)
        for k in range(bottom, n):
            s_k, Q_k, V_k, dV, A_k = load(s, k), load(Q, k), load(V, k), repeat(0), A[k]
            step_k = x[k] - x[max(k - 1, 0)]
            for t in range(min(TILE - 1, k - bottom), -1, -1):
                j = bottom + t
                c = _c(levels[k], levels[j])
                A_k += c
                B[t] += 1.0 - c
                if parabola:
                    dU_j = load(dU, t) + step_k * load(P, t)
                    dV = dV + (x[min(j + 1, k)] - x[j]) * Q_k
                    store(dU, t, dU_j)
                    store(P, t, load(P, t) + (x[k] - x[j]) * A_k * s_k)
                    Q_k = Q_k + (x[k] - x[j]) * B[t] * load(s, j)
                    numerator = (load(U, t) + dU_j) + (V_k + dV)
                else:
                    store(P, t, load(P, t) + A_k * s_k)
                    Q_k = Q_k + B[t] * load(s, j)
                    numerator = load(P, t) + Q_k
                scale = scales[tile_row + k - bottom, t]
                best = maximum(best, magnitude(numerator) * scale - penalties[k - j])
            A[k] = A_k
            store(Q, k, Q_k)
            store(V, k, V_k + dV)
            if k % TILE == 0:
                for t in range(TILE):
                    store(U, t, load(U, t) + load(dU, t))
                    store(dU, t, repeat(0))
    result = rows(1)
    store(result, 0, best)
    return result
