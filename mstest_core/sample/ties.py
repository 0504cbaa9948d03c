"""Signs and ranks of residuals, blind to the rounding error in `y - reference`.

With y in tenths and a reference of 0.3, the residuals +0.1 and -0.1 differ in their last bits, and
always in favour of the same sign. Ranked as they are, they would make a true curve look wrong.
"""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled

_SORTED_BY_KEYS = 100_000  # values; among more, some two differ in their last bits alone
_ROUNDING = 4 * float(np.finfo(np.float64).eps)
_FARTHEST_ORIGIN = 1e6  # in steps of x; keeps clock times from inflating the tolerance


def curve_size(x: Floats, reference: Floats) -> Floats:
    """Return the size of the numbers behind each value of a curve, for sorted `x`.

    0.1 x - 200 is small near x = 2000 and still carries the rounding error of 200, so the size is
    |curve| + |x| |slope|. The slope is the gentler one towards a neighbouring x value.
    """
    if reference.min() == reference.max():
        return np.abs(reference)
    values, begins, value_of = np.unique(x, return_index=True, return_inverse=True)
    if len(values) < 2:
        return np.abs(reference)
    with np.errstate(over="ignore", invalid="ignore"):
        rise = np.abs(np.diff(np.minimum.reduceat(reference, begins)))
        reach = np.maximum(np.abs(values[:-1]), np.abs(values[1:])) / np.diff(values)
        hidden = np.pad(rise * np.minimum(reach, _FARTHEST_ORIGIN), 1, mode="reflect")
        size = np.abs(reference) + np.minimum(hidden[:-1], hidden[1:])[value_of]
    return np.where(np.isfinite(size), size, np.abs(reference))


def surface_size(x1: Floats, x2: Floats, reference: Floats) -> Floats:
    """Return `curve_size` for a surface, with the overall slope along each axis."""
    reach = [min(np.abs(x).max() / np.ptp(x), _FARTHEST_ORIGIN) for x in (x1, x2) if np.ptp(x) > 0]
    low, high = np.quantile(reference, [0.25, 0.75])
    return np.abs(reference) + 2 * (high - low) * sum(reach)


def rounding_error(y: Floats, size: Floats | float) -> Floats:
    """Return a bound on the error of each residual, given `curve_size`."""
    return _ROUNDING * np.maximum(np.abs(y), size)


def ranks_and_signs(residuals: Floats, errors: Floats) -> tuple[Ints, Floats]:
    """Return whole numbers ordered as the magnitudes are, with 0 for a zero residual; and the
    signs.

    Several samples may be given at once, one to a row.
    """
    magnitudes = np.where(np.abs(residuals) <= errors, 0.0, np.abs(residuals))
    magnitudes, errors = (each.reshape(-1, each.shape[-1]) for each in (magnitudes, errors))
    size_ranks = _size_ranks(magnitudes, errors, _ascending(magnitudes))
    size_ranks = size_ranks.reshape(residuals.shape)
    return size_ranks, np.sign(residuals) * (size_ranks > 0)


def _ascending(magnitudes: Floats) -> Ints:
    """Return what `argsort` does in half its time.

    The index stands in for each value's last bits.
    """
    if magnitudes.shape[1] > _SORTED_BY_KEYS:
        return np.argsort(magnitudes)
    places = np.arange(magnitudes.shape[1])
    last_bits = (1 << len(places).bit_length()) - 1
    keys = magnitudes.view(np.int64) & ~last_bits | places
    keys.sort()
    keys &= last_bits
    return keys if _are_in_order(magnitudes, keys) else np.argsort(magnitudes)


@compiled
def _are_in_order(magnitudes: Floats, orders: Ints) -> bool:
    for row in range(len(orders)):
        previous = 0.0
        for i in orders[row]:
            if magnitudes[row, i] < previous:
                return False
            previous = magnitudes[row, i]
    return True


@compiled
def _size_ranks(magnitudes: Floats, errors: Floats, orders: Ints) -> Ints:
    """Go up through each row, and open a new rank wherever rounding cannot explain the step.

    A rank holds magnitudes whose error bars share a point, so close values cannot form a chain.
    """
    size_ranks = np.zeros(orders.shape, np.int64)
    for row in range(len(orders)):
        size_rank, ceiling, previous = 0, -np.inf, 0.0
        for i in orders[row]:
            size, error = magnitudes[row, i], errors[row, i]
            if size > previous and size - error > ceiling:
                size_rank, ceiling = size_rank + 1, np.inf
            if size > 0:
                ceiling = min(ceiling, size + error)
            size_ranks[row, i], previous = size_rank, size
    return size_ranks
