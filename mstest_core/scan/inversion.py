"""Many counts for each point, by one walk along its distribution function for all of them.

numpy starts anew for every draw, which takes five times as long as the scan that follows. Both laws
step by  P(k + 1) / P(k) = (a - b k) / (k + 1):  a is the Poisson mean and b is 0; or b is the
binomial's odds, and a is b times the trials. The walk goes from the middle to both sides.
"""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.scan.jit import compiled

LONGEST_WALK = 900  # a variance beyond which numpy's rejection sampling is as quick


class Walk(NamedTuple):
    middle: Floats  # a likely count
    below: Floats  # the chance of fewer
    up_to: Floats  # and of no more
    a: Floats
    b: Floats


@compiled
def inverted(
    uniforms: Floats, middle: Floats, below: Floats, up_to: Floats, a: Floats, b: Floats
) -> Floats:
    """Return counts that are drawn by inversion.

    `uniforms` has a row for each point, and the answer a row for each sample.
    """
    n, samples = uniforms.shape
    counts, drawn = np.empty((samples, n)), np.empty(samples)
    for i in range(n):
        lowest, highest = 1.0, 0.0
        for lane in range(samples):
            u = uniforms[i, lane]
            drawn[lane], lowest, highest = middle[i], min(lowest, u), max(highest, u)
        k, chance, total = middle[i], up_to[i] - below[i], up_to[i]
        while total <= highest:
            chance *= (a[i] - b[i] * k) / (k + 1)
            if total + chance <= total:  # rounding has kept the total short of 1
                break
            for lane in range(samples):
                drawn[lane] += uniforms[i, lane] >= total
            k, total = k + 1, total + chance
        k, chance, total = middle[i], up_to[i] - below[i], below[i]
        while total > lowest and k > 0:
            for lane in range(samples):
                drawn[lane] -= uniforms[i, lane] < total
            chance *= k / (a[i] - b[i] * (k - 1))
            k, total = k - 1, total - chance
        for lane in range(samples):
            counts[lane, i] = drawn[lane]
    return counts
