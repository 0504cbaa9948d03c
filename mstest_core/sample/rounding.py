"""Coarsely rounded values, spread evenly over their rounding step.

A fitted curve falls between two steps. All the values on the nearer step would then lie on one side
of it and rank lowest, and a true model would be rejected most of the time. Moving each value at
random would mend that, but the draw would decide the verdict. So the statistic is averaged over
copies of the sample, in which each value takes evenly spaced places within its step.
"""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled

MOST_COPIES = 8
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fill an interval more evenly than any other number's
_FARTHEST = 200  # steps; values beyond share their turns


def shares_of(ys: Floats, curve: Floats, step: float) -> Floats:
    """Return how far to move each rounded value in the first copy, as a share of the step.

    The values that lie equally many steps from the curve take turns through the step, so that their
    moves cancel along x. `ys` has a sample in each row, sorted by x.
    """
    steps_off = np.clip(np.rint((ys - curve) / step), -_FARTHEST, _FARTHEST).astype(np.int64)
    return _shares(steps_off + _FARTHEST)


def moves_between_copies(shares: Floats, copies: int) -> Floats:
    """Return each copy's shares less those of the first, in an array of shape (..., copies, n)."""
    first = shares[..., None, :]
    return (first + 0.5 + np.arange(copies)[:, None] / copies) % 1 - 0.5 - first


def copies_for(step: float, spread: float, n: int) -> int:
    """Return a power of two: more for a coarser step, fewer for a long series, which averages."""
    needed = 2 ** np.ceil(np.log2(min(8 * step / (spread or step), MOST_COPIES, 4000 / n)))
    return max(int(needed), 1)


def mirror_of(residuals: Floats, places: Ints) -> float:
    """Return 1 or -1, and the other for the negated residuals, so that these move the other way."""
    return -1.0 if residuals @ np.sqrt(1.0 + places) < 0 else 1.0


@compiled
def _shares(kinds: Ints) -> Floats:
    """Return shares from -1/2 to 1/2. Along a row, those of one kind come in opposite pairs."""
    shares = np.empty(kinds.shape)
    for row in range(len(kinds)):
        turns = np.zeros(2 * _FARTHEST + 1, np.int64)
        for i, kind in enumerate(kinds[row]):
            pair, is_second = divmod(turns[kind], 2)
            size = ((pair + kind) * _GOLDEN + 0.25) % 1 / 2
            shares[row, i] = size if (is_second + pair + kind) % 2 else -size
            turns[kind] += 1
    return shares
