"""So many zeros or ties that little can be found."""

import numpy as np

from mstest_core.errors import counted
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if view.sample.design:  # the subjects' means are not ranked
        return
    levels = view.sample.residuals.levels
    n, off = len(levels), int(np.count_nonzero(levels))
    if n >= 10 and 0 < off < n / 2:
        cause = (
            f"{n - off:,} of the {n:,} points lie exactly on the reference and carry no evidence, "
            "so little can be found."
        )
    elif n >= 20 and 0 < levels.max() <= 3:
        cause = (
            f"The residuals come in only {counted(levels.max(), 'size')}. With such coarse values "
            "little can be found, and a reference between two steps can look wrong by rounding "
            "alone."
        )
    else:
        return
    yield doubt("coarse", f"{cause} Use values with more digits if you have them.")
