"""A stretch on one value, off the reference: coarse readings, or a stuck sensor."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.noise import neighbour_order

_STRETCH = 16
_COARSE = (
    "with readings near the instrument's resolution. Errors there are not centred on the curve, so "
    "even a true curve is rejected. Do not trust a finding in that stretch; leave it out."
)
_SATURATED = (
    "when a sensor sticks or reaches the end of its range. The readings there are off, but they do "
    "not show by how much the truth is."
)


def check(view: View) -> Notes:
    r = view.sample.residuals
    if len(r.y) < _STRETCH or view.sample.groups:
        return
    order = neighbour_order(view.sample.positions)  # the repeats of an x are stored by size
    values, off = (sliding_window_view(a[order], _STRETCH)[::4] for a in (r.y, r.sides != 0))
    middle = np.median(values, axis=1)
    is_stuck = np.mean((values == middle[:, None]) & off, axis=1) >= 0.8
    if not is_stuck.any():
        return
    value = pd.Series(middle[is_stuck]).mode()[0]
    steps = np.diff(np.unique(r.y))
    is_far = len(steps) > 5 and np.median(np.abs(r.values[r.y == value])) > 10 * np.median(steps)
    text = f"Along a stretch, nearly every y is {value:g}, as "
    yield doubt("stuck", text + (_SATURATED if is_far else _COARSE))
