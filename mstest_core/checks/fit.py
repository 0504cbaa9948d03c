"""A fit that fails on resamples, leaves parameters open or extrapolates them, or left its start."""

import numpy as np

from mstest_core.curves.fit import Fit
from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View

_PLATEAUS = ("bottom", "top", "plateau", "Vmax")
_NEAR = 0.15  # of the way from one plateau to the other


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
    elif fit and (names := unreached(fit)):
        text = (
            f"No dose brings the curve near its {' or '.join(names)}, which is therefore "
            "extrapolated. The EC50 depends on it, and may be much further off than its interval "
            f"says. If you know {names[0]}, fix it at that value."
        )
        yield doubt("fit", text)
    if fit and fit.left_own_start:
        text = "Your starting values led to a far worse fit, or to none. A searched start was used."
        yield Note("fit", text)


def unreached(fit: Fit) -> list[str]:
    """The fitted plateaus of a dose-response curve that no dose comes near."""
    own, fixed = fit.parameters, fit.request.fixed or ()
    if not {"bottom", "top", "EC50"} <= own.keys() or "EC50" in fixed:
        return []
    near = _NEAR * abs(own["top"] - own["bottom"])
    gaps = {name: np.abs(fit.values[fit.used] - own[name]).min() for name in ("bottom", "top")}
    return [name for name, gap in gaps.items() if gap > near and name not in fixed]
