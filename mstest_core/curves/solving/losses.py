"""What a fit minimises: Huber's loss for measurements, and half the deviance for counts.

Huber's scale is taken anew from the median absolute residual at each step. Least squares is the
case of an infinite threshold.
"""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.scan.jit import compiled, compiled_sum

_NORMAL_QUARTILE = 0.6744897501960817


class Loss(NamedTuple):
    """With `sizes` it is the deviance of rates, whose scale is 1."""

    threshold: float  # in units of the scale
    least_scale: float  # where most residuals are zero, their median says nothing
    resolution: float  # a change this small is rounding error
    sizes: Floats = np.empty(0)  # each point's exposure or trials
    floor: float = 0.0  # below this rate the variance is held constant
    has_failures: bool = False  # which add a term of the same form


@compiled
def scale_of(loss: Loss, residuals: Floats, guess: float) -> float:
    """Return the scale of the residuals.

    A close `guess` saves time: only the sizes near it need to be put in order.
    """
    if len(loss.sizes):
        return 1.0
    n, near = len(residuals), np.empty(len(residuals) + 1)
    middle, reach = guess * _NORMAL_QUARTILE, 1 + 3 / np.sqrt(n)
    for low, high in ((middle / reach, middle * reach), (0.0, np.inf)):
        below = count = 0
        for residual in residuals:
            size = near[np.uint64(count)] = abs(residual) if residual == residual else np.inf
            count += (size >= low) & (size <= high)
            below += size < low
        if below <= (n - 1) // 2 and n // 2 < below + count:
            break
    lower = _selected(near[:count], (n - 1) // 2 - below)
    upper = _selected(near[n // 2 - below : count], 0)
    return max((lower + upper) / 2 / _NORMAL_QUARTILE, loss.least_scale)


@compiled
def _selected(values: Floats, rank: int) -> float:
    """Return a value by its place in order. This is quickselect, which leaves the larger after it.

    The pivots are scattered, since the sizes of a misfit's residuals fall and rise in order.
    """
    low, high, share = 0, len(values) - 1, 0.0
    while low < high:
        share = (share + 0.618033988749895) % 1
        pivot, i, j = values[low + int(share * (high - low + 1))], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return float(values[rank])


@compiled
def weights_of(loss: Loss, residuals: Floats, scale: float, fitted: Floats) -> Floats:
    """Return the weights for a step of reweighted least squares."""
    weights, limit = np.empty(len(residuals)), loss.threshold * scale
    if not len(loss.sizes):
        for i in range(len(residuals)):
            size = abs(residuals[i])
            weights[i] = limit / size if size > limit else 1.0
    for i in range(len(loss.sizes)):
        failures = loss.has_failures / max(1 - fitted[i], loss.floor)
        weights[i] = loss.sizes[i] * (1 / max(fitted[i], loss.floor) + failures)
    return weights


@compiled_sum
def total_of(loss: Loss, y: Floats, fitted: Floats, scale: float) -> float:
    """Return the total loss. NaN counts as infinite."""
    total = 0.0
    if not len(loss.sizes):
        for i in range(len(y)):
            size = abs(y[i] - fitted[i]) / scale
            capped = loss.threshold if size > loss.threshold else size
            total += capped * (size - capped / 2)
    for i in range(len(loss.sizes)):
        failures = _deviance(1 - y[i], 1 - fitted[i], loss.floor) if loss.has_failures else 0.0
        total += loss.sizes[i] * (_deviance(y[i], fitted[i], loss.floor) + failures)
    return np.inf if np.isnan(total) else total


@compiled
def _deviance(y: float, curve: float, floor: float) -> float:
    """Return the deviance. Below the floor it goes on as a parabola."""
    inside = max(curve, floor)
    wall = (inside - curve) * (2 * y - inside - curve) / (2 * floor)
    return float((y * np.log(y / inside) if y > 0 else 0.0) - (y - inside) + wall)
