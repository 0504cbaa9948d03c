"""The step function of a predictor's bins that explains most of some residuals."""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled


def best_steps(
    sums: Floats, weights: Floats, price: float, are_ordered: bool, grain: float = 0.0
) -> tuple[Ints, float]:
    """Return the number of each bin's step, and the most that steps can gain at this price a cut.

    A step gains its sum squared over its weight and the grain. Categories are taken in the order
    of their means.
    """
    order = np.arange(len(sums)) if are_ordered else np.argsort(sums / weights)
    sums, weights = (np.append(0, values[order].cumsum()) for values in (sums, weights))
    cuts, gain = _best_cuts(sums, weights, float(price), grain)
    return cuts.cumsum()[np.argsort(order)], gain


@compiled
def _best_cuts(sums: Floats, weights: Floats, price: float, grain: float) -> tuple[Ints, float]:
    """Return a 1 for each bin that begins a new step, and the gain. Both arrays are cumulated."""
    best, starts = np.full(len(sums), -np.inf), np.zeros(len(sums), np.int64)
    best[0] = price
    for end in range(1, len(sums)):
        for start in range(end):
            weight = max(weights[end] - weights[start], 1e-12 * weights[-1]) + grain
            gain = best[start] + (sums[end] - sums[start]) ** 2 / weight - price
            if gain > best[end]:
                best[end], starts[end] = gain, start
    cuts, start = np.zeros(len(sums) - 1, np.int64), starts[-1]
    while start:
        cuts[start] = 1
        start = starts[start]
    return cuts, best[-1]
