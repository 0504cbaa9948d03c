"""Two statistics on one scale, so that there is one score for each set and one maximum again.

The second's scores go through a rising straight line. It is drawn from pilot resamples, which know
the magnitudes but not the observed signs, so the level stays exact whatever line comes out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mstest_core.arrays import Floats
from mstest_core.scan import sums
from mstest_core.scan.interface import Family, Scan
from mstest_core.scan.jit import compiled

PILOT = 255  # resamples
SHARE = 0.2  # of the level, for the second statistic
_LEVEL = 0.1  # at which the shares hold best; the line must not depend on the alpha in use


class Link(NamedTuple):
    offset: float
    slope: float

    def maxima(self, first: Floats, second: Floats) -> Floats:
        return np.maximum(first, self.offset + self.slope * second)

    def scan(self, first: Scan, second: Scan, family: Family) -> Scan:
        """Where the second scores higher, the T_jk that would score as much takes its place."""
        _raise(first.statistics, second.statistics, sums.sizes(family), family.penalties, *self)
        return Scan(first.statistics, self.maxima(first.maxima, second.maxima))


def link_from(first: Floats, second: Floats) -> Link:
    """From the pilot's maxima: the line that joins their medians, and their critical values."""
    if not (fitted := np.isfinite(first)).any():
        return Link(0.0, 1.0)
    low, high = np.quantile(first[fitted], [0.5, 1 - _LEVEL * (1 - SHARE)])
    own_low, own_high = np.quantile(second[fitted], [0.5, 1 - _LEVEL * SHARE])
    slope = np.clip((high - low) / (own_high - own_low), 0.1, 2) if own_high > own_low else 1
    slope = round(float(slope), 2)  # so that the engines' last digits do not show
    return Link(round(float(high - slope * own_high), 2), slope)


@compiled
def _raise(
    T: Floats, M: Floats, sizes: NDArray[np.int32], penalties: Floats, offset: float, slope: float
) -> None:
    for t in range(len(T)):
        if sizes[t] > 1 and M[t] != 0:
            penalty = penalties[sizes[t] - 1]
            equal = offset + slope * (abs(M[t]) - penalty) + penalty
            if equal > abs(T[t]):
                T[t] = np.copysign(equal, M[t])
