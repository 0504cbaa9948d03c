"""Slow drift, which the correlation of neighbours does not see under white noise."""

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.series.pieces import Piece, n_parameters

_NEARLY_A_WALK = 0.85
_LAGS = (2, 5, 10, 30, 100)


def drift_correlation(residuals: Floats, correlation: float, pieces: list[Piece]) -> float | None:
    """Return a higher correlation that the series may as well have, if there are signs of one.

    One that is high already may be a random walk's. Otherwise the sign is that sums of the pieces'
    residuals vary more than this correlation allows. The pieces have absorbed the larger part of
    any drift, so the excess is taken to grow on with the root of a sum's length.
    """
    n = len(residuals)
    walk = 1 - 1 / n
    if correlation >= _NEARLY_A_WALK:
        return walk if walk > correlation else None
    squares, totals, ratios = residuals @ residuals / n or 1, np.cumsum(residuals), []
    for length in (length for length in _LAGS if 8 * length <= n):
        lags = np.arange(1, length)
        expected = 1 + 2 * np.sum((1 - lags / length) * correlation**lags)
        seen = np.mean((totals[length:] - totals[:-length]) ** 2) / length / squares
        seen /= max(1 - n_parameters(pieces) * length / n, 0.3)
        if seen > expected * (1 + 1.5 * np.sqrt(length / n)):
            ratios.append(seen * np.sqrt(n / length))
    if not ratios:
        return None
    return float(np.clip((max(ratios) - 1) / (max(ratios) + 1), correlation, walk))
