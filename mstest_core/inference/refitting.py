"""Calibration for a fitted curve: flip the residuals, add the fit back, refit and re-rank.

A fit hugs its data, so its residuals look better than the errors were. Only resamples that are
fitted in their turn look as good.
"""

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.inference import ties
from mstest_core.inference.methods import Method
from mstest_core.inference.patterns import Patterns
from mstest_core.inference.residuals import Residuals
from mstest_core.scan import reranked
from mstest_core.scan.pool import Progress, each
from mstest_core.scan.reranked import Memberships

_VALUES_AT_A_TIME = 25_000


def simulate(
    residuals: Residuals,
    members: Memberships,
    method: Method,
    patterns: Patterns,
    progress: Progress,
) -> Floats:
    """T_n for each pattern. A resample whose fit fails counts as infinite, against rejection."""
    fit, curve, spreads = residuals.fit, residuals.tested_curve, method.spreads(residuals.tested)
    assert fit is not None

    def refit(resamples: range) -> Floats:
        ys = curve + spreads * patterns.draws.multipliers(resamples)
        _, fitted, converged = fit.again(ys)
        left = np.where(converged[:, None], ys - fitted, 0.0)
        levels, signs = ties.levels_and_signs(left, ties.rounding_error(ys, fit.size))
        return np.where(
            converged, reranked.maxima(members, *method.scores(levels, signs, left)), np.inf
        )

    size = max(1, _VALUES_AT_A_TIME // len(curve))
    batches = [range(b, min(b + size, patterns.count)) for b in range(0, patterns.count, size)]
    return np.concatenate(list(each(refit, batches, progress)))
