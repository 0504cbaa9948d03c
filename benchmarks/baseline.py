"""The test as printed, done well with numpy: float32 blocked matrix products on all cores.

Only the simulation is here: no checks, no observed statistic, no intervals. It skips the zeros of
the triangular weight matrices block by block, and its weights come from compiled code.
"""

import numpy as np

from mstest_core.arrays import Floats, Singles
from mstest_core.scan.jit import compiled_sum

_ROWS = 128


@compiled_sum
def _weights(x: Singles, size: Singles, out: Singles) -> None:
    """Row k: the standardized Epanechnikov weights of the points 0..k. Assumes no ties."""
    ranks = np.zeros(len(x), np.float32)
    for k in range(len(x)):
        above, size_k, x_k, row = np.float32(0), size[k], x[k], out[k]
        for i in range(k):
            c = np.float32(size[i] > size_k)
            ranks[i] += c
            above += c
        ranks[k] = k + 1 - above
        squares = np.float32(0)
        for i in range(k):
            row[i] = x[i] * (x_k - x[i]) * ranks[i]
            squares += row[i] * row[i]
        scale = np.float32(1 / np.sqrt(squares) if squares > 0 else 0)
        for i in range(k):
            row[i] *= scale


def simulate(x: Floats, residuals: Floats, signs: Singles) -> Singles:
    """T_n for each column of `signs`. x must be sorted."""
    n = len(x)
    penalties = np.append(np.inf, np.sqrt(2 * np.log(n / np.arange(1, n)))).astype(np.float32)
    size = np.argsort(np.argsort(np.abs(residuals))).astype(np.float32)
    weights, best = np.zeros((n, n), np.float32), np.full(signs.shape[1], -np.inf, np.float32)
    for j in range(n - 1):
        _weights((x[j:] - x[j]).astype(np.float32), size[j:], weights)
        for low in range(0, n - j, _ROWS):
            high = min(low + _ROWS, n - j)
            T = weights[low:high, :high] @ signs[j : j + high]
            np.abs(T, out=T)
            T -= penalties[low:high, None]
            np.maximum(best, T.max(axis=0), out=best)
    return best


def random_signs(n: int, count: int = 999) -> Singles:
    return np.random.default_rng(0).choice(np.array([-1, 1], np.float32), (n, count))
