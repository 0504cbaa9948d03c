"""Which parameters the data do not determine."""

from collections.abc import Sequence

import numpy as np

from mstest_core.arrays import Bools, Floats

_ENTANGLED = 30  # the factor by which the other parameters widen its standard error
_SINGULAR = 1e-10


def has_full_rank(slopes: Floats) -> bool:
    """Return whether no parameter's slope is a combination of the others'.

    `slopes` has a row for each parameter.
    """
    unit = np.abs(slopes).max(axis=1, keepdims=True)
    return bool(unit.all() and np.linalg.cond(slopes / unit) < 1 / _SINGULAR)


def undetermined(slopes: Floats, values: Floats, scale: float) -> Bools:
    """Return the parameters that lie within three standard errors of zero.

    That happens where others can make up for them.

    A parameter that is merely near zero is determined. One that has no effect is not.
    """
    lengths, widening = _precision(slopes)
    is_loose = ~(3 * scale * widening < np.abs(values) * lengths)
    return (lengths == 0) | (is_loose & (widening > _ENTANGLED))


def without_a_slope(
    names: Sequence[str], slopes: Floats, values: Floats, scale: float, x: Floats
) -> set[str]:
    """Return the parameters of an S-curve whose standard errors mean nothing.

    If its steepness is within two standard errors of zero, these are that, its middle, and a
    plateau with fewer than three x values on its side.
    """
    by_name, (lengths, widening) = dict(zip(names, values, strict=True)), _precision(slopes)
    for steepness, middle in (("hill", "EC50"), ("rate", "midpoint")):
        if steepness in by_name and middle in by_name:
            row = list(by_name).index(steepness)
            if not 2 * scale * widening[row] < abs(by_name[steepness]) * lengths[row]:
                beyond = np.sign(by_name[steepness]) * (np.unique(x) - by_name[middle])
                counts = {"top": np.sum(beyond > 0), "bottom": np.sum(beyond < 0)}
                return {steepness, middle, *(name for name in counts if counts[name] < 3)}
    return set()


def _precision(slopes: Floats) -> tuple[Floats, Floats]:
    """Return the slopes' lengths, and by how much the other parameters widen each one's error.

    A standard error is the errors' scale, times the second of these, over the first.
    """
    lengths = np.hypot.reduce(slopes, axis=1)
    _, sizes, axes = np.linalg.svd((slopes / np.where(lengths, lengths, 1)[:, None]).T, False)
    return lengths, np.hypot.reduce(axes / np.maximum(sizes, _SINGULAR**1.5)[:, None], axis=0)
