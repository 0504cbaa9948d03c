"""A fit that fails on resamples, or whose parameters the data cannot tell apart."""

import numpy as np

from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View


def check(view: View) -> Notes:
    fit, maxima = view.sample.residuals.fit, view.calibration.maxima
    if fit and (failed := int(np.isinf(maxima).sum())):
        text = (
            f"The fit failed for {failed:,} of {len(maxima):,} resamples. They count against "
            "rejection, so the p-value may be too large."
        )
        yield doubt("fit", text)
    if fit and not fit.is_determined:
        text = "The data do not determine the parameters: other values give nearly the same curve."
        yield doubt("fit", text)
