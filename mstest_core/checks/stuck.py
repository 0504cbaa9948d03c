"""A stretch on one value, off the reference: low counts, or readings below the resolution."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View

_STRETCH = 16


def check(view: View) -> Notes:
    r = view.sample.residuals
    if len(r.y) < _STRETCH:
        return
    values, off = (sliding_window_view(a, _STRETCH)[::4] for a in (r.y, r.sides != 0))
    middle = np.median(values, axis=1)
    stuck = middle[np.mean((values == middle[:, None]) & off, axis=1) >= 0.8]
    if len(stuck):
        text = (
            f"Along a stretch, nearly every y is {pd.Series(stuck).mode()[0]:g}, as with low "
            "counts or readings near the instrument's resolution. Errors there are not centred on "
            "the curve, so even a true curve is rejected, by any method. Do not trust a finding in "
            "that stretch; leave it out, or pool the counts."
        )
        yield doubt("stuck", text)
