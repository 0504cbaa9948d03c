"""A fit that fails on resamples, leaves parameters open, or left the user's start."""

import numpy as np

from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View

_PLATEAUS = ("bottom", "top", "plateau", "Vmax")


def check(view: View) -> Notes:
    fit, maxima = view.sample.residuals.fit, view.calibration.maxima
    if fit and (failed := int(np.isinf(maxima).sum())):
        text = (
            f"The fit failed for {failed:,} of {len(maxima):,} resamples. They count against "
            "rejection, so the p-value may be too large."
        )
        yield doubt("fit", text)
    if fit and fit.undetermined:
        *others, last = fit.undetermined
        listed = f"{', '.join(others)} or {last}" if others else last
        text = f"The data do not determine {listed}: other values give nearly the same curve."
        if plateaus := [name for name in fit.undetermined if name in _PLATEAUS]:
            text += (
                f" They reach no plateau there. If you know {plateaus[0]}, fix it at that value."
            )
        yield doubt("fit", text)
    if fit and fit.left_own_start:
        text = "Your starting values led to a far worse fit, or to none. A searched start was used."
        yield Note("fit", text)
