"""Which parameters the data do not determine."""

import numpy as np

from mstest_core.arrays import Bools, Floats

_ENTANGLED = 30  # the factor by which the other parameters widen its standard error
_SINGULAR = 1e-10


def has_full_rank(slopes: Floats) -> bool:
    """`slopes` has a row for each parameter."""
    unit = np.abs(slopes).max(axis=1, keepdims=True)
    return bool(unit.all() and np.linalg.cond(slopes / unit) < 1 / _SINGULAR)


def undetermined(slopes: Floats, values: Floats, scale: float) -> Bools:
    """Those that are within three standard errors of zero, because others can make up for them.

    A parameter that is merely near zero is determined. One that has no effect is not.
    """
    lengths = np.hypot.reduce(slopes, axis=1)
    _, sizes, axes = np.linalg.svd((slopes / np.where(lengths, lengths, 1)[:, None]).T, False)
    widening = np.hypot.reduce(axes / np.maximum(sizes, _SINGULAR**1.5)[:, None], axis=0)
    is_loose = ~(3 * scale * widening < np.abs(values) * lengths)
    return (lengths == 0) | (is_loose & (widening > _ENTANGLED))
