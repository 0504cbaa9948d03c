"""The paper's statistic, and beside it one that remembers how large the residuals are:

    M_jk = sum v_i sign(r_i) / sqrt(number of points)        v_i = min(|r_i| / s, 3)

Local ranks forget that a short run is far larger than the noise elsewhere. M does not, but it is
weak at the quiet end of an uneven spread. s depends on the magnitudes alone, so flips keep it.
"""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.methods.base import Method
from mstest_core.sample.noise import MEDIAN_SIZE
from mstest_core.sample.residuals import Residuals
from mstest_core.scan import sums
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, stage

_CAP = 3


class Combined(Method):
    title = (
        "signed-rank test (Rohde, 2008) combined, under one level, with a scan of the residuals "
        "capped at three robust standard deviations"
    )
    assumption = "symmetric about zero"
    statistics = 2

    def weigh(self, levels: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        return levels, signs

    def scan(self, scanner: Scanner, r: Residuals, draws: Draws, progress: Progress) -> list[Scan]:
        ranked = super().scan(scanner, r, draws, stage(progress, 0, 0.8))
        terms = _capped(r.signs, r.tested)
        return [*ranked, scanner.scan_sums(terms, draws, stage(progress, 0.8, 1))]

    def maxima(
        self, scanner: Scanner, levels: Ints, signs: Floats, residuals: Floats
    ) -> list[Floats]:
        ranked = super().maxima(scanner, levels, signs, residuals)
        return [*ranked, scanner.maxima_of_sums(_capped(signs, residuals))]


def _capped(signs: Floats, residuals: Floats) -> Floats:
    """v sign(r), for each row. s comes from the median of the magnitudes that are not zero."""
    sizes = np.abs(residuals * signs)
    n, zeros = sizes.shape[-1], np.sum(sizes == 0, axis=-1, keepdims=True)
    middle = np.minimum(np.concatenate((n + zeros - 1, n + zeros), axis=-1) // 2, n - 1)
    median = np.sum(np.take_along_axis(np.sort(sizes), middle, -1) / 2, axis=-1, keepdims=True)
    with np.errstate(over="ignore"):
        v = np.minimum(MEDIAN_SIZE * sizes / np.where(median > 0, median, 1), _CAP)
    return signs * np.rint(v / sums.STEP) * sums.STEP
