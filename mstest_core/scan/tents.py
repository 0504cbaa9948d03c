"""The full scan in O(n^2) steps per resample, for the triangular kernel.

With the ranks split as in `recurrence`, the numerator of T_jk is U + V, where

    U(j,k) = sum_i w_jk(i) A_j(i) s_i        w_jk(i) = min(x_i - x_j, x_k - x_i)

and V is its mirror image, with B_k. When the right end moves on by a gap, a point left of the
middle keeps its weight. One that stays right of it gains the whole gap, so U gains the gap times D,
the sum of A_j(i) s_i over that half. One that the middle passes gains the difference between its
two weights, and leaves D. The middle passes each point once.

No weight ever falls, so nothing cancels but the signs, however the x values cluster. D is a sum of
halves of whole numbers, which float32 holds exactly up to 4,096 points.
"""

import numpy as np

from mstest_core.arrays import Bits, Bools, Floats, Singles
from mstest_core.scan.draws import unpack
from mstest_core.scan.jit import compiled
from mstest_core.scan.lanes import TILE, load, magnitude, maximum, repeat, rows, store, take_in
from mstest_core.scan.weights import outranks


@compiled
def rank_parts(size_ranks: Floats) -> Singles:
    """Return a table in which row j has A_j(i) from the diagonal on,
    and row k has B_k(i) up to it.
    """
    n = len(size_ranks)
    parts = np.full((n, n), 0.5, np.float32)
    for k in range(1, n):
        j = n - 1 - k
        for i in range(k):
            parts[k, i] = parts[k - 1, i] + outranks(size_ranks[i], size_ranks[k])
        for i in range(j + 1, n):
            parts[j, i] = parts[j + 1, i] + outranks(size_ranks[i], size_ranks[j])
    return parts


@compiled
def maxima(
    x: Floats,
    parts: Singles,
    nonzero: Bools,
    words: Bits,
    pool: Singles,
    scales: Singles,
    penalties: Singles,
    signed: bool,
) -> Singles:
    """Return T_n under 64 resamples. The tiles, `scales`, dU and dV are as in `recurrence`.

    The right half of left end j begins at `after[j]`, and the left half of right end k ends at
    `before[k]`. E is the mirror image of D.
    """
    n = len(x)
    s, E, V, before = rows(n), rows(n), rows(n), np.arange(n)
    for i in range(n):
        store(s, i, unpack(words[i], pool) if nonzero[i] else repeat(0))
    best, tile_row = repeat(-np.inf), len(scales)
    for bottom in range((n - 1) // TILE * TILE, -1, -TILE):
        tile_row -= n - bottom
        D, U, dU, after = rows(TILE), rows(TILE), rows(TILE), bottom + np.arange(TILE)
        for k in range(bottom, n):
            s_k, E_k, V_k, dV, left = load(s, k), load(E, k), load(V, k), repeat(0), before[k]
            x_k, earlier = x[k], x[max(k - 1, 0)]
            scale, B = scales[tile_row + k - bottom], parts[k]
            for j in range(min(bottom + TILE - 1, k), bottom - 1, -1):
                t, x_j, later = j - bottom, x[j], x[min(j + 1, k)]
                D_j, dU_j, right = load(D, t), load(dU, t), after[t]
                while right < k and x[right] - x_j <= x_k - x[right]:
                    term = parts[j, right] * load(s, right)
                    dU_j = dU_j + ((x[right] - x_j) - (earlier - x[right])) * term
                    D_j, right = D_j - term if right + 1 < k else repeat(0), right + 1
                dU_j = dU_j + (x_k - earlier) * D_j
                store(D, t, D_j + parts[j, k] * s_k)
                store(dU, t, dU_j)
                after[t] = right

                while left > j and x_k - x[left] <= x[left] - x_j:
                    term = B[left] * load(s, left)
                    dV = dV + ((x_k - x[left]) - (x[left] - later)) * term
                    E_k, left = E_k - term if left - 1 > j else repeat(0), left - 1
                dV = dV + (later - x_j) * E_k
                E_k = E_k + B[j] * load(s, j)

                numerator = (load(U, t) + dU_j) + (V_k + dV)
                best = maximum(best, magnitude(numerator, signed) * scale[t] - penalties[k - j])
            store(E, k, E_k)
            store(V, k, V_k + dV)
            before[k] = left
            if k % TILE == 0:
                take_in(U, dU)
    result = rows(1)
    store(result, 0, best)
    return result
