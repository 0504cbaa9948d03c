"""T_jk = sum psi r / (sigma sqrt(sum psi^2)), for normal errors of one spread."""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.errors import InputError
from mstest_core.methods.base import Method
from mstest_core.notes import LevelRemark
from mstest_core.options import Options
from mstest_core.sample.noise import neighbour_order

_TINY = 1e-150


class Gaussian(Method):
    title = "Gaussian test (Dümbgen and Spokoiny, 2001)"
    assumption = "normal with one standard deviation"
    allows_outliers, is_ranked = False, False

    def __init__(self, design: Design, options: Options) -> None:
        r = design.residuals.tested
        self.sigma = sigma = options.sigma or _from_neighbours(r[neighbour_order(design.positions)])
        if sigma == 0:
            raise InputError("The residuals do not vary, so sigma cannot be estimated. Give it.")
        if np.abs(r).max() > 1e15 * sigma:
            raise InputError(
                f"sigma = {sigma:g} is far too small for these residuals. Check its unit."
            )
        source = "as given" if options.sigma else "estimated from neighbouring points"
        text = (
            f"The Gaussian test needs normal errors of one size (σ = {sigma:.4g}, {source}). "
            "Under heavy tails or uneven spread it rejects far too often."
        )
        self.settings, self.remarks = {"sigma": sigma}, [LevelRemark(text)]

    def weigh(self, size_ranks: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        """Return equal ranks, and the residuals in standard deviations.

        The engines give a zero no weight. Here it is a value like any other, so it is nudged.
        """
        return 0 * size_ranks, np.where(residuals == 0, _TINY, residuals / self.sigma)

    def spreads(self, residuals: Floats) -> Floats:
        return np.full(len(residuals), self.sigma)


def _from_neighbours(residuals: Floats) -> float:
    """Return the standard deviation from the neighbours' differences,
    which are blind to a trend.
    """
    return float(np.hypot.reduce(np.diff(residuals)) / np.sqrt(2 * (len(residuals) - 1)))
