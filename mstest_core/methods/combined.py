"""The paper's statistic, and beside it one that remembers how large the residuals are:

    M_jk = sum v_i sign(r_i) / sqrt(number of points)        v_i = min(|r_i| / s, 3)

Local ranks forget that a short run is far larger than the noise elsewhere. M does not, but it is
weak at the quiet end of an uneven spread. s is a robust standard deviation. It depends on the
magnitudes alone, so flips keep it.
"""

from typing import ClassVar

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.methods.base import Method
from mstest_core.options import Options
from mstest_core.sample.correlation import LARGEST_JUMP, spread_of
from mstest_core.sample.noise import MEDIAN_SIZE
from mstest_core.sample.residuals import Residuals
from mstest_core.scan import sums
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, stage

_UPPER_SIZE = 1.645  # nine normal errors in ten are smaller, in standard deviations


class Combined(Method):
    title = (
        "combined test (signed ranks after Rohde, 2008, and residuals capped at three robust "
        "standard deviations, under one level)"
    )
    assumption = "symmetric about zero"
    statistics = 2
    cap: ClassVar = 3  # standard deviations

    def scan(self, scanner: Scanner, r: Residuals, draws: Draws, progress: Progress) -> list[Scan]:
        ranked = super().scan(scanner, r, draws, stage(progress, 0, 0.8))
        terms = self._capped(r.signs, r.tested)
        return [*ranked, scanner.scan_sums(terms, draws, stage(progress, 0.8, 1))]

    def maxima(
        self, scanner: Scanner, size_ranks: Ints, signs: Floats, residuals: Floats
    ) -> list[Floats]:
        ranked = super().maxima(scanner, size_ranks, signs, residuals)
        terms = self._capped(signs, residuals)
        if terms.ndim == 3:  # copies of rounded values, over which M is averaged
            terms = terms.mean(axis=1)
        return [*ranked, scanner.maxima_of_sums(terms)]

    def spread(self, residuals: Floats) -> Floats:
        """Return s for each row.

        The 90% quantile gives the smaller s where the magnitudes are alike, as they are seen from
        the edge of a wide tolerance. The least magnitude sets s where most residuals are zero.
        """
        sizes = np.abs(residuals)
        median, upper = np.quantile(sizes, [0.5, 0.9], axis=-1, keepdims=True)
        least = sizes.min(axis=-1, keepdims=True, where=sizes > 0, initial=np.inf)
        usual = np.minimum(median / MEDIAN_SIZE, upper / _UPPER_SIZE)
        return np.maximum(usual, least / _UPPER_SIZE)

    def _capped(self, signs: Floats, residuals: Floats) -> Floats:
        """Return v sign(r) for each row."""
        residuals = residuals * np.abs(signs)
        with np.errstate(over="ignore"):
            sizes = np.minimum(np.abs(residuals) / self.spread(residuals), self.cap)
        return signs * np.rint(sizes / sums.STEP) * sums.STEP


class Correlated(Combined):
    """The combined test for correlated errors around a fit, on a scale that no deviation inflates.

    Ranks saturate. Under strong correlation, chance alone keeps half of a series on one side, and a
    step of any height then scores no more than that. So the second statistic measures the residuals
    in the errors' standard deviation, as the differences between neighbours show it.
    """

    title = (
        "test of signed ranks (after Rohde, 2008) and of residuals scaled by the differences "
        "between neighbours, under one level"
    )
    cap: ClassVar = LARGEST_JUMP

    def __init__(self, design: Design, options: Options) -> None:
        super().__init__(design, options)
        self.rho = design.correlation

    def spread(self, residuals: Floats) -> Floats:
        """Return the errors' standard deviation, for each row."""
        steps = np.diff(residuals)
        usual = np.maximum(spread_of(steps), np.abs(steps).mean(axis=-1, keepdims=True) / 100)
        return np.maximum(usual, 1e-300) / np.sqrt(2 * (1 - self.rho))
