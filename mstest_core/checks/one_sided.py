"""Nearly all points on one side: usually a forgotten reference, such as the default zero."""

import numpy as np

from mstest_core.curves.fitted import Fitted
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View

_MODELS = {"curve": ("constant", "linear"), "surface": ("constant", "plane")}


def check(view: View) -> Notes:
    n = len(view.sample)
    above, below = (int(np.sum(view.sample.residuals.sides == sign)) for sign in (1, -1))
    if not view.sample.groups and n >= 8 and max(above, below) >= 0.95 * n:
        count = f"All {n:,}" if n in (above, below) else f"{max(above, below):,} of the {n:,}"
        text = (
            f"{count} points lie {'above' if above > below else 'below'} the reference, so it is "
            "probably not the curve you meant. Choose the curve that you expect, or fit one."
        )
        # A least-squares fit can be one-sided too. Its remedy is then the Huber fit.
        yield doubt("one-sided", text, *({"null": Fitted(m)} for m in _MODELS[view.scores.shape]))
