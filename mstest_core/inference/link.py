"""Two statistics on one scale, so that there is one score for each set and one maximum again.

The second's scores go through a rising line with one bend. It is drawn from pilot resamples, which
know the magnitudes but not the observed signs, so the level is exact whatever line comes out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mstest_core.arrays import Floats
from mstest_core.scan import sums
from mstest_core.scan.interface import Family, Scan
from mstest_core.scan.jit import compiled

PILOT = 255  # resamples
SHARE = 0.15  # of the level, for the second statistic
_LEVEL = 0.1  # at which the shares hold best; the line must not depend on the alpha in use
# A short run spreads the second's maxima widely, which flattens the line. Beyond the pilot's reach
# each further point halves the chance, and this slope makes the first's fall about as fast.
_TAIL_SLOPE = 0.7


class Link(NamedTuple):
    """The second's score `knot` becomes `height`."""

    knot: float
    height: float
    slope: float  # below the knot

    def maxima(self, first: Floats, second: Floats) -> Floats:
        beyond = second - self.knot
        slopes = np.where(beyond > 0, max(self.slope, _TAIL_SLOPE), self.slope)
        return np.maximum(first, self.height + slopes * beyond)

    def scan(self, first: Scan, second: Scan, family: Family) -> Scan:
        """Return the two scans as one.

        Where the second scores higher, the T_jk that would score as much takes its place.
        """
        _raise(first.statistics, second.statistics, sums.sizes(family), family.penalties, *self)
        return Scan(first.statistics, self.maxima(first.maxima, second.maxima))


def link_from(first: Floats, second: Floats) -> Link:
    """Return the line that joins the medians of the pilot's maxima, and their critical values."""
    if not (fitted := np.isfinite(first)).any():
        return Link(0.0, 0.0, 1.0)
    low, high = np.quantile(first[fitted], [0.5, 1 - _LEVEL * (1 - SHARE)])
    own_low, own_high = np.quantile(second[fitted], [0.5, 1 - _LEVEL * SHARE])
    slope = np.clip((high - low) / (own_high - own_low), 0.1, 2) if own_high > own_low else 1
    # Rounded, so that the engines' last digits do not show.
    return Link(*(round(float(value), 2) for value in (own_high, high, slope)))


@compiled
def _raise(
    T: Floats,
    M: Floats,
    sizes: NDArray[np.int32],
    penalties: Floats,
    knot: float,
    height: float,
    slope: float,
) -> None:
    for t in range(len(T)):
        if sizes[t] > 1 and M[t] != 0:
            penalty = penalties[sizes[t] - 1]
            beyond = abs(M[t]) - penalty - knot
            equal = height + (max(slope, _TAIL_SLOPE) if beyond > 0 else slope) * beyond + penalty
            if equal > abs(T[t]):
                T[t] = np.copysign(equal, M[t])
